//! A stream's rows, in the order in which it first named their destinations.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use foldhash::HashMap;

use super::route::RouteRow;
use crate::session::{Content, DestinationId, RouteEntry};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct RowIndex(u32);

#[derive(Clone, Default)]
pub(super) struct Rows {
    rows: Vec<RouteRow>,
    by_destination: HashMap<DestinationId, RowIndex>,
    /// The latest response's routes and their rows are cached, since its sending, its arrival and its ack each visit them.
    latest_routes: Arc<[RouteEntry]>,
    latest_indexes: Vec<RowIndex>,
}

impl Rows {
    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn get(&self, destination: DestinationId) -> Option<&RouteRow> {
        Some(&self[*self.by_destination.get(&destination)?])
    }

    pub(super) fn get_mut(&mut self, destination: DestinationId) -> Option<&mut RouteRow> {
        let index = *self.by_destination.get(&destination)?;
        Some(&mut self[index])
    }

    /// Visits the row of each route in a response. A destination that is new gets an empty one.
    #[inline(always)]
    pub(super) fn visit(
        &mut self,
        content: &Content,
        mut visit: impl FnMut(&RouteEntry, &mut RouteRow, RowIndex),
    ) {
        if !Arc::ptr_eq(&self.latest_routes, &content.routes) {
            self.look_up(content);
        }
        let rows = &mut self.rows[..];
        for (route, &index) in content.routes.iter().zip(&self.latest_indexes) {
            visit(route, &mut rows[index.0 as usize], index);
        }
    }

    pub(super) fn iter(&self) -> std::slice::Iter<'_, RouteRow> {
        self.rows.iter()
    }

    pub(super) fn iter_mut(&mut self) -> std::slice::IterMut<'_, RouteRow> {
        self.rows.iter_mut()
    }

    /// Removes rows. Every [`RowIndex`] is then out of date.
    pub(super) fn retain(&mut self, keep: impl Fn(&RouteRow) -> bool) {
        let mut rows = std::mem::take(self).rows;
        rows.retain(keep);
        rows.shrink_to(rows.len() * 2);
        self.rows = rows;
        let by_destination = self.indexed().map(|(index, row)| (row.destination, index));
        self.by_destination = by_destination.collect();
    }

    pub(super) fn indexed(&self) -> impl Iterator<Item = (RowIndex, &RouteRow)> {
        (0..).map(RowIndex).zip(&self.rows)
    }

    fn look_up(&mut self, content: &Content) {
        self.latest_routes = content.routes.clone();
        self.latest_indexes.clear();
        let routes = content.routes.len();
        let (rows, by_destination) = (&mut self.rows, &mut self.by_destination);
        let mut next = usize::MAX;
        self.latest_indexes.extend(content.routes.iter().map(
            |&RouteEntry { destination, .. }| {
                // A router gives its routes in the same order each time, so the next row is nearly always the one.
                let index = match rows.get(next) {
                    Some(row) if row.destination == destination => RowIndex(next as u32),
                    _ => match by_destination.get(&destination) {
                        Some(&index) => index,
                        None => add(destination, routes, rows, by_destination),
                    },
                };
                next = index.0 as usize + 1;
                index
            },
        ));
    }
}

/// Adds a row. Many streams never outgrow the `first_routes` of their first response, and those that do grow fast.
#[inline(never)]
fn add(
    destination: DestinationId,
    first_routes: usize,
    rows: &mut Vec<RouteRow>,
    by_destination: &mut HashMap<DestinationId, RowIndex>,
) -> RowIndex {
    if rows.len() == rows.capacity() {
        // Ids count the capture's destinations, so the highest shows about how many the stream may come to name.
        let highest = rows
            .iter()
            .map(|row| row.destination)
            .fold(destination, DestinationId::max);
        let likely = (highest.index() + highest.index() / 8).saturating_sub(rows.len());
        let more = likely
            .clamp(rows.len() / 4, rows.len() * 3)
            .max(first_routes);
        rows.reserve_exact(more);
        by_destination.reserve(more);
    }
    let index = RowIndex(rows.len() as u32);
    rows.push(RouteRow::new(destination));
    by_destination.insert(destination, index);
    index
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
