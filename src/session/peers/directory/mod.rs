//! Each stream's sender, addressee and partner, and the ways in which those are found.

mod assumed;
mod bundles;
mod lans;
mod pairing;
mod plain;
mod records;
mod redial;

pub(crate) use lans::OthersAck;
pub(super) use records::{Directory, Revision};
