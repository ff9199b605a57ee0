//! Finds the streams whose routes show that they have one sender.
//!
//! Equal routes are not enough, since two sites may have been given one prefix by mistake. The
//! routes must also have changed together, or one link must pass on what the other was told.

use foldhash::HashMap;

use crate::capture::Span;
use crate::limits;
use crate::session::{DestinationId, LinkId, Offer, Stream, StreamId, Tracker};
use crate::wire::{Metric, Protocol};

/// What one stream's routes say about its sender.
#[derive(Default)]
struct Profile {
    /// The destinations that nobody in the capture has offered at a lower metric, in ascending order.
    own: Vec<DestinationId>,
    /// The first of `own` that is still reachable.
    first_reachable: Option<DestinationId>,
    /// A route that it has offered, and that its own link had offered to it more cheaply.
    returned: Option<(DestinationId, Metric)>,
    /// A route that it has offered, and must have learned on another link.
    relayed: Option<(DestinationId, Metric)>,
    /// A hash of the routes that its own link does not explain. It stays the same if all their metrics are raised alike.
    unexplained: Option<u64>,
    /// A hash of the table that the sender must have, given what it offers and hears on this link.
    table: u64,
}

/// Streams with equal keys are compared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    /// The first of its own routes, or the first that is still reachable.
    Own(DestinationId),
    /// This finds a backup link on which the sender raises its metrics.
    Unexplained(u64),
    /// This finds a hub that has no route of its own.
    Table(u64),
}

/// The best metric that a link offers for a destination, and the best that it ever has.
#[derive(Clone, Copy)]
struct Best {
    now: Metric,
    ever: Metric,
}

impl Best {
    const NONE: Self = Self {
        now: Metric::INFINITY,
        ever: Metric::INFINITY,
    };

    fn with(self, offer: Offer) -> Self {
        Self {
            now: self.now.min(offer.metric),
            ever: self.ever.min(offer.lowest),
        }
    }
}

/// What is offered on a link of plain RIP.
#[derive(Default)]
struct Heard {
    metrics: HashMap<DestinationId, Best>,
    table: u64,
}

pub(super) struct Likeness<'t> {
    tracker: &'t Tracker,
    profiles: HashMap<StreamId, Profile>,
    plain: HashMap<(LinkId, Protocol), Heard>,
}

impl<'t> Likeness<'t> {
    pub(super) fn new(tracker: &'t Tracker, streams: &[StreamId]) -> Self {
        let mut likeness = Self {
            tracker,
            profiles: HashMap::default(),
            plain: HashMap::default(),
        };
        let mut lowest = vec![Metric::INFINITY; tracker.destination_count()];
        for &id in streams {
            for offer in tracker.stream(id).offers() {
                let metric = &mut lowest[offer.destination.index()];
                *metric = offer.lowest.min(*metric);
            }
            likeness.hear_plain(id);
        }
        for heard in likeness.plain.values_mut() {
            let metrics = heard.metrics.iter();
            heard.table = table_hash(metrics.map(|(&destination, best)| (destination, best.now)));
        }
        for &id in streams {
            let profile = likeness.profile(id, &lowest);
            likeness.profiles.insert(id, profile);
        }
        likeness
    }

    /// Whether each stream has routes of its own, and they have none in common.
    pub(super) fn are_unlike(&self, one: StreamId, other: StreamId) -> bool {
        let mut own = [one, other].map(|id| &self.profiles[&id].own);
        own.sort_by_key(|own| own.len());
        let [fewer, more] = own;
        self.tracker.protocol(one) == self.tracker.protocol(other)
            && !fewer.is_empty()
            && fewer.iter().all(|route| more.binary_search(route).is_err())
    }

