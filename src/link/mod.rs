//! A frame into a datagram, with its addresses and its link. Nothing here knows RIP.

mod address;
mod datagram;
mod dissector;
pub(crate) mod emit;
mod ether_type;
mod fragments;
mod host;
mod icmp;
mod identity;
mod ip;
mod junos;
mod lan;
mod layer;
mod mpls;
mod multilink;
mod path;
mod pool;
mod ppp;
mod serial;
mod skipped;
#[cfg(test)]
mod tests;
mod transport;
mod tunnel;
mod unreachable;
mod walk;

pub(crate) use crate::capture::Direction;
pub use address::{Address, IpxAddress, Network, Node};
pub(crate) use datagram::{
    Candidate, Checksum, Checksums, Datagram, Envelope, IpxFraming, Mac, Ports, Transport,
};
pub(crate) use dissector::{Dissector, Found};
pub(crate) use identity::{Circuit, Link};
#[cfg(any(test, fuzzing))]
pub(crate) use layer::LINK_TYPES;
pub(crate) use skipped::{Skipped, Unread, Unreadable};
pub(crate) use unreachable::{Reason, Unreachable};
