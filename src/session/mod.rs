//! Messages into events. Nothing here knows files, clocks or wording: time is an argument.
//!
//! A [`Stream`] is all that one router sends to one peer, and a session is two streams that run
//! opposite ways. The [`Tracker`] takes each packet once through these steps:
//!
//! 1. `admission`: would its receiver take it?
//! 2. `peers`: which stream is it in?
//! 3. `order`: where does it stand among the sender's responses?
//! 4. `rfc2091` or `rfc1582`: what has the sender said, and what is unacknowledged? A plain
//!    sender repeats everything and awaits nothing, so `plain` stands in for steps 3 and 4.
//! 5. `routes`: what does the receiver hold?
//!
//! Each step states what happened as an [`Event`]. To judge that is for the rules in `audit`.

mod admission;
mod analysis;
mod both_ends;
mod by_destination;
mod config;
mod content;
mod context;
mod direction;
mod event;
mod exchange;
mod excuses;
mod finish;
mod held;
mod id;
mod load;
mod losses;
mod order;
mod packet;
mod peers;
mod plain;
mod rfc1582;
mod rfc2091;
mod routes;
mod sender;
mod sighting;
mod stats;
mod stream;
mod summary;
#[cfg(test)]
mod tests;
mod tracker;
mod traffic;
mod transit;
mod visibility;

pub(crate) use admission::{
    DUPLICATE_WINDOW, DatagramHash, Discard, Duplicates, Inspected, Inspector,
};
pub(crate) use analysis::Analysis;
pub(crate) use by_destination::ByDestination;
pub(crate) use config::{Config, Timers};
pub(crate) use content::{Content, DestinationId, RouteEntry};
pub(crate) use direction::Direction;
pub(crate) use event::{
    Ack, AckMatch, Acked, Awaited, Change, DEMAND_RESENDS, Departure, Event, Excuse, Expired, Fact,
    FactKind, FragmentNumber, Harm, Jump, MetricChange, Open, OutdatedRoute, Request, Response,
    ResponseKind, RouteChange, RouteState, Sendings, Settlement, Silence, Update, Withdrawal,
};
pub(crate) use id::{SessionId, StreamId};
pub(crate) use losses::Losses;
pub(crate) use order::LONGEST_DELAY;
pub(crate) use packet::{Packet, Stamp};
pub(crate) use peers::LinkId;
pub(crate) use plain::{Setup, SetupUse};
pub(crate) use routes::HeldRoute;
pub(crate) use sighting::{Fate, Receipt, Sighting};
pub(crate) use stats::{SessionState, Spread};
pub(crate) use stream::Stream;
pub(crate) use summary::Session;
pub(crate) use tracker::Tracker;
