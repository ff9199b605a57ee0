//! The routes in a response.

use std::sync::Arc;

use foldhash::HashSet;
use indexmap::IndexMap;

use crate::wire::{Attributes, Destination};

/// Stands for a [`Destination`] in every table of one capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DestinationId(u32);

#[derive(Default)]
pub(crate) struct Destinations {
    /// Each has the one that was named next after it, the last time. Routers list their
    /// routes in a fixed order, so that mostly saves the hashing.
    followers: IndexMap<Destination, DestinationId, foldhash::fast::RandomState>,
    latest: Option<DestinationId>,
}

/// A route as one response gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RouteEntry {
    pub destination: DestinationId,
    pub attributes: Attributes,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Content {
    pub routes: Arc<[RouteEntry]>,
    /// The capture cut the response, so it may have had other routes too.
    pub is_truncated: bool,
}

impl DestinationId {
    /// They count from zero, in the order in which the capture first names them.
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Destinations {
    #[inline]
    pub(crate) fn id(&mut self, destination: Destination) -> DestinationId {
        let guess = self.latest.map(|latest| self.followers[latest.index()]);
        let id = match guess {
            Some(id) if *self.get(id) == destination => id,
            _ => self.look_up(destination),
        };
        self.latest = Some(id);
        id
    }

    pub(crate) fn find(&self, destination: &Destination) -> Option<DestinationId> {
        self.followers
            .get_index_of(destination)
            .map(|index| DestinationId(index as u32))
    }

    pub(crate) fn get(&self, id: DestinationId) -> &Destination {
        let (destination, _) = self
            .followers
            .get_index(id.index())
            .expect("only this makes ids");
        destination
    }

    pub(crate) fn len(&self) -> usize {
        self.followers.len()
    }

    #[inline(never)]
    fn look_up(&mut self, destination: Destination) -> DestinationId {
        let entry = self.followers.entry(destination);
        let id = DestinationId(entry.index() as u32);
        entry.or_insert(id);
        if let Some(latest) = self.latest {
            self.followers[latest.index()] = id;
        }
        id
    }
}

impl Content {
    /// Of a response that the capture missed.
    pub(crate) fn unknown() -> Self {
        Self {
            is_truncated: true,
            ..Self::default()
        }
    }

    /// The routes that another response is known not to have had.
    pub(crate) fn absent_from(&self, other: &Self) -> Vec<RouteEntry> {
        if other.is_truncated || self.routes == other.routes {
            return Vec::new();
        }
        let known: HashSet<_> = other.routes.iter().collect();
        self.routes
            .iter()
            .filter(|route| !known.contains(route))
            .copied()
            .collect()
    }
}
