//! Messages into events. Nothing here knows files, clocks or wording: time is an argument.
//!
//! A [`Stream`] is what one router tells one peer. A session is a stream and, once the
//! [`Roster`](roster::Roster) has found it, the stream that runs the other way.

mod admission;
mod auth;
mod config;
mod debts;
mod demand;
mod duplicates;
mod event;
mod fragments;
mod identities;
mod links;
mod loops;
mod numbering;
mod request;
mod responses;
mod roster;
mod route_state;
mod sendings;
mod stats;
mod stream;
mod summary;
mod table;
mod tracker;
mod triggered;

pub use admission::{Discard, Inspection};
pub use config::{Config, Timers};
pub use event::{Analysis, Event, Incident, Jump, Owed, Packet, Stamp, Unsettled};
pub use links::LinkId;
pub use roster::{SessionId, StreamId};
pub use sendings::Sendings;
pub use stats::Spread;
pub use stream::Stream;
pub use summary::{Session, SessionState};
pub use route_state::{Change, HeldRoute, RouteChange, RouteState};
pub use tracker::Tracker;
