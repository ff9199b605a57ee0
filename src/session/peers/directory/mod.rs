//! Each stream's sender, addressee and partner, and the ways in which those are found.

mod bundles;
mod pairing;
mod plain;
mod records;
mod redial;

pub(super) use records::{Directory, Revision};