    /// The sets of streams that have one sender. Streams to which `router` gives one number are known to.
    pub(super) fn sets(&self, router: impl Fn(StreamId) -> u32) -> Vec<Vec<StreamId>> {
        let mut keyed = Vec::new();
        for (&id, profile) in &self.profiles {
            let first = profile.own.first().copied();
            let own = first.into_iter().chain(profile.first_reachable);
            keyed.extend(own.map(|destination| (Key::Own(destination), id)));
            keyed.extend(profile.unexplained.map(|hash| (Key::Unexplained(hash), id)));
            keyed.extend((profile.table != 0).then_some((Key::Table(profile.table), id)));
        }
        keyed.sort_unstable();
        keyed.dedup();
        let mut sets = Vec::new();
        for run in keyed.chunk_by(|one, other| one.0 == other.0) {
            let (key, first) = run[0];
            if run.iter().all(|&(_, id)| router(id) == router(first)) {
                continue;
            }
            let streams: Vec<_> = run.iter().map(|&(_, id)| id).collect();
            match key {
                Key::Own(_) => sets.extend(self.with_same_routes(&streams)),
                Key::Unexplained(_) if self.passes_on(&streams, |own| own.returned) => {
                    sets.push(streams)
                }
                Key::Table(_) if self.passes_on(&streams, |own| own.relayed) => sets.push(streams),
                Key::Unexplained(_) | Key::Table(_) => {}
            }
        }
        sets
    }

    fn with_same_routes(&self, streams: &[StreamId]) -> Vec<Vec<StreamId>> {
        let mut sets: Vec<Vec<StreamId>> = Vec::new();
        for &id in streams {
            let is_alike =
                |set: &Vec<_>| self.has_all_of(set[0], id) && self.has_all_of(id, set[0]);
            match sets.iter().position(is_alike) {
                Some(position) => sets[position].push(id),
                None if sets.len() < limits::STREAMS_COMPARED => sets.push(vec![id]),
                None => {}
            }
        }
        for set in &mut sets {
            if !self.passes_on(set, |own| own.relayed) && !self.passes_on(set, |own| own.returned) {
                let first = set[0];
                set.retain(|&id| id == first || self.have_changed_together(first, id));
            }
        }
        sets.retain(|set| set.len() > 1);
        sets
    }

    /// Whether a stream says what the `other` does of most of that one's own routes, and has had no chance to for the rest.
    fn has_all_of(&self, id: StreamId, other: StreamId) -> bool {
        let (stream, model) = (self.tracker.stream(id), self.tracker.stream(other));
        let (mut same, mut behind) = (0, 0);
        for offer in self.own_offers(other) {
            let echo = stream.offer(offer.destination);
            let was_before_capture = echo.is_none()
                && !stream.has_shown_table()
                && !is_change(model, &offer, self.tracker.timers().propagation());
            let is_late = |stream: &Stream, change: &Offer| {
                stream.has_overdue()
                    || stream.latest().steady - change.since < self.tracker.timers().propagation()
            };
            let is_over = |stream: &Stream, change: &Offer| {
                stream.latest().frame < change.withdrawn_in.unwrap_or(change.frame)
            };
            match echo {
                Some(echo) if echo.metric == offer.metric => same += 1,
                None if !offer.is_reachable() || was_before_capture => {}
                // A link that is lost keeps the routes as they were.
                Some(echo) if is_over(stream, &offer) || is_over(model, &echo) => same += 1,
                None if is_over(stream, &offer) => {}
                Some(echo) if echo.frame > offer.frame && is_late(model, &echo) => behind += 1,
                _ if is_late(stream, &offer) => behind += 1,
                _ => return false,
            }
        }
        same > behind
    }

    fn have_changed_together(&self, one: StreamId, other: StreamId) -> bool {
        let [one_stream, other_stream] = [one, other].map(|id| self.tracker.stream(id));
        let together = self.tracker.timers().propagation();
        self.own_offers(one).any(|offer| {
            other_stream.offer(offer.destination).is_some_and(|echo| {
                echo.metric == offer.metric
                    && (echo.since - offer.since).abs() < together
                    && is_change(one_stream, &offer, together)
                    && is_change(other_stream, &echo, together)
            })
        })
    }

    /// Whether one of the streams offers a route that was offered more cheaply on the link of another.
    fn passes_on(
        &self,
        streams: &[StreamId],
        route: fn(&Profile) -> Option<(DestinationId, Metric)>,
    ) -> bool {
        let routes = streams
            .iter()
            .filter_map(|&id| Some((id, route(&self.profiles[&id])?)));
        routes
            .take(limits::STREAMS_COMPARED)
            .any(|(id, (destination, metric))| {
                let mut others = streams.iter().filter(|&&other| other != id);
                others.any(|&other| self.hearing(other)(destination).ever < metric)
            })
    }

    fn own_offers(&self, id: StreamId) -> impl Iterator<Item = Offer> {
        let stream = self.tracker.stream(id);
        let own = self.profiles[&id].own.iter();
        own.filter_map(|&destination| stream.offer(destination))
    }

