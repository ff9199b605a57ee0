//! How one router stands with one route, and what one stream shows of that.

use std::cmp::Reverse;

use super::journal::When;
use super::omissions::may_be_unfinished;
use super::routers::RouterId;
use crate::session::{DestinationId, Offer, Stream, StreamId};
use crate::wire::Metric;

/// Whether a router can reach a destination.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, strum::IntoStaticStr,
)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Holding {
    /// It offers the route, and is not seen to have learned it.
    Origin,
    /// It has been sent the route, and has acknowledged it where the dialect has acks.
    Has,
    /// The capture cannot tell.
    Unconfirmed,
    /// It was never sent the route, or has lost it.
    Lacks,
}

/// Why a router stands as it does, where that needs saying.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Reason {
    /// No router has sent it the route.
    NeverSent,
    /// The route was withdrawn.
    Withdrawn,
    /// The route timed out, or went with a restart.
    Expired,
    /// It has sent a new table without the route.
    LeftOut,
    /// It has begun a new table, in which the route may yet come.
    TableUnfinished,
    /// It was sent a new table without the route, and keeps that only until its database timer runs out.
    Aging,
    /// It was sent the route, and has since withdrawn it on its other links.
    NoLongerOffered,
    /// It was sent the route at a metric of 15, which it cannot use.
    TooFar,
    /// The link that the route came by, or that the router is behind, is down.
    LinkDown,
    /// No ack was seen for the route.
    Unacknowledged,
    /// No ack was seen for the route's withdrawal.
    WithdrawalUnacknowledged,
    /// The capture lacks the table in which it may have been sent the route.
    TableNotSeen,
    /// It still has the route, although no router originates it.
    Stale,
    /// It poisons back other routes that it has acknowledged, but not this one.
    MayFilter,
    /// It offers the route, which it must have from a link that was not captured.
    OtherLink,
}

/// How one router stands with one destination.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Standing {
    pub router: RouterId,
    pub holding: Holding,
    pub reason: Option<Reason>,
    /// As the route was advertised to the router, or by an origin.
    pub metric: Option<Metric>,
    /// The stream that gave it the route or took it away. For an origin, one in which it offers the route.
    pub stream: Option<StreamId>,
    pub since: Option<When>,
    /// A shorter prefix that it has, and that holds the destination.
    pub covered_by: Option<DestinationId>,
}

impl Holding {
    pub(crate) fn name(self) -> &'static str {
        self.into()
    }
}

impl Reason {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::NeverSent => "never sent",
            Self::Withdrawn => "withdrawn",
            Self::Expired => "timed out, or lost in a restart",
            Self::LeftOut => "left out of its new table",
            Self::TableUnfinished => "its new table is unfinished",
            Self::Aging => "left out of a new table, and kept until the database timer runs out",
            Self::NoLongerOffered => "sent, but then withdrawn on its other links",
            Self::TooFar => "sent at metric 15, which is too far",
            Self::LinkDown => "the link is down",
            Self::Unacknowledged => "sent, and not acknowledged",
            Self::WithdrawalUnacknowledged => "the withdrawal is not acknowledged",
            Self::TableNotSeen => "it may have been sent outside the capture",
            Self::Stale => "no withdrawal was sent",
            Self::MayFilter => {
                "acknowledged, but not poisoned back as other routes are, so a filter may reject it"
            }
            Self::OtherLink => "learned on a link that was not captured",
        }
    }
}

impl Standing {
    pub(super) fn new(router: RouterId, holding: Holding, reason: Option<Reason>) -> Self {
        Self {
            router,
            holding,
            reason,
            metric: None,
            stream: None,
            since: None,
            covered_by: None,
        }
    }

    /// Whether all is well with it.
    pub(crate) fn is_ordinary(&self) -> bool {
        self.holding <= Holding::Has && matches!(self.reason, None | Some(Reason::OtherLink))
    }

    /// The least of a router's standings is the one that counts.
    pub(super) fn rank(&self) -> impl Ord + use<> {
        // Of two links, the one that kept the route longer counts. Of a router's own withdrawals, the first does.
        let lost = self.since.filter(|_| self.holding == Holding::Lacks);
        let latest_first = Reverse(lost.filter(|_| self.stream.is_some()));
        let is_in_doubt = self.holding == Holding::Has && self.reason.is_some();
        let origin = (self.stream.is_none(), lost.is_none());
        (
            self.holding,
            is_in_doubt,
            self.metric,
            origin,
            latest_first,
            lost,
        )
    }
}

/// How a router that has offered a destination stands, if nobody has sent it the route and it is no origin.
/// `flush` began the table that left the route out.
pub(super) fn former_origin(
    router: RouterId,
    stream: &Stream,
    offer: &Offer,
    flush: Option<When>,
) -> Standing {
    let reason = match (flush, offer.withdrawn_in) {
        (Some(_), _) if may_be_unfinished(stream) => Reason::TableUnfinished,
        (Some(_), _) => Reason::LeftOut,
        (None, Some(_)) => Reason::Withdrawn,
        (None, None) => Reason::Expired,
    };
    Standing {
        since: flush.or((!offer.is_reachable()).then(|| when(offer))),
        ..Standing::new(router, Holding::Lacks, Some(reason))
    }
}

/// How a router stands that was sent a route, and has since withdrawn it on its other links.
pub(super) fn after_withdrawing(standing: Standing, stream: &Stream, at: When) -> Standing {
    let is_aging = standing.reason == Some(Reason::Aging);
    let (holding, reason) = if is_aging {
        (Holding::Lacks, Reason::Expired)
    } else if stream.plain().is_some() {
        (Holding::Lacks, Reason::NoLongerOffered)
    } else {
        (Holding::Unconfirmed, Reason::NoLongerOffered)
    };
    Standing {
        holding,
        reason: Some(reason),
        metric: standing.metric.filter(|_| holding != Holding::Lacks),
        since: Some(at),
        ..standing
    }
}

/// Why the receiver of a stream does not have a route that was in it.
pub(super) fn loss(stream: &Stream, offer: &Offer) -> Reason {
    if offer.is_reachable() && !offer.metric.one_hop_further().is_reachable() {
        Reason::TooFar
    } else if offer.is_reachable() && stream.is_down() {
        Reason::LinkDown
    } else if offer.withdrawn_in.is_some() {
        Reason::Withdrawn
    } else {
        Reason::Expired
    }
}

pub(super) fn when(offer: &Offer) -> When {
    let frame = offer.withdrawn_in.unwrap_or(offer.frame);
    When {
        steady: offer.since,
        frame,
    }
}

pub(super) fn down_since(stream: &Stream) -> Option<When> {
    Some(When {
        steady: stream.down_since?,
        frame: stream.latest().frame,
    })
}
