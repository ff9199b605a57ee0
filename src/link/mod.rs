//! A frame into a datagram, with its addresses and its link. Nothing here knows RIP.

mod address;
mod datagram;
mod dissector;
pub(crate) mod emit;
mod fragments;
mod host;
mod identity;
mod ip;
mod lan;
mod layer;
mod multilink;
mod pool;
mod serial;
mod skipped;
#[cfg(test)]
mod tests;
mod transport;
mod tunnel;
mod walk;

pub(crate) use crate::capture::Direction;
pub use address::{Address, IpxAddress, Network, Node};
pub(crate) use datagram::{Checksum, Datagram, Envelope, Ports, Transport};
pub(crate) use dissector::Dissector;
pub(crate) use identity::{Circuit, Link};
pub(crate) use skipped::{Skipped, Unread, Unreadable};
