//! Reads the tracker across sessions: which addresses are one router, where each route comes from, and who has it.
//!
//! All of it is worked out from the streams' rows when it is asked for, so it costs a message nothing.

mod grouping;
mod likeness;
mod lost_peers;
mod origins;
mod other_links;
mod routers;
#[cfg(test)]
mod tests;

pub(crate) use lost_peers::{LostPeer, lost_peers};
pub(crate) use origins::{Origin, Origins};
pub(crate) use other_links::OtherLinks;
pub(crate) use routers::{RouterId, Routers};
