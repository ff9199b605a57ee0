//! The routes that a receiver holds from one sender (RFC 2091 sections 3 and 6, RFC 1582 section 7.1,
//! RFC 2453 section 3.8).
//!
//! A timer is run when its route is next looked at, with the time at which it was due.

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use crate::capture::{FrameNumber, Timestamp};
use crate::session::content::{Content, DestinationId, RouteEntry};
use crate::session::context::Context;
use crate::session::event::{Change, Expired, Fact, MetricChange, RouteChange, RouteState};
use crate::wire::{Attributes, Metric, Protocol};

/// RFC 2091 section 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lifetime {
    /// Learned from a periodic response, and kept for the database timer.
    Temporary,
    /// Learned on a demand circuit, and kept until it is withdrawn.
    Permanent,
}

/// A route as the table's readers see it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HeldRoute<D> {
    pub destination: D,
    /// As last advertised.
    pub metric: Metric,
    pub state: RouteState,
    /// The frame that last advertised it.
    pub frame: FrameNumber,
}

/// How the sender last took a route away. If that response was lost, the receiver still has the route.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Removal {
    /// The route, as unconfirmed.
    pub route: HeldRoute<DestinationId>,
    pub frame: FrameNumber,
    pub is_by_flush: bool,
}

/// The response that made a reachable route unreachable.
#[derive(Clone, Copy, Debug)]
enum RemovedBy {
    Update(FrameNumber),
    Flush(FrameNumber),
}

/// Counts the flushes, or the whole RFC 1582 updates. Each puts in doubt the routes from before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Generation(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Reachable {
        advertised: Timestamp,
    },
    HoldDown {
        since: Timestamp,
    },
    /// Deleted, or only ever advertised as unreachable.
    Absent,
}

#[derive(Clone, Copy, Debug)]
struct Route {
    /// These three are as of the latest response that had it.
    attributes: Attributes,
    frame: FrameNumber,
    generation: Generation,
    status: Status,
    removed_by: Option<RemovedBy>,
    /// Since it last became reachable.
    was_sent_to_all: bool,
    /// Whether it is in the table's `to_sweep`.
    is_to_sweep: bool,
}

#[derive(Clone)]
pub(crate) struct Table {
    protocol: Protocol,
    lifetime: Lifetime,
    routes: IndexMap<DestinationId, Route, RandomState>,
    /// Has every reachable route, so that a sweep need not visit all that were ever deleted.
    to_sweep: Vec<DestinationId>,
    /// The watched routes that have been advertised since the last flush.
    watched: Option<Box<IndexSet<DestinationId, RandomState>>>,
    generation: Generation,
    /// When the routes from before the latest flush expire.
    database_timer: Option<Timestamp>,
    latest_flush: Option<FrameNumber>,
    /// RFC 1724's count: routes added, changed or lost.
    changes: u64,
}

impl Route {
    fn is_reachable(&self) -> bool {
        matches!(self.status, Status::Reachable { .. })
    }

    fn removal(&self, destination: DestinationId) -> Option<Removal> {
        let removed_by = self.removed_by?;
        let (RemovedBy::Update(frame) | RemovedBy::Flush(frame)) = removed_by;
        Some(Removal {
            route: HeldRoute {
                destination,
                metric: self.attributes.metric,
                state: RouteState::Unconfirmed,
                frame: self.frame,
            },
            frame,
            is_by_flush: matches!(removed_by, RemovedBy::Flush(_)),
        })
    }

    fn withdrawn_in(&self) -> Option<FrameNumber> {
        match self.removed_by? {
            RemovedBy::Update(frame) => Some(frame),
            RemovedBy::Flush(_) => None,
        }
    }

    fn metric(&self) -> Metric {
        if self.is_reachable() {
            self.attributes.metric
        } else {
            Metric::INFINITY
        }
    }
}

