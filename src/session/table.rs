//! What a stream's receiver must hold (RFC 2091 sections 3 and 6, RFC 1582 section 7.1, RFC 2453 section 3.8).
//!
//! Timers are run when the table is next looked at, with the time at which they were due.

use std::num::NonZeroU32;

use super::destinations::{DestinationId, Destinations, Index};
use super::event::Context;
use super::loops::Climbs;
use super::{Change, HeldRoute, Incident, RouteChange, RouteState, Stamp, Timers};
use crate::capture::{FrameNumber, Timestamp};
use crate::wire::{Attributes, Dialect, Metric};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RouteId(NonZeroU32);

impl RouteId {
    fn index(self) -> usize {
        self.0.get() as usize - 1
    }

    fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32))
    }
}

/// A route as one response had it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Carried {
    pub id: RouteId,
    pub attributes: Attributes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Standing {
    Absent,
    Reachable,
    HoldDown,
}

#[derive(Clone, Debug)]
pub(crate) struct Route {
    pub destination: DestinationId,
    /// As last advertised.
    pub attributes: Attributes,
    /// The frame that last advertised it; 0 if none has.
    pub frame: FrameNumber,
    /// The first sending of the response in that frame.
    pub carrier: FrameNumber,
    /// The frame from which it is owed. See [`Table::debt_of`].
    pub owed_from: FrameNumber,
    /// When it was last advertised, or when its hold-down began.
    since: Timestamp,
    standing: Standing,
    was_offered: bool,
    is_listed: bool,
}

#[derive(Clone)]
struct Aging {
    /// The flush's first sending, for the report.
    flush: Stamp,
    /// Routes advertised before this frame are aging.
    frame: FrameNumber,
    until: Timestamp,
}

#[derive(Clone, Default)]
pub(crate) struct Table {
    /// Nothing is removed, so that a `RouteId` stays good.
    routes: Vec<Route>,
    index: Index,
    /// Holds every reachable route, so that a sweep costs no more than the adverts before it.
    listed: Vec<RouteId>,
    aging: Option<Box<Aging>>,
    /// Whatever was owed from before this frame is settled.
    pub settled_before: FrameNumber,
    /// RFC 1724's count: routes added, changed or lost.
    pub changes: u64,
    pub climbs: Climbs,
}

impl Route {
    fn new(destination: DestinationId) -> Self {
        Self {
            destination,
            attributes: Attributes::new(Metric::INFINITY, 0),
            frame: FrameNumber(0),
            carrier: FrameNumber(0),
            owed_from: FrameNumber(0),
            since: Timestamp(0),
            standing: Standing::Absent,
            was_offered: false,
            is_listed: false,
        }
    }

    pub(crate) fn is_reachable(&self) -> bool {
        self.standing == Standing::Reachable
    }
}

impl Table {
    pub(crate) fn len(&self) -> usize {
        self.routes.len()
    }

    /// Gives each advert's destination a place in the table, and changes no route.
    pub(crate) fn place(
        &mut self,
        adverts: &[(DestinationId, Attributes)],
        carried: &mut Vec<Carried>,
    ) {
        carried.clear();
        carried.extend(adverts.iter().map(|&(destination, attributes)| {
            Carried {
                id: self
                    .find(destination)
                    .unwrap_or_else(|| self.add(destination)),
                attributes,
            }
        }));
    }

    fn add(&mut self, destination: DestinationId) -> RouteId {
        let id = RouteId::at(self.routes.len());
        self.routes.push(Route::new(destination));
        self.index.set(destination, id.0);
        id
    }

    pub(crate) fn route(&self, id: RouteId) -> &Route {
        &self.routes[id.index()]
    }

    pub(crate) fn route_mut(&mut self, id: RouteId) -> &mut Route {
        &mut self.routes[id.index()]
    }

    pub(crate) fn find(&self, destination: DestinationId) -> Option<RouteId> {
        self.index.get(destination).map(RouteId)
    }

