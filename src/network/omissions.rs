//! A route that its sender has left out of a new table, and a route that a router has withdrawn for good.
//!
//! After a flush, the receiver keeps a route until its database timer runs out (RFC 2091 section 6.1). That timer is
//! not on the wire, but a router that passes the route on withdraws it then.

use super::journal::When;
use super::routers::Routers;
use crate::capture::Timestamp;
use crate::limits;
use crate::session::{Offer, SessionState, Stream, StreamId, Tracker};

/// The sender's latest flush, if it had advertised the route and has not done so since.
pub(super) fn left_out(stream: &Stream, offer: &Offer) -> Option<When> {
    let is_left_out = !offer.is_reachable()
        && offer.withdrawn_in.is_none()
        && stream.last_advertised(offer.destination)?.is_reachable();
    let steady = stream.table_began_at().filter(|_| is_left_out)?;
    let frame = offer.frame;
    Some(When { steady, frame })
}

/// Whether the rest of the sender's table may be waiting for an ack.
pub(super) fn may_be_unfinished(stream: &Stream) -> bool {
    matches!(
        stream.state(),
        SessionState::Pending | SessionState::Stalled
    )
}

/// When the sender withdrew the route. To poison a route that a neighbour on that link offers is no withdrawal.
pub(super) fn withdrawal(
    id: StreamId,
    offer: &Offer,
    routers: &Routers,
    tracker: &Tracker,
) -> Option<When> {
    let frame = offer.withdrawn_in?;
    let segment = routers.segment(id, tracker);
    let on_segment = segment.map_or(&[][..], |segment| routers.streams_on(segment));
    let mut neighbours = on_segment.iter().copied().chain(tracker.partner(id));
    let is_poisoned = on_segment.len() > limits::SEGMENT_SPEAKERS
        || neighbours.any(|other| {
            let offered = tracker.stream(other).offer(offer.destination);
            offered.is_some_and(|offered| offered.is_reachable())
        });
    let steady = offer.since;
    (!is_poisoned).then_some(When { steady, frame })
}

/// Whether a router may have withdrawn a route at this time only because its own cost makes the offer unreachable.
pub(super) fn is_too_far(offer: &Offer, withdrawn: Timestamp, tracker: &Tracker) -> bool {
    let has_just_risen =
        offer.metric > offer.lowest && withdrawn - offer.since < tracker.timers().propagation();
    has_just_risen
        || !offer
            .metric
            .one_hop_further()
            .one_hop_further()
            .is_reachable()
}
