//! What a receiver does to one route, when a response has it or its timer runs out.

use super::route::{Generation, Held, Lifetime, RemovedBy, Status};
use crate::capture::{FrameId, Timestamp};
use crate::session::{
    Change, Context, DestinationId, Fact, MetricChange, RouteChange, RouteEntry, RouteState,
};
use crate::wire::{Metric, Protocol};

/// What all the routes of one table have in common.
#[derive(Clone)]
pub(super) struct Receiver {
    /// The lowest metric that the receiver cannot use.
    unusable: Metric,
    lifetime: Lifetime,
    pub generation: Generation,
    /// When the routes from before the latest flush expire.
    pub database_timer: Option<Timestamp>,
    /// RFC 1724's count: routes added, changed or lost.
    pub changes: u64,
}

/// What is the same for all the routes of one response.
#[derive(Clone, Copy)]
pub(super) struct Heard {
    frame: FrameId,
    time: Timestamp,
    /// It is a plain multicast or broadcast.
    is_update_to_all: bool,
}

impl Receiver {
    pub(super) fn new(protocol: Protocol, lifetime: Lifetime) -> Self {
        // An IP receiver adds its own cost, of 1 at least (RFC 2453 section 3.9.2). IPX counts the hop as it sends.
        let own_cost = u8::from(!protocol.is_ipx());
        Self {
            unusable: Metric(Metric::INFINITY.0 - own_cost),
            lifetime,
            generation: Generation::default(),
            database_timer: None,
            changes: 0,
        }
    }

    pub(super) fn hearing(&self, cx: &Context<'_>) -> Heard {
        Heard {
            frame: cx.now.frame,
            time: cx.now.steady,
            is_update_to_all: self.lifetime == Lifetime::Temporary && cx.now.is_to_all(),
        }
    }

    /// Returns the change in the route's metric, if there is one.
    #[inline(always)]
    pub(super) fn apply(
        &mut self,
        entry: &RouteEntry,
        route: &mut Held,
        heard: Heard,
        cx: &mut Context<'_>,
    ) -> Option<MetricChange> {
        self.run_timers(entry.destination, route, cx);
        let after = entry.attributes.metric();
        let before = route.metric();
        let metrics = (before != after).then(|| MetricChange {
            destination: entry.destination,
            before,
            after,
            withdrawn_in: route.withdrawn_in(),
            since: route.since(),
            lowest: route.lowest,
        });
        let was_reachable = route.is_reachable();
        let is_usable = self.is_usable(after);
        let change = match (was_reachable, is_usable) {
            (true, true) if route.attributes != entry.attributes => Some(Change::Changed),
            (true, true) => self.is_aging(route).then_some(Change::Renewed),
            (true, false) => Some(Change::Withdrawn),
            (false, true) => Some(Change::Added),
            (false, false) => None,
        };
        // A hold-down that is running is not restarted (RFC 2091 section 6.2).
        if is_usable {
            route.status = Status::Reachable {
                advertised: heard.time,
            };
        } else if was_reachable {
            route.status = Status::HoldDown { since: heard.time };
            route.removed_by = Some(RemovedBy::Update(heard.frame));
        }
        route.was_sent_to_all = heard.is_update_to_all | (route.was_sent_to_all & was_reachable);
        route.is_unusable = !is_usable;
        route.lowest = route.lowest.min(after);
        route.attributes = entry.attributes;
        route.frame = heard.frame;
        route.generation = self.generation;
        if let Some(change) = change {
            self.note_change(entry.destination, route, change, heard.time, cx);
        }
        metrics
    }

    pub(super) fn is_temporary(&self) -> bool {
        self.lifetime == Lifetime::Temporary
    }

    /// Runs plain RIP's timeout and the hold-down timer on one route.
    #[inline(always)]
    pub(super) fn run_timers(
        &mut self,
        destination: DestinationId,
        route: &mut Held,
        cx: &mut Context<'_>,
    ) {
        if self.lifetime == Lifetime::Temporary
            && let Status::Reachable { advertised } = route.status
            && cx.since(advertised) >= cx.timers.database
        {
            let since = advertised + cx.timers.database;
            route.status = Status::HoldDown { since };
            route.removed_by = None;
            self.note_change(destination, route, Change::Expired, since, cx);
        }
        if let Status::HoldDown { since } = route.status
            && cx.since(since) >= cx.timers.hold_down
        {
            route.status = Status::Absent { since };
            let due = since + cx.timers.hold_down;
            self.note_change(destination, route, Change::Deleted, due, cx);
        }
    }

    pub(super) fn is_usable(&self, advertised: Metric) -> bool {
        advertised < self.unusable
    }

    fn is_aging(&self, route: &Held) -> bool {
        route.is_reachable() && self.database_timer.is_some() && route.generation < self.generation
    }

    /// The receiver cannot know whether its ack arrived, so it has no unconfirmed routes.
    pub(super) fn state(&self, route: &Held) -> Option<RouteState> {
        match route.status {
            Status::Absent { .. } => None,
            Status::HoldDown { .. } => Some(RouteState::HoldDown),
            Status::Reachable { .. } if self.lifetime == Lifetime::Temporary => {
                Some(RouteState::Temporary)
            }
            Status::Reachable { .. } if self.is_aging(route) => Some(RouteState::Aging),
            Status::Reachable { .. } => Some(RouteState::Permanent),
        }
    }

    /// Counts a change that has been made to `route`, and states it if the destination is watched.
    #[inline(always)]
    pub(super) fn note_change(
        &mut self,
        destination: DestinationId,
        route: &Held,
        change: Change,
        steady: Timestamp,
        cx: &mut Context<'_>,
    ) {
        let is_counted = !matches!(
            change,
            Change::Renewed
                | Change::Flushed
                | Change::CircuitDown
                | Change::Deleted
                | Change::Forgotten
        );
        self.changes += u64::from(is_counted);
        if cx.is_watched(destination) {
            self.state_change(destination, route, change, steady, cx);
        }
    }

    #[cold]
    fn state_change(
        &self,
        destination: DestinationId,
        route: &Held,
        change: Change,
        steady: Timestamp,
        cx: &mut Context<'_>,
    ) {
        let frame = match change {
            Change::Flushed | Change::Omitted => cx.now.frame,
            _ => route.frame,
        };
        cx.emit(Fact::RouteChanged(RouteChange {
            destination,
            change,
            metric: route.attributes.metric(),
            state: self.state(route),
            frame,
            steady,
        }));
    }
}
