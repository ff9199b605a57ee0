//! What happened. Events state facts, and do not judge them.

mod analysis;
mod fact;
mod message;
mod route;
mod sendings;

pub(crate) use analysis::Analysis;
pub(crate) use fact::{
    Awaited, Departure, Event, Excuse, Fact, FactKind, Open, OutstandingResponse, Repeated,
    Request, Settlement, Stuck,
};
pub(crate) use message::{
    Ack, AckMatch, Acked, FragmentNumber, Harm, Jump, LateResponse, OutdatedRoute, ResendAfterAck,
    Resent, Response, ResponseKind, ResponseNumber, Stale,
};
pub(crate) use route::{
    Change, MetricChange, Offered, Poisoning, RouteChange, RouteState, Silence, Withdrawal,
};
pub(crate) use sendings::{DEMAND_RESENDS, Fates, GiveUp, Sendings, Transmission};
