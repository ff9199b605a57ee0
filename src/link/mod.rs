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
#[cfg(test)]
mod tests;
mod transport;
mod tunnel;

pub use address::{Address, IpxAddress, Network, Node};
pub(crate) use datagram::{Carrier, Checksum, Datagram, Direction, Envelope, Ports};
pub(crate) use dissector::{Dissector, Skipped, Unreadable};
pub(crate) use identity::{Circuit, Link};
