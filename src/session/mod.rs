//! Turns messages into events. Nothing here knows files, clocks or wording: time is an argument.
//!
//! A [`Stream`] is all that one router sends to one peer, and a session is two streams that run
//! opposite ways. The [`Tracker`] takes each packet once through these steps:
//!
//! 1. `admission` decides whether the packet's receiver would accept it.
//! 2. `peers` finds its stream, and `exchange` hands it to that stream and to the reverse one.
//! 3. `order` finds where a response stands in the order in which its sender sent them.
//! 4. `sender` tells a resend from a new response, and keeps in `log` what awaits an ack.
//!    A plain response has no number and needs no ack, so it skips `order` and `log`.
//! 5. `routes` records what the sender has advertised, and what the receiver holds.
//!
//! Each step states what happened as an [`Event`], which the rules in `audit` judge.

mod admission;

mod config;

mod context;

mod coverage;
mod event;
mod exchange;
mod forgotten;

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
pub(crate) use config::SHORTEST_TIMER;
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
use peers::{Assignment, Fork, Links, OthersAck, Peers, Traffic};
use routes::{LateResponses, Lifetime, Reassembly, Removal, RouteRow, Table};
use samples::Samples;
use sender::{Activity, Classified, Occasion, Repeats, Requester, Setups};
use stream::{PeerState, QuietPeer, Station, Stats, Streams};

pub(crate) use admission::{
    DUPLICATE_WINDOW, DatagramHash, Discard, Duplicates, Inspected, Inspection, Inspector,
};
pub(crate) use config::{Config, LONGEST_DELAY, Timers};
pub(crate) use coverage::Losses;
pub(crate) use event::{
    Ack, AckMatch, Acked, Analysis, Awaited, Change, Departure, Event, Excuse, Fact, FactKind,
    Fates, FragmentNumber, Harm, Jump, MetricChange, Offered, Open, OutdatedRoute,
    OutstandingResponse, Poisoning, Repeated, Request, ResendAfterAck, ResponseKind,
    ResponseNumber, RouteChange, RouteState, Sendings, Settlement, Silence, Stale, Withdrawal,
};
pub(crate) use forgotten::Forgotten;
pub(crate) use id::{SessionId, StreamId};
pub(crate) use log::AckSent;
pub(crate) use packet::{DestinationId, Fate, Packet, Receipt, Sighting, Stamp};
pub(crate) use peers::LinkId;
pub(crate) use routes::{HeldRoute, Offer};
pub(crate) use samples::Spread;
pub(crate) use sender::{Pause, Setup, SetupUse};
pub(crate) use stream::{LostRoutes, LostUpdates, SessionState, Stream};
pub(crate) use tracker::{Direction, Idle, Session, Tracker};
