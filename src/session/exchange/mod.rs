//! What one message does to the two streams of its session.

mod both_ends;
mod message;

pub(super) use message::Exchange;
