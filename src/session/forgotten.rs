//! What a tracker that runs for months lets go of. The ids are then used again.

use foldhash::{HashMap, HashSet};

use super::id::StreamId;
use super::packet::DestinationId;
use super::peers::LinkId;

/// Whoever keeps an id must drop it if it is in here.
#[derive(Default)]
pub(crate) struct Forgotten {
    /// A retired stream has the stream that it became part of, if that one stays.
    pub(super) streams: HashMap<StreamId, Option<StreamId>>,
    pub(super) links: HashSet<LinkId>,
    pub(super) destinations: HashSet<DestinationId>,
}

impl Forgotten {
    /// The id that stands for a stream from now on, unless its session is forgotten.
    pub(crate) fn survivor(&self, id: StreamId) -> Option<StreamId> {
        self.streams.get(&id).copied().unwrap_or(Some(id))
    }

    pub(crate) fn has_stream(&self, id: StreamId) -> bool {
        self.streams.contains_key(&id)
    }

    pub(crate) fn has_link(&self, id: LinkId) -> bool {
        self.links.contains(&id)
    }

    pub(crate) fn has_destination(&self, id: DestinationId) -> bool {
        self.destinations.contains(&id)
    }

    /// Gives a kept id its survivor, and tells whether it has one.
    pub(crate) fn keeps(&self, id: &mut StreamId) -> bool {
        self.survivor(*id).map(|survivor| *id = survivor).is_some()
    }
}
