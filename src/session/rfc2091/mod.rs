//! The sender's side of Triggered RIP (RFC 2091): what it has said, and what is still unacknowledged.

mod advertised;
mod responses;
mod sender;
mod unacknowledged;

pub(crate) use sender::{Captured, Sender};
