//! Decides whether a packet's receiver would accept it: duplicates, validity and authentication.

mod authentication;
mod discard;
mod duplicates;
mod inspection;

pub(crate) use authentication::{AuthCounter, check_ack};
pub(crate) use discard::Discard;
pub(crate) use duplicates::{DUPLICATE_WINDOW, DatagramHash, Duplicates};
pub(crate) use inspection::{Earlier, FlowHash, Inspected, Inspection, Inspector};
