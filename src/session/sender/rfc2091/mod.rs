//! The sender's side of Triggered RIP (RFC 2091): which responses are resends, and what is still unacknowledged.

mod outstanding;
mod sender;

pub(crate) use sender::Sender;
