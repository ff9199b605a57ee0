//! Finds the stream that each message belongs to, and pairs streams into sessions.
//!
//! A session is not a (source, destination) pair: BIRD multicasts its acks, and moves between
//! multicast and unicast. So each message is placed in a stream, and streams are paired on evidence.

mod directory;
mod evidence;
mod ipx;
mod links;
mod neighbours;

mod assignment;

mod speaker;
mod traffic;

pub(crate) use assignment::{Assignment, Fork, Peers};
pub(crate) use directory::OthersAck;
pub(crate) use links::{LinkId, Links};

pub(crate) use traffic::Traffic;