impl Table {
    pub(crate) fn new(protocol: Protocol, lifetime: Lifetime) -> Self {
        Self {
            protocol,
            lifetime,
            routes: IndexMap::default(),
            to_sweep: Vec::new(),
            watched: None,
            generation: Generation::default(),
            database_timer: None,
            latest_flush: None,
            changes: 0,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.routes.len()
    }

    pub(crate) fn changes(&self) -> u64 {
        self.changes
    }

    pub(crate) fn get(&self, destination: DestinationId) -> Option<HeldRoute<DestinationId>> {
        let route = self.routes.get(&destination)?;
        Some(HeldRoute {
            destination,
            metric: route.attributes.metric,
            state: self.state(route)?,
            frame: route.frame,
        })
    }

    /// When a reachable route was last advertised.
    pub(crate) fn advertised_at(&self, destination: DestinationId) -> Option<Timestamp> {
        match self.routes.get(&destination)?.status {
            Status::Reachable { advertised } => Some(advertised),
            Status::HoldDown { .. } | Status::Absent => None,
        }
    }

    /// Every destination that has been advertised, in order, and its removal if it has had one.
    /// Call [`Table::run_all_timers`] first.
    pub(crate) fn all(&self) -> impl Iterator<Item = (DestinationId, Option<Removal>)> {
        self.routes
            .iter()
            .map(|(&destination, route)| (destination, route.removal(destination)))
    }

    /// Applies the routes of one response.
    pub(crate) fn on_response(&mut self, content: &Content, cx: &mut Context<'_>) {
        if self.routes.is_empty() {
            self.routes.reserve_exact(content.routes.len());
            self.to_sweep.reserve_exact(content.routes.len());
        }
        // Looked up together, the routes' cache misses overlap.
        let index_of = |entry: &RouteEntry| self.routes.get_index_of(&entry.destination);
        let indexes: Vec<_> = content.routes.iter().map(index_of).collect();
        let mut changes = Vec::new();
        for (&entry, index) in content.routes.iter().zip(indexes) {
            let before = self.apply(entry, index, cx);
            if before.metric() != entry.attributes.metric {
                if changes.is_empty() {
                    changes.reserve_exact(content.routes.len());
                }
                changes.push(MetricChange {
                    destination: entry.destination,
                    before: before.metric(),
                    withdrawn_in: before.withdrawn_in(),
                    after: entry.attributes.metric,
                });
            }
        }
        if !changes.is_empty() {
            cx.emit(Fact::MetricsChanged(changes));
        }
    }

    /// A whole RFC 1582 update withdraws what it leaves out (section 2.6).
    pub(crate) fn on_whole_update(&mut self, fragments: &[Content], cx: &mut Context<'_>) {
        self.generation.0 += 1;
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
        self.generation.0 += 1;
        self.database_timer = Some(cx.now.steady + cx.timers.database);
        self.latest_flush = Some(cx.now.frame);
        for destination in watched {
            self.note_change(destination, Change::Flushed, cx.now.steady, cx);
        }
    }

    /// The receiver got a response that the capture cut or missed. Any aging route may have been in it.
    pub(crate) fn on_unknown_routes(&mut self) {
        self.database_timer = None;
    }

    /// The receiver has given up on the sender, and so on its routes (RFC 2091 section 6.3).
    pub(crate) fn on_give_up(&mut self, when: Timestamp, cx: &mut Context<'_>) {
        self.run_database_timer(when, cx);
        self.generation.0 += 1;
        self.hold_down_older(Change::Abandoned, when, cx);
    }

    /// The receiver has restarted, and lost the routes that it had been sent before this frame.
    pub(crate) fn on_restart(&mut self, before: FrameNumber, cx: &mut Context<'_>) {
        for destination in self.take_to_sweep() {
            let route = &mut self.routes[&destination];
            if route.is_reachable() && route.frame < before {
                route.status = Status::Absent;
                self.note_change(destination, Change::Forgotten, cx.now.steady, cx);
            } else if route.is_reachable() {
                self.keep_to_sweep(destination);
            }
        }
    }

    pub(crate) fn run_database_timer(&mut self, now: Timestamp, cx: &mut Context<'_>) {
        if let Some(due) = self.database_timer.filter(|&due| due <= now) {
            self.database_timer = None;
            let expired = self.hold_down_older(Change::Expired, due, cx);
            cx.emit(Fact::DatabaseTimerRanOut(expired));
        }
    }

    /// Runs plain RIP's timeout on every route, and returns those that it ends.
    pub(crate) fn expire_temporary(&mut self, cx: &mut Context<'_>) -> Vec<Expired> {
        let mut expired = Vec::new();
        for destination in self.take_to_sweep() {
            let Some((index, _, &route)) = self.routes.get_full(&destination) else {
                continue;
            };
            let Status::Reachable { advertised } = route.status else {
                continue;
            };
            self.run_route_timers(index, cx);
            if self.routes[index].is_reachable() {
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
            .is_some_and(|destination| !self.routes[destination].is_reachable())
        {
            if let Some(destination) = self.to_sweep.pop() {
                self.routes[&destination].is_to_sweep = false;
            }
        }
        !self.to_sweep.is_empty()
    }

    /// The sender's last word on a destination, whether or not the receiver could use it.
    pub(crate) fn last_advertised(&self, destination: DestinationId) -> Option<Metric> {
        Some(self.routes.get(&destination)?.attributes.metric)
    }

    pub(crate) fn run_all_timers(&mut self, cx: &mut Context<'_>) {
        for index in 0..self.routes.len() {
            self.run_route_timers(index, cx);
        }
    }

    /// `index` is the route's, if the table had it. Returns the route as it was.
    fn apply(&mut self, entry: RouteEntry, index: Option<usize>, cx: &mut Context<'_>) -> Route {
        let mut route = Route {
            attributes: entry.attributes,
            frame: cx.now.frame,
            generation: self.generation,
            status: Status::Absent,
            removed_by: None,
            is_to_sweep: false,
            was_sent_to_all: self.lifetime == Lifetime::Temporary && cx.now.is_to_all(),
        };
        let index = self.make_current(entry.destination, index, route, cx);
        let before = self.routes[index];
        let is_reachable = self.is_usable(entry.attributes.metric);
        route.was_sent_to_all |= before.was_sent_to_all && before.is_reachable();
        let change = self.change_of(&before, entry);
        route.status = match before.status {
            _ if is_reachable => Status::Reachable {
                advertised: cx.now.steady,
            },
            Status::Reachable { .. } => Status::HoldDown {
                since: cx.now.steady,
            },
            // A hold-down that is running is not restarted (RFC 2091 section 6.2).
            unreachable => unreachable,
        };
        route.removed_by = match change {
            _ if is_reachable => None,
            Some(_) => Some(RemovedBy::Update(cx.now.frame)),
            None => before.removed_by,
        };
        route.is_to_sweep = before.is_to_sweep || is_reachable;
        self.routes[index] = route;
        if route.is_to_sweep && !before.is_to_sweep {
            self.to_sweep.push(entry.destination);
        }
        if let Some(change) = change {
            self.note_change(entry.destination, change, cx.now.steady, cx);
        }
        if cx.is_watched(entry.destination) {
            self.watched
                .get_or_insert_default()
                .insert(entry.destination);
        }
        before
    }

    /// Adds the route if it is new, and runs its timers. Returns its index.
    fn make_current(
        &mut self,
        destination: DestinationId,
        index: Option<usize>,
        route: Route,
        cx: &mut Context<'_>,
    ) -> usize {
        let index = index.unwrap_or_else(|| {
            let slot = self.routes.entry(destination);
            let index = slot.index();
            slot.or_insert(route);
            index
        });
        let status = self.routes[index].status;
        let has_timer =
            self.lifetime == Lifetime::Temporary || matches!(status, Status::HoldDown { .. });
        if has_timer {
            self.run_route_timers(index, cx);
        }
        index
    }

    fn change_of(&self, before: &Route, entry: RouteEntry) -> Option<Change> {
        let is_reachable = self.is_usable(entry.attributes.metric);
        match before.status {
            Status::Reachable { .. } if !is_reachable => Some(Change::Withdrawn),
            Status::Reachable { .. } if before.attributes != entry.attributes => {
                Some(Change::Changed)
            }
            Status::Reachable { .. } => self.is_aging(before).then_some(Change::Renewed),
            Status::HoldDown { .. } | Status::Absent => is_reachable.then_some(Change::Added),
        }
    }

    /// Every reachable route, and some that were. Those that stay must be listed again.
    fn take_to_sweep(&mut self) -> Vec<DestinationId> {
        for destination in &self.to_sweep {
            self.routes[destination].is_to_sweep = false;
        }
        std::mem::take(&mut self.to_sweep)
    }

    fn keep_to_sweep(&mut self, destination: DestinationId) {
        self.routes[&destination].is_to_sweep = true;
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
            let route = &mut self.routes[&destination];
            if route.is_reachable() && route.generation < self.generation {
                route.status = Status::HoldDown { since: when };
                route.removed_by = match change {
                    Change::Omitted => Some(RemovedBy::Update(cx.now.frame)),
                    Change::Expired => self.latest_flush.map(RemovedBy::Flush),
                    _ => None,
                };
                self.note_change(destination, change, when, cx);
                older.push(destination);
            } else if route.is_reachable() {
                self.keep_to_sweep(destination);
            }
        }
        older
    }

    /// Plain RIP's timeout, and the end of hold-down.
    fn run_route_timers(&mut self, index: usize, cx: &mut Context<'_>) {
        let Some((&destination, _)) = self.routes.get_index(index) else {
            return;
        };
        if let Status::Reachable { advertised } = self.routes[index].status
            && self.lifetime == Lifetime::Temporary
            && cx.since(advertised) >= cx.timers.database
        {
            let since = advertised + cx.timers.database;
            self.routes[index].status = Status::HoldDown { since };
            self.note_change(destination, Change::Expired, since, cx);
        }
        if let Status::HoldDown { since } = self.routes[index].status
            && cx.since(since) >= cx.timers.hold_down
        {
            self.routes[index].status = Status::Absent;
            self.note_change(
                destination,
                Change::Deleted,
                since + cx.timers.hold_down,
                cx,
            );
        }
    }

    /// An IP receiver adds its own cost, of 1 at least (RFC 2453 section 3.9.2). IPX counts the hop as it sends.
    pub(crate) fn is_usable(&self, advertised: Metric) -> bool {
        if self.protocol.is_ipx() {
            advertised.is_reachable()
        } else {
            advertised.one_hop_further().is_reachable()
        }
    }

    fn is_aging(&self, route: &Route) -> bool {
        route.is_reachable() && self.database_timer.is_some() && route.generation < self.generation
    }

    /// The receiver cannot know whether its ack arrived, so it has no unconfirmed routes.
    fn state(&self, route: &Route) -> Option<RouteState> {
        match route.status {
            Status::Absent => None,
            Status::HoldDown { .. } => Some(RouteState::HoldDown),
            Status::Reachable { .. } if self.lifetime == Lifetime::Temporary => {
                Some(RouteState::Temporary)
            }
            Status::Reachable { .. } if self.is_aging(route) => Some(RouteState::Aging),
            Status::Reachable { .. } => Some(RouteState::Permanent),
        }
    }

    fn note_change(
        &mut self,
        destination: DestinationId,
        change: Change,
        steady: Timestamp,
        cx: &mut Context<'_>,
    ) {
        if !matches!(
            change,
            Change::Renewed | Change::Flushed | Change::Deleted | Change::Forgotten
        ) {
            self.changes += 1;
        }
        if cx.is_watched(destination) {
            let route = &self.routes[&destination];
            let frame = match change {
                Change::Flushed | Change::Omitted => cx.now.frame,
                _ => route.frame,
            };
            cx.emit(Fact::RouteChanged(RouteChange {
                destination,
                change,
                metric: route.attributes.metric,
                state: self.state(route),
                frame,
                steady,
            }));
        }
    }
}
