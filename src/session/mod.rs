//! Messages into events. Nothing here knows files, clocks or wording: time is an argument.
//!
//! A [`Stream`] is what one router tells one peer. A session is a stream and, once the
//! [`Roster`](roster::Roster) has found it, the stream that runs the other way.

mod admission;
mod auth;
mod config;
mod debts;
mod demand;
mod destinations;
mod duplicates;
mod ends;
mod event;
mod fragments;
mod identities;
mod links;
mod loops;
mod numbering;
mod repeats;
mod request;
mod responses;
mod roster;
mod route_state;
mod sendings;
mod stats;
mod stream;
mod summary;
mod table;
#[cfg(test)]
mod tests;
mod tracker;
mod triggered;

pub(crate) use admission::{Discard, Inspection};
pub(crate) use config::{Config, Timers};
pub(crate) use event::{Analysis, Event, Incident, Jump, Owed, Packet, Stamp, Unsettled};
pub(crate) use links::LinkId;
pub(crate) use roster::{SessionId, StreamId};
pub(crate) use route_state::{Change, HeldRoute, RouteChange, RouteState};
pub(crate) use sendings::Sendings;
pub(crate) use stats::Spread;
pub(crate) use stream::Stream;
pub(crate) use summary::{Session, SessionState};
pub(crate) use tracker::Tracker;
