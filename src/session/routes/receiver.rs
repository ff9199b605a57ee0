//! What a receiver does to one route, when a response has it or its timer runs out.

use super::route::{Generation, Held, Lifetime, RemovedBy, Status};
use crate::capture::Timestamp;
use crate::session::content::{DestinationId, RouteEntry};
use crate::session::context::Context;
use crate::session::event::{Change, Fact, MetricChange, RouteChange, RouteState};
use crate::wire::{Metric, Protocol};

/// What all the routes of one table have in common.
#[derive(Clone)]
pub(super) struct Receiver {
    protocol: Protocol,
    lifetime: Lifetime,
    pub generation: Generation,
    /// When the routes from before the latest flush expire.
    pub database_timer: Option<Timestamp>,
    /// RFC 1724's count: routes added, changed or lost.
    pub changes: u64,
}

impl Receiver {
    pub(super) fn new(protocol: Protocol, lifetime: Lifetime) -> Self {
        Self {
            protocol,
            lifetime,
            generation: Generation::default(),
            database_timer: None,
            changes: 0,
        }
    }

    /// Returns the change in the route's metric, if there is one.
    pub(super) fn apply(
        &mut self,
        entry: &RouteEntry,
        route: &mut Held,
        cx: &mut Context<'_>,
    ) -> Option<MetricChange> {
        self.run_timers(entry.destination, route, cx);
        let metrics = MetricChange {
            destination: entry.destination,
            before: route.metric(),
            withdrawn_in: route.withdrawn_in(),
            was_offered: route.was_offered,
            after: entry.attributes.metric(),
        };
        let change = self.change_of(route, entry);
        route.was_sent_to_all = self.lifetime == Lifetime::Temporary
            && (cx.now.is_to_all() || route.was_sent_to_all && route.is_reachable());
        // A hold-down that is running is not restarted (RFC 2091 section 6.2).
        route.is_unusable = !self.is_usable(entry.attributes.metric());
        if !route.is_unusable {
            route.status = Status::Reachable {
                advertised: cx.now.steady,
            };
        } else if route.is_reachable() {
            route.status = Status::HoldDown {
                since: cx.now.steady,
            };
            route.removed_by = Some(RemovedBy::Update(cx.now.frame));
        }
        route.was_offered |= metrics.after.is_reachable();
        route.attributes = entry.attributes;
        route.frame = cx.now.frame;
        route.generation = self.generation;
        if let Some(change) = change {
            self.note_change(entry.destination, route, change, cx.now.steady, cx);
        }
        (metrics.before != metrics.after).then_some(metrics)
    }

    /// Plain RIP's timeout, and the end of hold-down.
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
            route.status = Status::Absent;
            self.note_change(
                destination,
                route,
                Change::Deleted,
                since + cx.timers.hold_down,
                cx,
            );
        }
    }

    /// An IP receiver adds its own cost, of 1 at least (RFC 2453 section 3.9.2). IPX counts the hop as it sends.
    pub(super) fn is_usable(&self, advertised: Metric) -> bool {
        if self.protocol.is_ipx() {
            advertised.is_reachable()
        } else {
            advertised.one_hop_further().is_reachable()
        }
    }

    fn is_aging(&self, route: &Held) -> bool {
        route.is_reachable() && self.database_timer.is_some() && route.generation < self.generation
    }

    /// The receiver cannot know whether its ack arrived, so it has no unconfirmed routes.
    pub(super) fn state(&self, route: &Held) -> Option<RouteState> {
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

    fn change_of(&self, before: &Held, entry: &RouteEntry) -> Option<Change> {
        let is_reachable = self.is_usable(entry.attributes.metric());
        match before.status {
            Status::Reachable { .. } if !is_reachable => Some(Change::Withdrawn),
            Status::Reachable { .. } if before.attributes != entry.attributes => {
                Some(Change::Changed)
            }
            Status::Reachable { .. } => self.is_aging(before).then_some(Change::Renewed),
            Status::HoldDown { .. } | Status::Absent => is_reachable.then_some(Change::Added),
        }
    }

    /// `route` is as the change has left it.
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
            Change::Renewed | Change::Flushed | Change::Deleted | Change::Forgotten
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
