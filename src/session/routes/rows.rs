//! A stream's rows, in the order in which it first named their destinations. None is ever removed.

use std::ops::{Index, IndexMut};

use foldhash::HashMap;

use super::route::RouteRow;
use crate::session::content::DestinationId;

/// The array of indexes may have this many places for each row.
const PLACES_FOR_EACH_ROW: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct RowIndex(u32);

const NO_ROW: RowIndex = RowIndex(u32::MAX);

/// Streams mostly name the same destinations, whose ids are then low enough to index an array.
#[derive(Clone, Default)]
pub(super) struct Rows {
    rows: Vec<RouteRow>,
    by_low_id: Vec<RowIndex>,
    /// The destinations whose ids are past the end of `by_low_id`.
    by_high_id: HashMap<DestinationId, RowIndex>,
}

impl Rows {
    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline(always)]
    pub(super) fn get(&self, destination: DestinationId) -> Option<&RouteRow> {
        self.rows.get(self.find(destination).0 as usize)
    }

    /// Adds an empty row, if the destination has none.
    #[inline(always)]
    pub(super) fn index_of(&mut self, destination: DestinationId) -> RowIndex {
        match self.find(destination) {
            NO_ROW => self.add(destination),
            index => index,
        }
    }

    pub(super) fn iter(&self) -> std::slice::Iter<'_, RouteRow> {
        self.rows.iter()
    }

    pub(super) fn iter_mut(&mut self) -> std::slice::IterMut<'_, RouteRow> {
        self.rows.iter_mut()
    }

    /// Makes room for a stream's first rows, and no more. It may never have others.
    pub(super) fn reserve_first(&mut self, count: usize) {
        if self.rows.is_empty() {
            self.rows.reserve_exact(count);
        }
    }

    #[inline(always)]
    fn find(&self, destination: DestinationId) -> RowIndex {
        match self.by_low_id.get(destination.index()) {
            Some(&index) => index,
            None => self.by_high_id.get(&destination).copied().unwrap_or(NO_ROW),
        }
    }

    #[inline(never)]
    fn add(&mut self, destination: DestinationId) -> RowIndex {
        let index = RowIndex(self.rows.len() as u32);
        self.rows.push(RouteRow::new(destination));
        let places = (destination.index() + 1).next_power_of_two();
        if places > self.by_low_id.len() && places <= PLACES_FOR_EACH_ROW * self.rows.len() {
            self.by_low_id.resize(places, NO_ROW);
            for (low, index) in self.by_high_id.extract_if(|id, _| id.index() < places) {
                self.by_low_id[low.index()] = index;
            }
        }
        match self.by_low_id.get_mut(destination.index()) {
            Some(place) => *place = index,
            None => _ = self.by_high_id.insert(destination, index),
        }
        index
    }
}

impl Index<RowIndex> for Rows {
    type Output = RouteRow;

    fn index(&self, index: RowIndex) -> &RouteRow {
        &self.rows[index.0 as usize]
    }
}

impl IndexMut<RowIndex> for Rows {
    fn index_mut(&mut self, index: RowIndex) -> &mut RouteRow {
        &mut self.rows[index.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use indexmap::IndexSet;
    use proptest::prelude::*;

    use super::*;

    const IDS: usize = 600;

    proptest! {
        #[test]
        fn rows_are_found_in_order_and_in_bounded_room(named in prop::collection::vec(prop_oneof![0..20_usize, 0..IDS], 0..200)) {
            let mut rows = Rows::default();
            let mut expected = IndexSet::new();
            for id in named.into_iter().map(DestinationId::after) {
                prop_assert_eq!(rows.index_of(id).0 as usize, expected.insert_full(id).0);
                prop_assert!(rows.by_low_id.len() <= PLACES_FOR_EACH_ROW * rows.len());
            }
            for id in (0..IDS).map(DestinationId::after) {
                prop_assert_eq!(rows.get(id).map(|row| row.destination), expected.get(&id).copied());
            }
        }
    }
}
