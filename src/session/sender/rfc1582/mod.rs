//! The sender's side of Demand RIP (RFC 1582): which fragments are resends, and what is still unacknowledged.
//!
//! Each update is the whole table. Each of its fragments awaits an ack until it gets one, or until
//! an update with a different number replaces it.

mod sender;
mod update;

pub(crate) use sender::{Sender, WhichUpdate};
