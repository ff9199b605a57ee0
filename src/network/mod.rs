//! Reads the tracker across sessions: which addresses are one router, where each route comes from, and who has it.
//!
//! It is worked out from the streams' rows when it is asked for, so it costs a message nothing. Only `reach` keeps a
//! [`Journal`], for the times of earlier changes.

mod doubts;
mod grouping;
mod journal;
mod likeness;
mod links;
mod lost_peers;
mod omissions;
mod one_router;
mod origins;
mod other_links;
mod reach;
mod routers;
mod spread;
mod standing;
#[cfg(test)]
mod tests;

pub(crate) use doubts::Doubt;
pub(crate) use grouping::Evidence;
pub(crate) use journal::{Journal, When};
pub(crate) use links::LinkEnd;
pub(crate) use lost_peers::{LostPeer, lost_peers};
pub(crate) use origins::{Origin, Origins};
pub(crate) use other_links::OtherLinks;
pub(crate) use reach::Reach;
pub(crate) use routers::{RouterId, Routers};
pub(crate) use spread::{News, Spread};
pub(crate) use standing::{Holding, Reason, Standing};
