//! What happened. Events state facts, and do not judge them.

mod fact;
mod message;
mod route;
mod sendings;

pub(crate) use fact::{
    Awaited, Departure, Event, Excuse, Fact, FactKind, Open, Request, Settlement, Update,
};
pub(crate) use message::{
    Ack, AckMatch, Acked, FragmentNumber, Harm, Jump, LateResponse, OutdatedRoute, Resent,
    Response, ResponseKind,
};
pub(crate) use route::{
    Change, Expired, MetricChange, RouteChange, RouteState, Silence, Withdrawal,
};
pub(crate) use sendings::{DEMAND_RESENDS, GiveUp, Sendings};
