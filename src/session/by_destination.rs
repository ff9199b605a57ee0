//! A value for each destination that one stream has named.

use std::ops::{Index, IndexMut};

use foldhash::HashMap;

use super::content::DestinationId;

/// The array of positions covers at most this many ids for each value.
const IDS_FOR_EACH_VALUE: usize = 8;

/// A map that keeps the order of insertion, and removes nothing.
///
/// Streams mostly name the same destinations, so an array can stand in for a hash table. The routes of one
/// response then share cache lines, where hashing would scatter them.
#[derive(Clone)]
pub(crate) struct ByDestination<T> {
    entries: Vec<(DestinationId, T)>,
    /// Of the lowest ids.
    positions: Vec<Position>,
    /// Of the ids that `positions` does not cover. Boxed, since most streams have none.
    scattered: Option<Box<HashMap<DestinationId, Position>>>,
}

/// An index of `entries`.
#[derive(Clone, Copy)]
struct Position(u32);

impl Position {
    const NONE: Self = Self(u32::MAX);

    fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(never)]
    fn among(scattered: &HashMap<DestinationId, Self>, destination: DestinationId) -> Self {
        *scattered.get(&destination).unwrap_or(&Self::NONE)
    }
}

impl<T> Default for ByDestination<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            positions: Vec::new(),
            scattered: None,
        }
    }
}

impl<T> ByDestination<T> {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Makes room for the first values, and no more. A stream may never get others.
    pub(crate) fn reserve_first(&mut self, count: usize) {
        if self.is_empty() {
            self.entries.reserve_exact(count);
        }
    }

    pub(crate) fn get(&self, destination: DestinationId) -> Option<&T> {
        let (_, value) = self.entries.get(self.index_of(destination))?;
        Some(value)
    }

    pub(crate) fn get_or_insert_with(
        &mut self,
        destination: DestinationId,
        new: impl FnOnce() -> T,
    ) -> &mut T {
        let mut index = self.index_of(destination);
        if index >= self.len() {
            index = self.len();
            self.push(destination, new());
        }
        &mut self.entries[index].1
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (DestinationId, &T)> {
        self.entries
            .iter()
            .map(|(destination, value)| (*destination, value))
    }

    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (DestinationId, &mut T)> {
        self.entries
            .iter_mut()
            .map(|(destination, value)| (*destination, value))
    }

    /// Past the end, if it has no value.
    fn index_of(&self, destination: DestinationId) -> usize {
        match (self.positions.get(destination.index()), &self.scattered) {
            (Some(position), _) => position.index(),
            (None, None) => Position::NONE.index(),
            (None, Some(scattered)) => Position::among(scattered, destination).index(),
        }
    }

    #[cold]
    fn push(&mut self, destination: DestinationId, value: T) {
        let position = Position(self.len() as u32);
        self.entries.push((destination, value));
        let covering = (destination.index() + 1).next_power_of_two();
        if self.positions.len() < covering && covering <= IDS_FOR_EACH_VALUE * self.len() {
            self.cover(covering);
        }
        match self.positions.get_mut(destination.index()) {
            Some(place) => *place = position,
            None => {
                self.scattered
                    .get_or_insert_default()
                    .insert(destination, position);
            }
        }
    }

    fn cover(&mut self, ids: usize) {
        self.positions.resize(ids, Position::NONE);
        if let Some(scattered) = &mut self.scattered {
            for (destination, position) in scattered.extract_if(|id, _| id.index() < ids) {
                self.positions[destination.index()] = position;
            }
        }
        self.scattered.take_if(|scattered| scattered.is_empty());
    }
}

impl<T> Index<DestinationId> for ByDestination<T> {
    type Output = T;

    fn index(&self, destination: DestinationId) -> &T {
        &self.entries[self.index_of(destination)].1
    }
}

impl<T> IndexMut<DestinationId> for ByDestination<T> {
    fn index_mut(&mut self, destination: DestinationId) -> &mut T {
        let index = self.index_of(destination);
        &mut self.entries[index].1
    }
}

#[cfg(test)]
mod tests {
    use indexmap::IndexMap;
    use proptest::prelude::*;

    use super::*;
    use crate::link::Network;
    use crate::session::content::Destinations;
    use crate::wire::Destination;

    const IDS: u32 = 600;

    proptest! {
        #[test]
        fn it_agrees_with_an_ordered_map_in_bounded_room(
            named in prop::collection::vec(prop_oneof![0..20_usize, 0..IDS as usize], 0..200),
        ) {
            let mut destinations = Destinations::default();
            let ids: Vec<_> = (0..IDS)
                .map(|number| destinations.id(Destination::Network(Network(number))))
                .collect();
            let mut ours = ByDestination::default();
            let mut expected = IndexMap::new();
            for id in named.into_iter().map(|index| ids[index]) {
                *ours.get_or_insert_with(id, || 0) += 1;
                *expected.entry(id).or_insert(0) += 1;
                prop_assert!(ours.positions.len() <= IDS_FOR_EACH_VALUE * ours.len());
            }
            for id in ids {
                prop_assert_eq!(ours.get(id), expected.get(&id));
            }
            prop_assert!(ours.iter().eq(expected.iter().map(|(&id, count)| (id, count))));
        }
    }
}
