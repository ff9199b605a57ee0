//! One destination of a stream: what its sender has said of it, and what its receiver holds.

use crate::capture::{FrameId, Timestamp};
use crate::session::{DestinationId, Offered, Position, ResponseId, RouteState};
use crate::wire::{Attributes, Metric};

/// One destination's row. If `said` and `held` differ for good, the receiver has a wrong route.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RouteRow {
    pub destination: DestinationId,
    /// `None` for a plain sender, which repeats its whole table anyway.
    pub said: Option<Said>,
    /// The first RFC 2091 response to have had the route since it was last acknowledged.
    pub unacknowledged_in: Option<ResponseId>,
    pub(super) held: Held,
}

/// The sender's latest advertisement of a destination, in the order of sending and not of arrival.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Said {
    pub attributes: Attributes,
    pub position: Position,
    pub response: ResponseId,
    pub frame: FrameId,
}

/// How long a receiver keeps a route (RFC 2091 section 3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lifetime {
    /// Learned from a periodic response, and kept for the database timer.
    Temporary,
    /// Learned on a demand circuit, and kept until it is withdrawn.
    Permanent,
}

/// A route as the table's readers see it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeldRoute<D> {
    pub destination: D,
    /// As last advertised.
    pub metric: Metric,
    pub state: RouteState,
    /// The frame that last advertised it.
    pub frame: FrameId,
}

/// How the sender last took a route away. If that response was lost, the receiver still has the route.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Removal {
    /// The route, in the state `Unconfirmed`.
    pub route: HeldRoute<DestinationId>,
    pub frame: FrameId,
    pub is_by_flush: bool,
}

/// The response that made a reachable route unreachable.
#[derive(Clone, Copy, Debug)]
pub(super) enum RemovedBy {
    Update(FrameId),
    Flush(FrameId),
}

/// Counts the flushes, or the whole RFC 1582 updates. A route from an earlier generation ages out or is withdrawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Generation(pub u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Reachable {
        advertised: Timestamp,
    },
    HoldDown {
        since: Timestamp,
    },
    /// Deleted, or only ever advertised as unreachable. `since` is when it was last reachable.
    Absent {
        since: Timestamp,
    },
}

/// What the receiver has made of the responses that had a destination, in the order in which it heard them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Held {
    pub attributes: Attributes,
    /// The latest response that had the route.
    pub frame: FrameId,
    pub generation: Generation,
    pub status: Status,
    /// What last took the route away, even if it has come back since.
    pub removed_by: Option<RemovedBy>,
    /// The latest response gave it a metric that the receiver cannot use.
    pub is_unusable: bool,
    /// The lowest metric that any response has given it.
    pub lowest: Metric,
    /// It has been multicast or broadcast since it last became reachable.
    pub was_sent_to_all: bool,
    /// Whether it is in the table's `to_sweep`.
    pub is_to_sweep: bool,
}

impl RouteRow {
    pub(super) fn new(destination: DestinationId) -> Self {
        Self {
            destination,
            said: None,
            unacknowledged_in: None,
            held: Held::default(),
        }
    }
}

impl Default for Held {
    fn default() -> Self {
        Self {
            attributes: Attributes::UNREACHABLE,
            frame: FrameId::default(),
            generation: Generation::default(),
            status: Status::Absent {
                since: Timestamp::default(),
            },
            removed_by: None,
            is_unusable: false,
            lowest: Metric::INFINITY,
            was_sent_to_all: false,
            is_to_sweep: false,
        }
    }
}

impl Held {
    pub(super) fn is_reachable(&self) -> bool {
        matches!(self.status, Status::Reachable { .. })
    }

    /// When it was last advertised as reachable, or else when the receiver lost it.
    pub(super) fn since(&self) -> Timestamp {
        let (Status::Reachable { advertised: since }
        | Status::HoldDown { since }
        | Status::Absent { since }) = self.status;
        since
    }

    pub(super) fn offered(&self, destination: DestinationId) -> Option<Offered> {
        let Status::Reachable { advertised } = self.status else {
            return None;
        };
        Some(Offered {
            destination,
            frame: self.frame,
            advertised,
            was_sent_to_all: self.was_sent_to_all,
        })
    }

    pub(super) fn removal(&self, destination: DestinationId) -> Option<Removal> {
        let removed_by = self.removed_by.filter(|_| !self.is_reachable())?;
        let (RemovedBy::Update(frame) | RemovedBy::Flush(frame)) = removed_by;
        Some(Removal {
            route: HeldRoute {
                destination,
                metric: self.attributes.metric(),
                state: RouteState::Unconfirmed,
                frame: self.frame,
            },
            frame,
            is_by_flush: matches!(removed_by, RemovedBy::Flush(_)),
        })
    }

    pub(super) fn withdrawn_in(&self) -> Option<FrameId> {
        match self.removed_by.filter(|_| !self.is_reachable())? {
            RemovedBy::Update(frame) => Some(frame),
            RemovedBy::Flush(_) => None,
        }
    }

    /// A metric of 15 is kept, although an IP receiver cannot use the route.
    pub(super) fn metric(&self) -> Metric {
        if self.is_reachable() | self.is_unusable {
            self.attributes.metric()
        } else {
            Metric::INFINITY
        }
    }
}
