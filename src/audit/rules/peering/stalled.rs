//! What both rules about mismatches look at.

use foldhash::HashSet;

use crate::session::{StreamId, Tracker};

pub(super) fn stalled(tracker: &Tracker) -> impl Iterator<Item = StreamId> {
    tracker.ids().filter(|&id| tracker.stream(id).has_overdue())
}

/// Both ends may be stalled, and that is still one cause.
pub(super) fn once_a_pair(
    pairs: impl Iterator<Item = (StreamId, StreamId)>,
) -> impl Iterator<Item = (StreamId, StreamId)> {
    let mut seen = HashSet::default();
    pairs.filter(move |&(id, other)| seen.insert((id.min(other), id.max(other))))
}
