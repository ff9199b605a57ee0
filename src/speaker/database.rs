//! A router's routing database (RFC 2091 section 3, RFC 1582 section 2.6).

use std::collections::BTreeMap;

use super::pdu::Route;
use super::target::Target;
use super::timer::{Millis, Timers};
use crate::wire::Metric;

/// Counts up each time what the peer should be told about a route changes (RFC 2091 appendix A).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RouteNumber(u64);

#[derive(Clone, Copy)]
struct Learned {
    metric: Metric,
    /// `None` while it is permanent.
    expires: Option<Millis>,
}

/// The router's own route and its peer's are both kept, so that either can replace the other.
#[derive(Default)]
struct Entry {
    local: Option<Metric>,
    learned: Option<Learned>,
    /// Runs while there is no route at all.
    hold_down_ends: Option<Millis>,
    number: RouteNumber,
}

impl Entry {
    /// Split horizon with poisoned reverse: only a best route that is not the peer's is offered.
    fn advertised(&self) -> Metric {
        let through_peer = self
            .learned
            .map_or(Metric::INFINITY, |learned| learned.metric.one_hop_further());
        self.local
            .filter(|&local| local <= through_peer)
            .unwrap_or(Metric::INFINITY)
    }
}

/// What a speaker does with its peer's routes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Import {
    All,
    /// It acknowledges them and keeps none, so it never names them in a response.
    Nothing,
}

pub(crate) struct Database {
    timers: Timers,
    import: Import,
    entries: BTreeMap<Target, Entry>,
    by_number: BTreeMap<RouteNumber, Target>,
    newest: RouteNumber,
    /// No route expires before this.
    next_expiry: Option<Millis>,
}

impl Database {
    pub(super) fn new(timers: Timers, import: Import) -> Self {
        Self {
            timers,
            import,
            entries: BTreeMap::new(),
            by_number: BTreeMap::new(),
            newest: RouteNumber::default(),
            next_expiry: None,
        }
    }

    pub(crate) fn newest(&self) -> RouteNumber {
        self.newest
    }

    pub(crate) fn next_expiry(&self) -> Option<Millis> {
        self.next_expiry
    }

    /// What the peer should be told, oldest change first.
    pub(crate) fn changed_after(
        &self,
        number: RouteNumber,
    ) -> impl Iterator<Item = (RouteNumber, Route)> {
        let later = self.by_number.range(RouteNumber(number.0 + 1)..);
        later.map(|(&number, &target)| (number, (target, self.entries[&target].advertised())))
    }

    /// What the peer should be told about one destination.
    pub(crate) fn advertised(&self, target: Target) -> Metric {
        self.entries
            .get(&target)
            .map_or(Metric::INFINITY, Entry::advertised)
    }

    pub(crate) fn is_current(&self, number: RouteNumber) -> bool {
        self.by_number.contains_key(&number)
    }

    pub(crate) fn local(&self) -> impl Iterator<Item = Route> {
        self.entries
            .iter()
            .filter_map(|(&target, entry)| Some((target, entry.local?)))
    }

    fn learned(&self) -> impl Iterator<Item = Route> {
        self.entries
            .iter()
            .filter_map(|(&target, entry)| Some((target, entry.learned?.metric)))
    }

    /// The learned routes that are not aging.
    pub(crate) fn permanent(&self) -> impl Iterator<Item = Route> {
        self.entries.iter().filter_map(|(&target, entry)| {
            let learned = entry.learned?;
            learned
                .expires
                .is_none()
                .then_some((target, learned.metric))
        })
    }

    /// A change on another interface.
    pub(crate) fn set_local(&mut self, target: Target, metric: Option<Metric>, now: Millis) {
        self.change(target, now, |entry| entry.local = metric);
    }

    pub(crate) fn learn(&mut self, (target, metric): Route, now: Millis) {
        if self.import == Import::Nothing {
            return;
        }
        self.change(target, now, |entry| {
            entry.learned = metric.is_reachable().then_some(Learned {
                metric,
                expires: None,
            })
        });
    }

    /// Withdraws the peer's routes, except those for which `is_kept` is true.
    pub(crate) fn unlearn(&mut self, is_kept: impl Fn(Target) -> bool, now: Millis) {
        let lost: Vec<_> = self
            .learned()
            .filter(|&(target, _)| !is_kept(target))
            .collect();
        lost.into_iter()
            .for_each(|(target, _)| self.learn((target, Metric::INFINITY), now));
    }

    /// Starts the database timer on all the peer's routes.
    pub(crate) fn start_aging(&mut self, now: Millis) {
        self.set_expiry(Some(now + self.timers.database));
    }

    pub(crate) fn make_permanent(&mut self) {
        self.set_expiry(None);
    }

    fn set_expiry(&mut self, expires: Option<Millis>) {
        self.entries
            .values_mut()
            .filter_map(|entry| entry.learned.as_mut())
            .for_each(|learned| learned.expires = expires);
        self.next_expiry = expires;
    }

    pub(crate) fn is_aging(&self) -> bool {
        self.next_expiry.is_some()
            && self.entries.values().any(|entry| {
                entry
                    .learned
                    .is_some_and(|learned| learned.expires.is_some())
            })
    }

    pub(crate) fn run_database_timer(&mut self, now: Millis) {
        if self.next_expiry.is_some_and(|expiry| expiry <= now) {
            self.next_expiry = None;
            let is_aging = |entry: &Entry| {
                entry
                    .learned
                    .is_some_and(|learned| learned.expires.is_some())
            };
            let expired: Vec<_> = self
                .entries
                .iter()
                .filter(|(_, entry)| is_aging(entry))
                .map(|(&target, _)| target)
                .collect();
            expired
                .into_iter()
                .for_each(|target| self.learn((target, Metric::INFINITY), now));
        }
    }

    pub(super) fn has_ended_hold_down(&self, now: Millis) -> bool {
        self.entries
            .values()
            .any(|entry| entry.hold_down_ends.is_some_and(|end| end <= now))
    }

    /// Only for when the peer is up to date (RFC 2091 section 6.2).
    pub(crate) fn delete_held_down(&mut self, now: Millis) {
        self.entries.retain(|_, entry| {
            let has_ended = entry.hold_down_ends.is_some_and(|end| end <= now);
            if has_ended {
                self.by_number.remove(&entry.number);
            }
            !has_ended
        });
    }

    fn change(&mut self, target: Target, now: Millis, change: impl FnOnce(&mut Entry)) {
        let before = self.entries.get(&target).map(Entry::advertised);
        let entry = self.entries.entry(target).or_default();
        change(entry);
        let is_unreachable = entry.local.is_none() && entry.learned.is_none();
        // A hold-down that is running is not restarted.
        entry.hold_down_ends =
            is_unreachable.then(|| entry.hold_down_ends.unwrap_or(now + self.timers.hold_down));
        if before.is_none() && is_unreachable {
            self.entries.remove(&target);
        } else if before != Some(entry.advertised()) {
            self.by_number.remove(&entry.number);
            self.newest.0 += 1;
            entry.number = self.newest;
            self.by_number.insert(entry.number, target);
        }
    }
}
