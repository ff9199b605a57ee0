//! Messages into the objects of RFC 1724. What a capture cannot show is left out.

mod counters;
mod objects;
mod router;
#[cfg(test)]
mod tests;

pub(crate) use counters::Counters;
pub(crate) use objects::{Object, Syntax};
pub(crate) use router::{Interface, Peer, Router, Routers};
