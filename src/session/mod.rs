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

mod config;

mod context;

mod coverage;
mod event;
mod exchange;

mod id;

mod log;

mod order;
mod packet;
mod peers;

mod routes;
mod samples;
mod sender;

mod stream;

#[cfg(test)]
mod tests;
mod tracker;

use admission::{AuthCounter, Earlier, FlowHash, check_ack};
use config::SHORTEST_TIMER;
use context::{Context, Shared};
use coverage::{Period, Visibility};
use event::{DEMAND_RESENDS, GiveUp, LateResponse, Resent, Response, Stuck, Transmission};
use exchange::Exchange;
use log::{
    Asked, Gap, Log, LogSize, Missed, NEAR, Newest, Position, ResponseId, Sending, SentResponse,
    Step, Unacknowledged,
};
use order::{Arrived, Estimate, Order};
use packet::{Content, Destinations, RouteEntry};
use peers::{Fork, Links, Peers, Traffic};
use routes::{LateResponses, Lifetime, Reassembly, Removal, RouteRow, Table};
use samples::Samples;
use sender::{Activity, Classified, Occasion, Repeats, Requester, Setups};
use stream::{PeerState, PeerStatus, QuietPeer, Stats, Streams};

pub(crate) use admission::{
    DUPLICATE_WINDOW, DatagramHash, Discard, Duplicates, Inspected, Inspection, Inspector,
};

pub(crate) use config::{Config, LONGEST_DELAY, Timers};

pub(crate) use coverage::Losses;
pub(crate) use event::{
    Ack, AckMatch, Acked, Analysis, Awaited, Change, Departure, Event, Excuse, Expired, Fact,
    FactKind, Fates, FragmentNumber, Harm, Jump, MetricChange, Open, OutdatedRoute,
    OutstandingResponse, Poisoning, Repeated, Request, ResendAfterAck, ResponseKind,
    ResponseNumber, RouteChange, RouteState, Sendings, Settlement, Silence, Stale, Withdrawal,
};
pub(crate) use id::{SessionId, StreamId};
pub(crate) use log::AckSent;
pub(crate) use packet::{DestinationId, Fate, Packet, Receipt, Sighting, Stamp};
pub(crate) use peers::LinkId;
pub(crate) use routes::HeldRoute;
pub(crate) use samples::Spread;
pub(crate) use sender::{Pause, Setup, SetupUse};

pub(crate) use stream::{SessionState, Stream};
pub(crate) use tracker::{Direction, Session, Tracker};