    fn segment(&self, id: StreamId) -> Option<(LinkId, Protocol)> {
        let tracker = self.tracker;
        tracker.stream(id).plain()?;
        Some((tracker.main_view(tracker.link_of(id)), tracker.protocol(id)))
    }

    fn hear_plain(&mut self, id: StreamId) {
        let Some(segment) = self.segment(id) else {
            return;
        };
        let metrics = &mut self.plain.entry(segment).or_default().metrics;
        for offer in self.tracker.stream(id).offers() {
            let best = metrics.entry(offer.destination).or_insert(Best::NONE);
            *best = best.with(offer);
        }
    }

    /// Gives what is offered to the stream's sender on that link.
    fn hearing(&self, id: StreamId) -> impl Fn(DestinationId) -> Best {
        let plain = self.segment(id).map(|segment| &self.plain[&segment]);
        let reverse = self.tracker.reverse(id);
        let reverse = reverse.filter(|reverse| reverse.first_update.is_some());
        move |destination| {
            let best = match (plain, reverse) {
                (Some(heard), _) => heard.metrics.get(&destination).copied(),
                (None, Some(reverse)) => reverse
                    .offer(destination)
                    .map(|offer| Best::NONE.with(offer)),
                (None, None) => None,
            };
            best.unwrap_or(Best::NONE)
        }
    }

    fn profile(&self, id: StreamId, lowest: &[Metric]) -> Profile {
        let table = match self.segment(id) {
            Some(segment) => self.plain[&segment].table,
            None => {
                let heard = self
                    .tracker
                    .reverse(id)
                    .into_iter()
                    .flat_map(Stream::offers);
                table_hash(heard.map(|offer| (offer.destination, offer.metric)))
            }
        };
        let mut profile = Profile {
            table,
            ..Profile::default()
        };
        let hearing = self.hearing(id);
        let (mut destinations, mut metrics, mut least) = (0_u64, 0_u64, Metric::INFINITY);
        for offer in self.tracker.stream(id).offers() {
            let Offer {
                destination,
                metric,
                ..
            } = offer;
            if !offer.lowest.is_reachable() {
                continue;
            }
            let heard = hearing(destination);
            let is_own = offer.lowest == lowest[destination.index()];
            if is_own {
                profile.own.push(destination);
            } else if heard.ever < offer.lowest {
                profile.returned = Some((destination, offer.lowest));
            } else {
                profile.relayed = Some((destination, offer.lowest));
            }
            if !offer.is_reachable() || heard.now < metric {
                continue;
            }
            if is_own
                && profile
                    .first_reachable
                    .is_none_or(|first| destination < first)
            {
                profile.first_reachable = Some(destination);
            }
            let table = profile.table.wrapping_add(route_hash(destination, metric));
            profile.table =
                table.wrapping_sub(route_hash(destination, heard.now.one_hop_further()));
            destinations = destinations.wrapping_add(hash(destination));
            metrics = metrics.wrapping_add(route_hash(destination, metric));
            least = least.min(metric);
        }
        let offset = destinations.wrapping_mul(u64::from(least.0));
        profile.unexplained = least.is_reachable().then(|| metrics.wrapping_sub(offset));
        profile.own.sort_unstable();
        profile
    }
}

/// Whether an offer is news, and no part of a whole table that took up to `transfer` to send.
pub(super) fn is_change(stream: &Stream, offer: &Offer, transfer: Span) -> bool {
    let is_after_table = |began| offer.since - began > transfer;
    offer.withdrawn_in.is_some()
        || (stream.plain().is_none() && stream.table_began_at().is_none_or(is_after_table))
}

fn hash(destination: DestinationId) -> u64 {
    let mixed = (destination.index() as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

/// The hash of a set of routes is the sum of these, so their order does not matter. An unreachable route adds nothing.
fn route_hash(destination: DestinationId, metric: Metric) -> u64 {
    if metric.is_reachable() {
        hash(destination).wrapping_mul(u64::from(metric.0) + 1)
    } else {
        0
    }
}

/// The hash of the table of a router that hears these routes.
fn table_hash(heard: impl Iterator<Item = (DestinationId, Metric)>) -> u64 {
    heard
        .map(|(destination, metric)| route_hash(destination, metric.one_hop_further()))
        .fold(0, u64::wrapping_add)
}
