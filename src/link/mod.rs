//! A frame into a datagram, with its addresses and its link. Nothing here knows RIP.

mod address;
mod datagram;
mod dissector;
pub mod emit;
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
pub use datagram::{Carrier, Checksum, Datagram, Direction, Envelope, Ports};
pub use dissector::{Dissector, Skipped, Unreadable};
pub use identity::{Circuit, Link};
