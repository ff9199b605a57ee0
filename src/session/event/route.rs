//! How a route in a receiver's table stands, and how it changes.

use crate::capture::{FrameId, Span, Timestamp};
use crate::session::{DestinationId, Stamp};
use crate::wire::Metric;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, strum::IntoStaticStr)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum RouteState {
    /// Acknowledged, and kept until it is withdrawn.
    Permanent,
    /// From plain RIP, and kept while it is repeated.
    Temporary,
    /// Not advertised again since a flush, or its circuit is down.
    Aging,
    /// No ack was seen for it, or for its withdrawal.
    Unconfirmed,
    /// Unreachable, and not yet deleted.
    HoldDown,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MetricChange {
    pub destination: DestinationId,
    /// 16 if the route was unreachable, or not known.
    pub before: Metric,
    pub after: Metric,
    /// If the route comes back, the response that withdrew it or left it out.
    pub withdrawn_in: Option<FrameId>,
    /// If the route comes back, when the receiver lost it.
    pub since: Timestamp,
    /// The lowest metric that an earlier response has given the route.
    pub lowest: Metric,
}

/// Poisoned reverse, which shows that the receiver has a route.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Poisoning {
    pub frame: FrameId,
    pub destination: DestinationId,
    pub unacknowledged_since: FrameId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, strum::IntoStaticStr)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Change {
    Added,
    Changed,
    /// Advertised again while it was aging.
    Renewed,
    Withdrawn,
    /// Left out of an RFC 1582 update.
    Omitted,
    Flushed,
    /// Its circuit went down, so it began to age.
    CircuitDown,
    Expired,
    /// Its receiver gave up on its sender.
    Abandoned,
    Deleted,
    /// Its receiver restarted, and lost it.
    Forgotten,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RouteChange {
    pub destination: DestinationId,
    pub change: Change,
    pub metric: Metric,
    /// `None` once it is deleted.
    pub state: Option<RouteState>,
    /// The frame that last advertised it, or the flush.
    pub frame: FrameId,
    pub steady: Timestamp,
}

/// A reachable route, as a plain speaker last sent it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offered {
    pub destination: DestinationId,
    /// The response that last had it.
    pub frame: FrameId,
    pub advertised: Timestamp,
    /// The route was multicast or broadcast. The answer to a request may have routes that updates leave out.
    pub was_sent_to_all: bool,
}

/// A plain speaker's update in which every route is unreachable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Withdrawal {
    pub first: Stamp,
    pub routes: usize,
}

/// The time from one of a plain speaker's updates to its next, or to the end of the capture.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Silence {
    pub last: Stamp,
    pub length: Span,
}

impl RouteState {
    pub(crate) fn name(self) -> &'static str {
        self.into()
    }
}

impl Change {
    /// Whether a timer, a restart or the circuit made the change, and not a response.
    pub(crate) fn is_by_timer(self) -> bool {
        matches!(
            self,
            Self::CircuitDown | Self::Expired | Self::Abandoned | Self::Deleted | Self::Forgotten
        )
    }

    pub(crate) fn name(self) -> &'static str {
        self.into()
    }
}
