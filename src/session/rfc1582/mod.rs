//! The sender's side of Demand RIP (RFC 1582): what it has said, and what is still unacknowledged.
//!
//! Each update is the whole table. Each of its fragments awaits an ack until it gets one, or until
//! an update with a different number replaces it.

mod sender;
mod update;

pub(crate) use sender::{Place, Received, Sender};
