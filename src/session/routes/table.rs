//! The routes that a receiver holds from one sender (RFC 2091 sections 3 and 6, RFC 1582 section 7.1,
//! RFC 2453 section 3.8).
//!
//! A timer is run when its route is next looked at, with the time at which it was due.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::receiver::Receiver;
use super::route::{HeldRoute, Lifetime, Removal, RemovedBy, Route, Status};
use crate::capture::{FrameId, Timestamp};
use crate::session::by_destination::ByDestination;
use crate::session::content::{Content, DestinationId};
use crate::session::context::Context;
use crate::session::event::{Change, Expired, Fact, RouteState};
use crate::wire::{Metric, Protocol};

#[derive(Clone)]
pub(crate) struct Table {
    receiver: Receiver,
    routes: ByDestination<Route>,
    /// Has every reachable route, so that a sweep need not visit all that were ever deleted.
    to_sweep: Vec<DestinationId>,
    /// The watched routes that have been advertised since the last flush.
    watched: Option<Box<IndexSet<DestinationId, RandomState>>>,
    latest_flush: Option<FrameId>,
}

impl Table {
    pub(crate) fn new(protocol: Protocol, lifetime: Lifetime) -> Self {
        Self {
            receiver: Receiver::new(protocol, lifetime),
            routes: ByDestination::default(),
            to_sweep: Vec::new(),
            watched: None,
            latest_flush: None,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.routes.len()
    }

    pub(crate) fn changes(&self) -> u64 {
        self.receiver.changes
    }

    pub(crate) fn get(&self, destination: DestinationId) -> Option<HeldRoute<DestinationId>> {
        let route = self.routes.get(destination)?;
        Some(HeldRoute {
            destination,
            metric: route.attributes.metric(),
            state: self.receiver.state(route)?,
            frame: route.frame,
        })
    }

    /// When a reachable route was last advertised.
    pub(crate) fn advertised_at(&self, destination: DestinationId) -> Option<Timestamp> {
        match self.routes.get(destination)?.status {
            Status::Reachable { advertised } => Some(advertised),
            Status::HoldDown { .. } | Status::Absent => None,
        }
    }

    /// Every destination that has been advertised, in order, and its removal if it has had one.
    /// Call [`Table::run_all_timers`] first.
    pub(crate) fn all(&self) -> impl Iterator<Item = (DestinationId, Option<Removal>)> {
        self.routes
            .iter()
            .map(|(destination, route)| (destination, route.removal(destination)))
    }

    /// Applies the routes of one response.
    pub(crate) fn on_response(&mut self, content: &Content, cx: &mut Context<'_>) {
        if self.routes.is_empty() {
            self.to_sweep.reserve_exact(content.routes.len());
        }
        self.routes.reserve_first(content.routes.len());
        let mut changes = Vec::with_capacity(content.routes.len());
        for entry in content.routes.iter() {
            let destination = entry.destination;
            let route = self
                .routes
                .get_or_insert_with(destination, || Route::absent(entry.attributes));
            if let Some(change) = self.receiver.apply(entry, route, cx) {
                changes.push(change);
            }
            if !route.is_to_sweep && route.is_reachable() {
                route.is_to_sweep = true;
                self.to_sweep.push(destination);
            }
            if cx.is_watched(destination) {
                self.watched.get_or_insert_default().insert(destination);
            }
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
        }
    }

    /// Starts the database timer on every route, and deletes none (RFC 2091 section 6.1).
    pub(crate) fn on_flush(&mut self, cx: &mut Context<'_>) {
        let mut watched = self
            .watched
            .take()
            .map(|watched| *watched)
            .unwrap_or_default();
        let is_permanent = |&destination: &DestinationId| {
            self.get(destination)
                .is_some_and(|route| route.state == RouteState::Permanent)
        };
        watched.retain(is_permanent);
        self.receiver.generation.0 += 1;
        self.receiver.database_timer = Some(cx.now.steady + cx.timers.database);
        self.latest_flush = Some(cx.now.frame);
        for destination in watched {
            self.receiver.note_change(
                destination,
                &self.routes[destination],
                Change::Flushed,
                cx.now.steady,
                cx,
            );
        }
    }

    /// The receiver got a response that the capture cut or missed. Any aging route may have been in it.
    pub(crate) fn on_unknown_routes(&mut self) {
        self.receiver.database_timer = None;
    }

    /// The receiver has given up on the sender, and so on its routes (RFC 2091 section 6.3).
    pub(crate) fn on_give_up(&mut self, when: Timestamp, cx: &mut Context<'_>) {
        self.run_database_timer(when, cx);
        self.receiver.generation.0 += 1;
        self.hold_down_older(Change::Abandoned, when, cx);
    }

    /// The receiver has restarted, and lost the routes that it had been sent before this frame.
    pub(crate) fn on_restart(&mut self, before: FrameId, cx: &mut Context<'_>) {
        for destination in self.take_to_sweep() {
            let route = &mut self.routes[destination];
            if route.is_reachable() && route.frame < before {
                route.status = Status::Absent;
                self.receiver
                    .note_change(destination, route, Change::Forgotten, cx.now.steady, cx);
            } else if route.is_reachable() {
                self.keep_to_sweep(destination);
            }
        }
    }

    pub(crate) fn run_database_timer(&mut self, now: Timestamp, cx: &mut Context<'_>) {
        if let Some(due) = self.receiver.database_timer.filter(|&due| due <= now) {
            self.receiver.database_timer = None;
            let expired = self.hold_down_older(Change::Expired, due, cx);
            cx.emit(Fact::DatabaseTimerRanOut(expired));
        }
    }

    /// Runs plain RIP's timeout on every route, and returns those that it ends.
    pub(crate) fn expire_temporary(&mut self, cx: &mut Context<'_>) -> Vec<Expired> {
        let mut expired = Vec::new();
        for destination in self.take_to_sweep() {
            let route = &mut self.routes[destination];
            let Status::Reachable { advertised } = route.status else {
                continue;
            };
            self.receiver.run_timers(destination, route, cx);
            if route.is_reachable() {
                self.keep_to_sweep(destination);
            } else {
                expired.push(Expired {
                    destination,
                    frame: route.frame,
                    advertised,
                    was_sent_to_all: route.was_sent_to_all,
                });
            }
        }
        expired
    }

    pub(crate) fn has_reachable(&mut self) -> bool {
        while self
            .to_sweep
            .last()
            .is_some_and(|&destination| !self.routes[destination].is_reachable())
        {
            if let Some(destination) = self.to_sweep.pop() {
                self.routes[destination].is_to_sweep = false;
            }
        }
        !self.to_sweep.is_empty()
    }

    /// The sender's last word on a destination, whether or not the receiver could use it.
    pub(crate) fn last_advertised(&self, destination: DestinationId) -> Option<Metric> {
        Some(self.routes.get(destination)?.attributes.metric())
    }

    pub(crate) fn run_all_timers(&mut self, cx: &mut Context<'_>) {
        self.routes
            .for_each_mut(|destination, route| self.receiver.run_timers(destination, route, cx));
    }

    pub(crate) fn is_usable(&self, advertised: Metric) -> bool {
        self.receiver.is_usable(advertised)
    }

    /// Every reachable route, and some that were. Those that stay must be listed again.
    fn take_to_sweep(&mut self) -> Vec<DestinationId> {
        for &destination in &self.to_sweep {
            self.routes[destination].is_to_sweep = false;
        }
        std::mem::take(&mut self.to_sweep)
    }

    fn keep_to_sweep(&mut self, destination: DestinationId) {
        self.routes[destination].is_to_sweep = true;
        self.to_sweep.push(destination);
    }

    /// Starts hold-down on the reachable routes of earlier generations, and returns them.
    fn hold_down_older(
        &mut self,
        change: Change,
        when: Timestamp,
        cx: &mut Context<'_>,
    ) -> Vec<DestinationId> {
        let mut older = Vec::new();
        for destination in self.take_to_sweep() {
            let route = &mut self.routes[destination];
            if route.is_reachable() && route.generation < self.receiver.generation {
                route.status = Status::HoldDown { since: when };
                route.removed_by = match change {
                    Change::Omitted => Some(RemovedBy::Update(cx.now.frame)),
                    Change::Expired => self.latest_flush.map(RemovedBy::Flush),
                    _ => None,
                };
                self.receiver
                    .note_change(destination, route, change, when, cx);
                older.push(destination);
            } else if route.is_reachable() {
                self.keep_to_sweep(destination);
            }
        }
        older
    }
}
