//! The routes in a response.

use std::cmp::Reverse;
use std::net::Ipv6Addr;
use std::sync::Arc;

use foldhash::HashSet;
use indexmap::IndexSet;

use crate::session::id::put_at;
use crate::wire::{Attributes, Destination};

/// Stands for a [`Destination`] in every table of one capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct DestinationId(u32);

#[derive(Clone, Default)]
pub(crate) struct Destinations {
    by_id: IndexSet<Destination, foldhash::fast::RandomState>,
    /// The ids of forgotten destinations, which are used again.
    free: Vec<DestinationId>,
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
    /// Two lists that get the same calls give the same ids.
    pub(crate) fn add(&mut self, destination: Destination) -> DestinationId {
        let id = self.free.pop().unwrap_or(DestinationId::after(self.len()));
        put_at(&mut self.by_id, id.index(), destination);
        id
    }

    #[inline]
    pub(crate) fn find(&self, destination: &Destination) -> Option<DestinationId> {
        self.by_id
            .get_index_of(destination)
            .map(DestinationId::after)
    }

    #[inline(always)]
    pub(crate) fn has_at(&self, index: usize, destination: &Destination) -> bool {
        self.by_id.get_index(index) == Some(destination)
    }

    pub(crate) fn get(&self, id: DestinationId) -> &Destination {
        &self.by_id[id.index()]
    }

    pub(crate) fn len(&self) -> usize {
        self.by_id.len()
    }

    pub(crate) fn in_use(&self) -> usize {
        self.len() - self.free.len()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = DestinationId> {
        let free: HashSet<_> = self.free.iter().copied().collect();
        (0..self.len())
            .map(DestinationId::after)
            .filter(move |id| !free.contains(id))
    }

    pub(crate) fn forget(&mut self, gone: &HashSet<DestinationId>) {
        for &id in gone {
            // No route is to a multicast address, so nothing finds a free id.
            let vacant = Ipv6Addr::from_bits(0xff << 120 | u128::from(id.0));
            put_at(&mut self.by_id, id.index(), Destination::V6(vacant.into()));
            self.free.push(id);
        }
        self.free.sort_unstable_by_key(|&id| Reverse(id));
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
