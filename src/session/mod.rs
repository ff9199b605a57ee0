//! Messages into events. Nothing here knows files, clocks or wording: time is an argument.
//!
//! A [`Stream`] is what one router tells one peer. A session is a stream and, once the
//! [`Peers`](peers::Peers) have found it, the stream that runs the other way.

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
mod id;
mod loops;
mod numbering;
mod packet;
mod peers;
mod repeats;
mod request;
mod responses;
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
pub(crate) use event::{Analysis, Event, Incident, Jump, Owed, Unsettled};
pub(crate) use id::{SessionId, StreamId};
pub(crate) use packet::{Packet, Stamp};
pub(crate) use peers::LinkId;
pub(crate) use route_state::{Change, HeldRoute, RouteChange, RouteState};
pub(crate) use sendings::Sendings;
pub(crate) use stats::Spread;
pub(crate) use stream::Stream;
pub(crate) use summary::{Session, SessionState};
pub(crate) use tracker::Tracker;