    /// The frame from which a route has been owed, if it is.
    pub(crate) fn debt_of(&self, route: &Route) -> Option<FrameNumber> {
        (route.owed_from.0 > 0 && route.owed_from >= self.settled_before).then_some(route.owed_from)
    }

    /// Whether the sender has ever advertised it as reachable.
    pub(crate) fn was_offered(&self, id: RouteId) -> bool {
        self.route(id).was_offered
    }

    /// Applies one advert, as its receiver would.
    pub(crate) fn announce(&mut self, carried: Carried, cx: &mut Context<'_>) {
        let route = self.route_mut(carried.id);
        // Nearly every advert is for a reachable route that stays so, and that nobody watches.
        if route.is_reachable()
            && carried.attributes.metric.is_reachable()
            && cx.dialect != Dialect::Plain
            && cx.watch.is_none()
        {
            let has_changed = route.attributes != carried.attributes;
            (route.attributes, route.frame, route.since) =
                (carried.attributes, cx.now.frame, cx.now.steady);
            self.changes += u64::from(has_changed);
        } else {
            self.announce_any(carried, cx);
        }
    }

    fn announce_any(&mut self, Carried { id, attributes }: Carried, cx: &mut Context<'_>) {
        self.run_route_timers(id, cx);
        let was_aging = self.is_aging(self.route(id));
        let route = &mut self.routes[id.index()];
        let change = match (route.is_reachable(), attributes.metric.is_reachable()) {
            (true, true) => (route.attributes != attributes).then_some(Change::Changed),
            (false, true) => Some(Change::Added),
            (true, false) => Some(Change::Withdrawn),
            // A hold-down that is running is not restarted (RFC 2091 section 6.2).
            (false, false) => None,
        };
        (route.attributes, route.frame) = (attributes, cx.now.frame);
        if attributes.metric.is_reachable() {
            (route.standing, route.since, route.was_offered) =
                (Standing::Reachable, cx.now.steady, true);
            if !std::mem::replace(&mut route.is_listed, true) {
                self.listed.push(id);
            }
        } else if change.is_some() {
            (route.standing, route.since) = (Standing::HoldDown, cx.now.steady);
        }
        self.changes += u64::from(change.is_some());
        if let Some(change) = change.or(was_aging.then_some(Change::Renewed)) {
            self.tell(id, change, cx.now.steady, cx);
        }
    }

    /// Starts the database timer on every route, and deletes none (RFC 2091 section 6.1).
    pub(crate) fn flush(&mut self, is_resend: bool, cx: &mut Context<'_>) {
        let watched = cx.watch.and_then(|destination| self.find(destination));
        let watched =
            watched.filter(|&id| self.route(id).is_reachable() && !self.is_aging(self.route(id)));
        let flush = self
            .aging
            .as_ref()
            .filter(|_| is_resend)
            .map_or(cx.now, |aging| aging.flush);
        self.aging = Some(Box::new(Aging {
            flush,
            frame: cx.now.frame,
            until: cx.now.steady + cx.timers.database,
        }));
        if let Some(id) = watched {
            self.tell(id, Change::Flushed, cx.now.steady, cx);
        }
    }

    /// A response was not captured whole, so any aging route may have been in it.
    pub(crate) fn stop_aging(&mut self) {
        self.aging = None;
    }

    /// Runs the database timer, if it is due by `now`.
    pub(crate) fn advance(&mut self, now: Timestamp, cx: &mut Context<'_>) {
        if let Some(aging) = self.aging.take_if(|aging| aging.until <= now)
            && let Some((count, example)) =
                self.hold_down_before(aging.frame, Change::Expired, aging.until, cx)
        {
            cx.emit_at(
                aging.flush,
                Incident::RoutesExpired {
                    count,
                    example: cx.name(self.route(example)),
                },
            );
        }
    }

