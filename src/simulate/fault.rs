//! Ways for a router to misbehave. Each is a short script, played once the link is quiet.
//!
//! The speakers stay correct. An injector between them and the line damages their packets.

use crate::wire::{Dialect, Sequence};
use Act::{
    AddRoutes, Ask, NeverGiveUp, Offer, OfferBack, Renumber, Replay, Restart, Settle, Start, Wait,
};

#[derive(Debug)]
pub(crate) struct Fault {
    /// The finding that it earns.
    pub rule: &'static str,
    /// `None` if both dialects can have it.
    pub dialect: Option<Dialect>,
    pub(super) first_sequence: Option<Sequence>,
    pub(super) script: &'static [Act],
}

/// One step of a script. It is done by the first router, except where noted.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Act {
    /// Offers a new route with this metric, or changes it.
    Offer(u8),
    /// Adds more routes than one packet holds.
    AddRoutes,
    /// Offers one of the peer's own routes back.
    OfferBack,
    /// The second router asks for the table.
    Ask,
    Restart,
    /// Moves the sequence counter.
    Renumber(i16),
    /// Never gives up.
    NeverGiveUp,
    Start(Damage),
    /// Sends again the response that `Damage::Record` kept.
    Replay,
    Settle,
    /// In seconds.
    Wait(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Damage {
    DropAcks,
    DropOneAck,
    AddAck,
    ClearFlushInAcks,
    DropResponses,
    ClearFlushInResponses,
    FollowFlush,
    FillFlush,
    Record,
    ZeroFragment,
    /// For this many seconds.
    DropLastFragment(u64),
    Overfill,
    Metric17,
    CutShort,
    UpdateVersion2,
}

const TRIGGERED: Option<Dialect> = Some(Dialect::Triggered);
const DEMAND: Option<Dialect> = Some(Dialect::Demand);

const fn fault(rule: &'static str, dialect: Option<Dialect>, script: &'static [Act]) -> Fault {
    Fault {
        rule,
        dialect,
        first_sequence: None,
        script,
    }
}

pub(crate) static FAULTS: &[Fault] = &[
    fault(
        "missing-ack",
        None,
        &[Start(Damage::DropAcks), Offer(1), Wait(30)],
    ),
    fault(
        "stale-retransmission",
        None,
        &[
            Offer(1),
            Settle,
            Start(Damage::Record),
            Offer(3),
            Settle,
            Offer(5),
            Settle,
            Replay,
            Wait(1),
            Offer(7),
            Settle,
        ],
    ),
    fault(
        "retransmission",
        None,
        &[Start(Damage::DropOneAck), Offer(1), Settle],
    ),
    fault(
        "spurious-retransmission",
        None,
        &[
            Start(Damage::Record),
            Offer(1),
            Settle,
            Wait(5),
            Replay,
            Settle,
        ],
    ),
    fault(
        "pending-at-end",
        None,
        &[Start(Damage::DropAcks), Offer(1), Wait(3)],
    ),
    fault(
        "unanswered-request",
        None,
        &[Start(Damage::DropResponses), Ask, Wait(30)],
    ),
    fault(
        "unexpected-ack",
        None,
        &[Start(Damage::AddAck), Offer(1), Settle],
    ),
    fault(
        "endless-retransmission",
        None,
        &[NeverGiveUp, Start(Damage::DropAcks), Offer(1), Wait(200)],
    ),
    fault(
        "flush-mismatch",
        TRIGGERED,
        &[Start(Damage::ClearFlushInAcks), Ask, Settle],
    ),
    fault(
        "missing-flush",
        TRIGGERED,
        &[Start(Damage::ClearFlushInResponses), Ask, Wait(18)],
    ),
    fault(
        "early-update",
        TRIGGERED,
        &[Offer(1), Settle, Start(Damage::FollowFlush), Ask, Settle],
    ),
    fault(
        "flush-with-routes",
        TRIGGERED,
        &[
            Offer(1),
            Settle,
            AddRoutes,
            Settle,
            Start(Damage::FillFlush),
            Restart,
            Settle,
        ],
    ),
    Fault {
        first_sequence: Some(Sequence(u16::MAX - 2)),
        ..fault(
            "sequence-wrap",
            None,
            &[Offer(1), Settle, Offer(3), Settle, Offer(5), Settle],
        )
    },
    fault(
        "sequence-reuse",
        None,
        &[Offer(1), Settle, Wait(5), Renumber(-1), Offer(3), Settle],
    ),
    fault(
        "sequence-gap",
        None,
        &[Offer(1), Settle, Renumber(3), Offer(3), Settle],
    ),
    fault(
        "sequence-regression",
        TRIGGERED,
        &[Wait(200), Renumber(-200), Offer(1), Settle],
    ),
    fault(
        "peer-restart",
        TRIGGERED,
        &[Offer(1), Settle, Restart, Settle],
    ),
    fault(
        "bad-fragment",
        DEMAND,
        &[Start(Damage::ZeroFragment), Offer(1), Settle],
    ),
    fault(
        "reassembly-timeout",
        DEMAND,
        &[Start(Damage::DropLastFragment(24)), AddRoutes, Settle],
    ),
    fault(
        "incomplete-update",
        DEMAND,
        &[Start(Damage::DropLastFragment(60)), AddRoutes, Wait(45)],
    ),
    fault(
        "malformed-packet",
        None,
        &[Start(Damage::CutShort), Offer(1), Settle],
    ),
    fault(
        "bad-update-header",
        TRIGGERED,
        &[Start(Damage::UpdateVersion2), Offer(1), Settle],
    ),
    fault(
        "too-many-entries",
        None,
        &[Start(Damage::Overfill), AddRoutes, Settle],
    ),
    fault(
        "bad-route",
        None,
        &[Start(Damage::Metric17), Offer(1), Settle],
    ),
    fault("split-horizon", None, &[OfferBack, Settle]),
    fault(
        "route-expired",
        TRIGGERED,
        &[Offer(1), Settle, Restart, Settle],
    ),
];

impl Fault {
    pub(crate) fn sets_counter(&self) -> bool {
        self.first_sequence.is_some()
    }

    pub(crate) fn overfills(&self) -> bool {
        self.script.contains(&Start(Damage::Overfill))
    }
}
