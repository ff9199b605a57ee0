//! A stream's routes, and what its receiver does to them (RFC 2091 sections 3 and 6, RFC 1582 section 7.1,
//! RFC 2453 section 3.8).
//!
//! A timer is run when its route is next looked at, with the time at which it was due.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::receiver::Receiver;
use super::route::{Held, HeldRoute, Lifetime, Removal, RemovedBy, RouteRow, Status};
use super::rows::{RowIndex, Rows};
use super::start::TableSaid;
use crate::capture::{FrameId, Timestamp};

use crate::session::{
    Change, Content, Context, DestinationId, Fact, Forgotten, Offered, RouteEntry, RouteState,
    Timers,
};
use crate::wire::{Attributes, Metric, Protocol};

#[derive(Clone)]
pub(crate) struct Table {
    pub(super) routes: Rows,
    pub(super) said: TableSaid,
    receiver: Receiver,
    /// Lists every reachable route, so that the timers need not visit all that were ever deleted.
    to_sweep: Vec<RowIndex>,
    /// The watched routes that have been advertised since the last flush.
    watched: Option<Box<IndexSet<DestinationId, RandomState>>>,
    latest_flush: Option<FrameId>,
    /// The first flush or whole RFC 1582 update. Before it, the receiver may hold routes that the capture never shows.
    pub known_since: Option<FrameId>,
    /// The latest frame, since the table began, that showed the capture to lack some of the sender's routes.
    pub unknown_in: Option<FrameId>,
}