    /// Starts hold-down on the routes last advertised before a frame. Gives their number, and one of them.
    pub(crate) fn hold_down_before(
        &mut self,
        frame: FrameNumber,
        change: Change,
        when: Timestamp,
        cx: &mut Context<'_>,
    ) -> Option<(usize, RouteId)> {
        let mut lost = None;
        let mut listed = std::mem::take(&mut self.listed);
        listed.retain(|&id| {
            if self.route(id).is_reachable() && self.route(id).frame < frame {
                self.hold_down(id, change, when, cx);
                lost.get_or_insert((0, id)).0 += 1;
            }
            let route = self.route_mut(id);
            route.is_listed = route.is_reachable();
            route.is_listed
        });
        self.listed = listed;
        lost
    }

    fn hold_down(&mut self, id: RouteId, change: Change, when: Timestamp, cx: &mut Context<'_>) {
        let route = self.route_mut(id);
        (route.standing, route.since) = (Standing::HoldDown, when);
        self.changes += 1;
        self.tell(id, change, when, cx);
    }

    /// Plain RIP's timeout, and the end of hold-down.
    fn run_route_timers(&mut self, id: RouteId, cx: &mut Context<'_>) {
        let Timers {
            database,
            hold_down,
            ..
        } = *cx.timers;
        let route = self.route(id);
        if cx.dialect == Dialect::Plain && route.is_reachable() && cx.since(route.since) >= database
        {
            self.hold_down(id, Change::Expired, route.since + database, cx);
        }
        let route = self.route_mut(id);
        if route.standing == Standing::HoldDown && cx.since(route.since) >= hold_down {
            route.standing = Standing::Absent;
            self.tell(id, Change::Deleted, self.route(id).since + hold_down, cx);
        }
    }

    pub(crate) fn finish(&mut self, cx: &mut Context<'_>) {
        for index in 0..self.routes.len() {
            self.run_route_timers(RouteId::at(index), cx);
        }
    }

    fn is_aging(&self, route: &Route) -> bool {
        route.is_reachable()
            && self
                .aging
                .as_ref()
                .is_some_and(|aging| route.frame < aging.frame)
    }

    fn state(&self, route: &Route, dialect: Dialect) -> Option<RouteState> {
        Some(match route.standing {
            Standing::Absent => return None,
            Standing::HoldDown => RouteState::HoldDown,
            Standing::Reachable if dialect == Dialect::Plain => RouteState::Temporary,
            Standing::Reachable if self.is_aging(route) => RouteState::Aging,
            Standing::Reachable if self.debt_of(route).is_some() => RouteState::Unconfirmed,
            Standing::Reachable => RouteState::Permanent,
        })
    }

    fn tell(&self, id: RouteId, change: Change, steady: Timestamp, cx: &mut Context<'_>) {
        if cx.watch == Some(self.route(id).destination) {
            let route = self.route(id);
            let frame = if matches!(change, Change::Flushed | Change::Omitted) {
                cx.now.frame
            } else {
                route.frame
            };
            // Its ack cannot have come yet, so "unconfirmed" would say nothing here.
            let state = self.state(route, cx.dialect);
            let state = state.map(|state| {
                if state == RouteState::Unconfirmed {
                    RouteState::Permanent
                } else {
                    state
                }
            });
            cx.emit(Incident::RouteChanged(RouteChange {
                change,
                metric: route.attributes.metric,
                state,
                frame,
                steady,
            }));
        }
    }

    /// In the order in which they were first advertised. Call [`Table::finish`] first.
    pub(crate) fn held<'a>(
        &'a self,
        dialect: Dialect,
        destinations: &'a Destinations,
    ) -> impl Iterator<Item = HeldRoute<'a>> {
        self.routes.iter().filter_map(move |route| {
            let (destination, state) = (
                destinations.get(route.destination),
                self.state(route, dialect)?,
            );
            Some(HeldRoute {
                destination,
                metric: route.attributes.metric,
                state,
                frame: route.frame,
            })
        })
    }
}
