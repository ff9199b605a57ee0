//! The routes in a response.

use std::sync::Arc;

use foldhash::HashSet;
use indexmap::IndexSet;

use crate::wire::{Attributes, Destination};

/// Stands for a [`Destination`] in every table of one capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DestinationId(u32);

#[derive(Clone, Default)]
pub(crate) struct Destinations(IndexSet<Destination, foldhash::fast::RandomState>);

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
    /// Ids count destinations in the order in which the capture first names them.
    pub(crate) fn after(others: usize) -> Self {
        Self(others as u32)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl RouteEntry {
    #[inline]
    pub(crate) fn is_reachable(&self) -> bool {
        self.attributes.metric().is_reachable()
    }
}

impl Destinations {
    pub(crate) fn extend(&mut self, new: &[Destination]) {
        for destination in new {
            self.0.insert(destination.clone());
        }
    }

    pub(crate) fn find(&self, destination: &Destination) -> Option<DestinationId> {
        let index = self.0.get_index_of(destination)?;
        Some(DestinationId(index as u32))
    }

    pub(crate) fn get(&self, id: DestinationId) -> &Destination {
        &self.0[id.index()]
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }
}

impl Content {
    /// The content of a response that the capture missed.
    pub(crate) fn unknown() -> Self {
        Self {
            is_truncated: true,
            ..Self::default()
        }
    }

    /// The routes that another response is known not to have had.
    pub(crate) fn absent_from(&self, other: &Self) -> Vec<RouteEntry> {
        if other.is_truncated
            || Arc::ptr_eq(&self.routes, &other.routes)
            || self.routes == other.routes
        {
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