impl Table {
    pub(crate) fn new(protocol: Protocol, lifetime: Lifetime) -> Self {
        Self {
            receiver: Receiver::new(protocol, lifetime),
            routes: Rows::default(),
            said: TableSaid::default(),
            to_sweep: Vec::new(),
            watched: None,
            latest_flush: None,
            known_since: None,
            unknown_in: None,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.routes.len()
    }

    pub(crate) fn row(&self, destination: DestinationId) -> Option<&RouteRow> {
        self.routes.get(destination)
    }

    /// Visits the row of each route in a response. A destination that is new gets an empty one.
    #[inline(always)]
    pub(crate) fn visit(
        &mut self,
        content: &Content,
        mut visit: impl FnMut(&RouteEntry, &mut RouteRow),
    ) {
        self.routes
            .visit(content, |route, row, _| visit(route, row));
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = &RouteRow> {
        self.routes.iter()
    }

    pub(crate) fn latest_flush(&self) -> Option<FrameId> {
        self.latest_flush
    }

    pub(crate) fn changes(&self) -> u64 {
        self.receiver.changes
    }

    pub(crate) fn get(&self, destination: DestinationId) -> Option<HeldRoute<DestinationId>> {
        let route = &self.row(destination)?.held;
        Some(HeldRoute {
            destination,
            metric: route.attributes.metric(),
            state: self.receiver.state(route)?,
            frame: route.frame,
        })
    }

    /// The frame in which the receiver last took a response that had the destination.
    pub(crate) fn heard_in(&self, destination: DestinationId) -> Option<FrameId> {
        Some(self.row(destination)?.held.frame)
    }

    /// When a reachable route was last advertised.
    pub(crate) fn advertised_at(&self, destination: DestinationId) -> Option<Timestamp> {
        match self.row(destination)?.held.status {
            Status::Reachable { advertised } => Some(advertised),
            Status::HoldDown { .. } | Status::Absent { .. } => None,
        }
    }

    /// When a route was last advertised, or when its hold-down began.
    pub(crate) fn updated_at(&self, destination: DestinationId) -> Option<Timestamp> {
        match self.row(destination)?.held.status {
            Status::Reachable { advertised: time } | Status::HoldDown { since: time } => Some(time),
            Status::Absent { .. } => None,
        }
    }

    /// How the sender took a route away, if it has not come back.
    pub(crate) fn removal(&self, destination: DestinationId) -> Option<Removal> {
        self.row(destination)?.held.removal(destination)
    }

    /// The destinations that either router has had at this time or since, or that await an ack.
    pub(crate) fn in_use(
        &self,
        since: Timestamp,
        timers: &Timers,
    ) -> impl Iterator<Item = DestinationId> {
        let is_in_use = move |row: &&RouteRow| {
            let is_held = match row.held.status {
                Status::Reachable { advertised } if self.receiver.is_temporary() => {
                    advertised + timers.database >= since
                }
                Status::Reachable { .. } => true,
                Status::HoldDown { since: lost } | Status::Absent { since: lost } => lost >= since,
            };
            let is_offered = row.said.is_some() && self.offer(row).is_reachable();
            is_held || is_offered || row.unacknowledged_in.is_some()
        };
        self.rows().filter(is_in_use).map(|row| row.destination)
    }

    pub(crate) fn forget(&mut self, gone: &Forgotten) {
        if self.rows().any(|row| gone.has_destination(row.destination)) {
            self.routes
                .retain(|row| !gone.has_destination(row.destination));
            let to_sweep = self
                .routes
                .indexed()
                .filter(|(_, row)| row.held.is_to_sweep);
            self.to_sweep = to_sweep.map(|(index, _)| index).collect();
        }
    }

    /// Applies the routes of one response.
    pub(crate) fn on_response(&mut self, content: &Content, cx: &mut Context<'_>) {
        if self.to_sweep.capacity() == 0 {
            self.to_sweep.reserve_exact(content.routes.len());
        }

        let mut changes = Vec::new();
        let heard = self.receiver.hearing(cx);
        self.routes.visit(content, |entry, row, index| {
            let route = &mut row.held;
            if let Some(change) = self.receiver.apply(entry, route, heard, cx) {
                if changes.is_empty() {
                    changes = cx.list_for_changes();
                    changes.reserve(content.routes.len());
                }
                if !change.after.is_reachable() {
                    cx.count_withdrawal();
                }
                changes.push(change);
            }
            if !route.is_to_sweep && route.is_reachable() {
                route.is_to_sweep = true;
                self.to_sweep.push(index);
            }
        });
        if cx.watches_any() {
            let destinations = content.routes.iter().map(|route| route.destination);
            self.watched
                .get_or_insert_default()
                .extend(destinations.filter(|&destination| cx.is_watched(destination)));
        }
        if !changes.is_empty() {
            cx.emit(Fact::MetricsChanged(changes));
        }
    }

    /// A whole RFC 1582 update withdraws what it leaves out (section 2.6).
    pub(crate) fn on_whole_update(&mut self, fragments: &[Content], cx: &mut Context<'_>) {
        self.receiver.generation.0 += 1;
        for content in fragments {
            self.on_response(content, cx);
        }
        if fragments.iter().all(|content| !content.is_truncated) {
            self.hold_down_older(Change::Omitted, cx.now.steady, cx);
            self.known_since.get_or_insert(cx.now.frame);
            self.unknown_in = None;
        } else {
            self.unknown_in = Some(cx.now.frame);
        }
    }

    /// Starts the database timer on every route, and deletes none (RFC 2091 section 6.1).
    pub(crate) fn on_flush(&mut self, cx: &mut Context<'_>) {
        let mut watched = self
            .watched
            .take()
            .map_or_else(IndexSet::default, |set| *set);
        let is_permanent = |&destination: &DestinationId| {
            self.get(destination)
                .is_some_and(|route| route.state == RouteState::Permanent)
        };
        watched.retain(is_permanent);
        self.receiver.generation.0 += 1;
        self.receiver.database_timer = Some(cx.now.steady + cx.timers.database);
        self.latest_flush = Some(cx.now.frame);
        self.unknown_in = None;
        self.known_since.get_or_insert(cx.now.frame);
        let now = cx.now.steady;
        for row in watched.into_iter().filter_map(|id| self.routes.get(id)) {
            self.receiver
                .note_change(row.destination, &row.held, Change::Flushed, now, cx);
        }
    }

    /// The receiver got a response that the capture cut or missed. Any aging route may have been in it.
    pub(crate) fn on_unknown_routes(&mut self, cx: &mut Context<'_>) {
        self.unknown_in = Some(cx.now.frame);
        if self.receiver.database_timer.take().is_some() && cx.watches_any() {
            let generation = self.receiver.generation;
            let mut renewed = Vec::new();
            self.sweep(|receiver, destination, route| {
                if route.generation < generation {
                    receiver.note_change(destination, route, Change::Renewed, cx.now.steady, cx);
                    renewed.extend(cx.is_watched(destination).then_some(destination));
                }
            });
            self.watched.get_or_insert_default().extend(renewed);
        }
    }

    /// The receiver has given up on the sender, and so on its routes (RFC 2091 section 6.3).
    pub(crate) fn on_give_up(&mut self, when: Timestamp, cx: &mut Context<'_>) {
        self.run_database_timer(when, cx);
        self.receiver.generation.0 += 1;
        self.hold_down_older(Change::Abandoned, when, cx);
    }

    /// The circuit has been down since `when`, so the receiver ages every route (RFC 2091 section 3.1,
    /// RFC 1582 section 2.6). No response may follow.
    pub(crate) fn on_circuit_down(&mut self, when: Timestamp, cx: &mut Context<'_>) {
        let due = when + cx.timers.database;
        self.receiver.generation.0 += 1;
        self.receiver.database_timer = Some(due);
        self.sweep(|receiver, destination, route| {
            receiver.note_change(destination, route, Change::CircuitDown, when, cx);
            if due <= cx.now.steady {
                route.status = Status::HoldDown { since: due };
                route.removed_by = None;
                receiver.note_change(destination, route, Change::Expired, due, cx);
                receiver.run_timers(destination, route, cx);
            }
        });
    }

    /// The receiver has restarted, and lost the routes that it had been sent before this frame.
    pub(crate) fn on_restart(&mut self, before: FrameId, cx: &mut Context<'_>) {
        self.sweep(|receiver, destination, route| {
            if route.frame < before {
                route.status = Status::Absent {
                    since: cx.now.steady,
                };
                receiver.note_change(destination, route, Change::Forgotten, cx.now.steady, cx);
            }
        });
    }

    pub(crate) fn run_database_timer(&mut self, now: Timestamp, cx: &mut Context<'_>) {
        if let Some(due) = self.receiver.database_timer.filter(|&due| due <= now) {
            self.receiver.database_timer = None;
            let expired = self.hold_down_older(Change::Expired, due, cx);
            cx.emit(Fact::DatabaseTimerRanOut(expired));
        }
    }

    /// Runs plain RIP's timeout on every route, and returns those that it ends.
    pub(crate) fn expire_temporary(&mut self, cx: &mut Context<'_>) -> Vec<Offered> {
        let mut expired = Vec::new();
        self.sweep(|receiver, destination, route| {
            let offered = route.offered(destination);
            receiver.run_timers(destination, route, cx);
            if !route.is_reachable() {
                expired.extend(offered);
            }
        });
        expired
    }

    /// The reachable routes, with those whose timeout is due and has not been run.
    pub(crate) fn offered(&self) -> impl Iterator<Item = Offered> {
        let rows = self.to_sweep.iter().map(|&index| &self.routes[index]);
        rows.filter_map(|row| row.held.offered(row.destination))
    }

    /// The reachable routes that had not timed out by then.
    pub(crate) fn offered_at(
        &self,
        time: Timestamp,
        timers: &Timers,
    ) -> impl Iterator<Item = DestinationId> {
        let routes = self
            .offered()
            .filter(move |route| time - route.advertised < timers.database);
        routes.map(|route| route.destination)
    }

    pub(crate) fn has_reachable(&mut self) -> bool {
        while let Some(index) = self
            .to_sweep
            .pop_if(|index| !self.routes[*index].held.is_reachable())
        {
            self.routes[index].held.is_to_sweep = false;
        }
        !self.to_sweep.is_empty()
    }

    /// The metric that the receiver last heard, whether or not it could use it.
    pub(crate) fn last_advertised(&self, destination: DestinationId) -> Option<Metric> {
        Some(self.row(destination)?.held.attributes.metric())
    }

    pub(crate) fn run_all_timers(&mut self, cx: &mut Context<'_>) {
        for row in self.routes.iter_mut() {
            self.receiver.run_timers(row.destination, &mut row.held, cx);
        }
    }

    /// What the receiver would make of a route, if it were the last that it heard.
    pub(super) fn as_usable(&self, advertised: Attributes) -> Attributes {
        if self.receiver.is_usable(advertised.metric()) {
            advertised
        } else {
            Attributes::UNREACHABLE
        }
    }

    /// What the receiver will keep for good. A route that is aging will expire.
    pub(super) fn lasting(&self, row: &RouteRow) -> Attributes {
        match self.receiver.state(&row.held) {
            Some(RouteState::Permanent) => row.held.attributes,
            _ => Attributes::UNREACHABLE,
        }
    }

    /// The response that last withdrew a route or left it out, even if the route has come back since.
    pub(crate) fn last_withdrawn_in(&self, destination: DestinationId) -> Option<FrameId> {
        match self.row(destination)?.held.removed_by? {
            RemovedBy::Update(frame) => Some(frame),
            RemovedBy::Flush(_) => None,
        }
    }

    /// Visits every reachable route, and takes those that are not reachable afterwards off the list.
    fn sweep(&mut self, mut visit: impl FnMut(&mut Receiver, DestinationId, &mut Held)) {
        self.to_sweep.retain(|&index| {
            let row = &mut self.routes[index];
            if row.held.is_reachable() {
                visit(&mut self.receiver, row.destination, &mut row.held);
            }
            row.held.is_to_sweep = row.held.is_reachable();
            row.held.is_to_sweep
        });
    }

    /// Starts hold-down on the reachable routes of earlier generations, and returns them.
    fn hold_down_older(
        &mut self,
        change: Change,
        when: Timestamp,
        cx: &mut Context<'_>,
    ) -> Vec<DestinationId> {
        let removed_by = match change {
            Change::Omitted => Some(RemovedBy::Update(cx.now.frame)),
            Change::Expired => self.latest_flush.map(RemovedBy::Flush),
            _ => None,
        };
        let mut older = Vec::new();
        self.sweep(|receiver, destination, route| {
            if route.generation < receiver.generation {
                route.status = Status::HoldDown { since: when };
                route.removed_by = removed_by;
                receiver.note_change(destination, route, change, when, cx);
                older.push(destination);
            }
        });
        older
    }
}
