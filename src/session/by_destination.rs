//! A value for each destination that one stream has named.

use std::ops::{Index, IndexMut};

use foldhash::HashMap;

use super::content::DestinationId;

/// An array is begun with at most this many places for each value, and given up at twice as many.
const PLACES_FOR_EACH_VALUE: usize = 2;

/// A map that keeps the order of insertion, and removes nothing.
#[derive(Clone)]
pub(crate) struct ByDestination<T> {
    order: Vec<DestinationId>,
    values: Values<T>,
}

/// Streams mostly name the same destinations, so an array can stand in for a hash table. The routes of one
/// response then share cache lines, where hashing would scatter them.
#[derive(Clone)]
enum Values<T> {
    Array(Vec<Option<T>>),
    Hashed(Box<Hashed<T>>),
}

#[derive(Clone)]
struct Hashed<T> {
    values: HashMap<DestinationId, T>,
    /// The places that an array would need.
    places: usize,
}

impl<T> Default for ByDestination<T> {
    fn default() -> Self {
        Self {
            order: Vec::new(),
            values: Values::Array(Vec::new()),
        }
    }
}

impl<T> ByDestination<T> {
    pub(crate) fn len(&self) -> usize {
        self.order.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// Makes room for the first values, and no more. A stream may never get others.
    pub(crate) fn reserve_first(&mut self, count: usize) {
        if let (true, Values::Array(array)) = (self.is_empty(), &mut self.values) {
            array.reserve_exact(count);
        }
    }

    #[inline]
    pub(crate) fn get(&self, destination: DestinationId) -> Option<&T> {
        match &self.values {
            Values::Array(array) => array.get(destination.index())?.as_ref(),
            Values::Hashed(hashed) => hashed.values.get(&destination),
        }
    }

    #[inline]
    pub(crate) fn get_or_insert_with(
        &mut self,
        destination: DestinationId,
        new: impl FnOnce() -> T,
    ) -> &mut T {
        if self.get(destination).is_none() {
            self.insert(destination, new());
        }
        &mut self[destination]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (DestinationId, &T)> {
        self.order
            .iter()
            .map(|&destination| (destination, &self[destination]))
    }

    pub(crate) fn for_each_mut(&mut self, mut change: impl FnMut(DestinationId, &mut T)) {
        for index in 0..self.len() {
            let destination = self.order[index];
            change(destination, &mut self[destination]);
        }
    }

    #[cold]
    fn insert(&mut self, destination: DestinationId, value: T) {
        self.order.push(destination);
        let places = destination.index() + 1;
        let few_places = PLACES_FOR_EACH_VALUE * self.len();
        match &mut self.values {
            Values::Array(array) if places <= 2 * few_places => {
                array.resize_with(array.len().max(places), || None);
                array[destination.index()] = Some(value);
            }
            Values::Array(array) => {
                let earlier = self.order.iter();
                let values = earlier
                    .filter_map(|&id| Some((id, array.get_mut(id.index())?.take()?)))
                    .chain([(destination, value)])
                    .collect();
                self.values = Values::Hashed(Box::new(Hashed { values, places }));
            }
            Values::Hashed(hashed) => {
                hashed.values.insert(destination, value);
                hashed.places = hashed.places.max(places);
                if hashed.places <= few_places {
                    let mut array = Vec::new();
                    array.resize_with(hashed.places, || None);
                    for (id, value) in hashed.values.drain() {
                        array[id.index()] = Some(value);
                    }
                    self.values = Values::Array(array);
                }
            }
        }
    }
}

impl<T> Index<DestinationId> for ByDestination<T> {
    type Output = T;

    fn index(&self, destination: DestinationId) -> &T {
        self.get(destination).expect("it has been inserted")
    }
}

impl<T> IndexMut<DestinationId> for ByDestination<T> {
    #[inline]
    fn index_mut(&mut self, destination: DestinationId) -> &mut T {
        let value = match &mut self.values {
            Values::Array(array) => array[destination.index()].as_mut(),
            Values::Hashed(hashed) => hashed.values.get_mut(&destination),
        };
        value.expect("it has been inserted")
    }
}

#[cfg(test)]
mod tests {
    use indexmap::IndexMap;
    use proptest::prelude::*;

    use super::*;

    const IDS: u32 = 600;

    proptest! {
            #[test]
            fn it_agrees_with_an_ordered_map_in_bounded_room(
                named in prop::collection::vec(prop_oneof![0..20_usize, 0..IDS as usize], 0..200),
            ) {
                let ids = Vec::from_iter((0..IDS as usize).map(DestinationId::after));
    let mut ours = ByDestination::default();
                let mut expected = IndexMap::new();
                for id in named.into_iter().map(|index| ids[index]) {
                    *ours.get_or_insert_with(id, || 0) += 1;
                    *expected.entry(id).or_insert(0) += 1;
                    if let Values::Array(array) = &ours.values {
                        prop_assert!(array.len() <= 2 * PLACES_FOR_EACH_VALUE * ours.len());
                    }
                }
                for id in ids {
                    prop_assert_eq!(ours.get(id), expected.get(&id));
                }
                prop_assert!(ours.iter().eq(expected.iter().map(|(&id, count)| (id, count))));
            }
        }
}
