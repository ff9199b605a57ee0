//! Which of a plain router's routes are lost with it.

use crate::capture::Timestamp;
use crate::session::{DestinationId, StreamId, Tracker};

/// Those of the stream's routes that no other router on the link offers to its listeners at this time.
pub(super) fn offered_by_no_other(
    routes: impl Iterator<Item = DestinationId>,
    stream: StreamId,
    now: Timestamp,
    tracker: &Tracker,
) -> Vec<DestinationId> {
    let receiver = tracker.receiver(stream);
    // A route that is sent only to the router itself is of no use to its listeners.
    let reaches_listeners = |&other: &StreamId| match (receiver, tracker.receiver(other)) {
        (Some(own), Some(theirs)) => own == theirs,
        (None, Some(theirs)) => theirs != tracker.sender(stream),
        (_, None) => true,
    };
    let others = tracker.other_routers(stream).filter(reaches_listeners);
    offered_in_none_of(others, routes, now, tracker)
}

/// Those of the routes that none of these streams offers at this time.
pub(super) fn offered_in_none_of(
    others: impl Iterator<Item = StreamId>,
    routes: impl Iterator<Item = DestinationId>,
    now: Timestamp,
    tracker: &Tracker,
) -> Vec<DestinationId> {
    let with_timeout = |other| {
        let other = tracker.stream(other);
        (
            other,
            other.plain().map(|sender| sender.timeout(tracker.timers())),
        )
    };
    let others = Vec::from_iter(others.map(with_timeout));
    let is_offered = |destination| {
        others.iter().any(|&(other, timeout)| {
            let advertised = other.advertised_at(destination);
            advertised.is_some_and(|time| timeout.is_none_or(|timeout| now - time < timeout))
        })
    };
    routes
        .filter(|&destination| !is_offered(destination))
        .collect()
}
