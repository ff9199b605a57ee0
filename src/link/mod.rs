//! A frame into a datagram, with its addresses and its link. Nothing here knows RIP.

mod address;
mod checks;
mod control;
mod datagram;
mod dissector;
pub(crate) mod emit;
mod fields;
mod headers;
mod identity;
mod names;
mod reassembly;
mod skipped;
#[cfg(test)]
mod tests;
mod trace;
mod traffic;
mod unreachable;
mod virtual_circuit;
mod wrong_type;
mod x25;

pub(crate) use crate::capture::Direction;
pub(crate) use address::Mac;
pub use address::{Address, IpxAddress, Network, Node};
pub(crate) use checks::Check;
pub(crate) use control::{Control, ControlProtocol, DownCause, Options, Party, Secret, Signal};
pub(crate) use datagram::{
    Candidate, Checksum, Checksums, Datagram, Envelope, IpxFraming, Ports, Transport,
};
pub(crate) use dissector::{Dissector, Found};
pub(crate) use fields::Field;
pub(crate) use headers::data_link::nflog::Nflog;
#[cfg(any(test, fuzzing))]
pub(crate) use headers::layer::LINK_TYPES;
pub(crate) use identity::{Circuit, Link};
pub(crate) use names::Names;
pub(crate) use skipped::{Skipped, Unread, Unreadable};
pub(crate) use trace::{Extent, Trace};
pub(crate) use traffic::{Application, Traffic};
pub(crate) use unreachable::{Reason, Unreachable};
pub(crate) use virtual_circuit::{LogicalChannel, Modulo, VirtualCircuit, X121};
pub(crate) use wrong_type::{LinkTypeTrial, WrongLinkType};
