//! Messages into the objects of RFC 1724. What a capture cannot show is left out.

mod counters;
mod objects;
mod router;

pub use counters::Counters;
pub use objects::{Object, Syntax};
pub use router::{Interface, Peer, Router};
