//! Who has a route, who lacks it, and since when. A router's filters, and links that were not captured, are not seen.

use std::cell::LazyCell;

use foldhash::{HashMap, HashSet};

use super::journal::{Entry, Journal, When};
use super::omissions::{is_too_far, left_out, withdrawal};
use super::origins::Origins;
use super::routers::{RouterId, Routers};
use super::standing::{
    Holding, Reason, Standing, after_withdrawing, down_since, former_origin, loss, when,
};
use crate::capture::Timestamp;
use crate::session::{Change, DestinationId, Offer, RouteState, StreamId, Tracker};
use crate::wire::{Protocol, Selection};

pub(crate) struct Reach<'a> {
    pub(super) routers: &'a Routers,
    pub(super) tracker: &'a Tracker,
    pub(super) origins: &'a Origins,
    pub(super) end: Timestamp,
    entries: HashMap<DestinationId, Vec<Entry>>,
    flushes: HashMap<(StreamId, DestinationId), When>,
    /// The routers that speak each protocol, or are spoken to in it.
    speakers: HashMap<Protocol, Vec<RouterId>>,
    /// The routers of which the capture has all that they were told in a protocol.
    pub(super) fully_seen: HashSet<(RouterId, Protocol)>,
}

impl<'a> Reach<'a> {
    /// `end` is the steady time at which the capture ends.
    pub(crate) fn new(
        routers: &'a Routers,
        origins: &'a Origins,
        tracker: &'a Tracker,
        journal: &Journal,
        end: Timestamp,
    ) -> Self {
        let mut speakers: HashMap<_, Vec<_>> = HashMap::default();
        let mut fully_seen = HashSet::default();
        for id in routers.ids() {
            let router = &routers[id];
            let mut protocols = Vec::new();
            for &stream in router.sent.iter().chain(&router.received) {
                let protocol = tracker.protocol(stream);
                protocols.extend((!protocols.contains(&protocol)).then_some(protocol));
            }
            for protocol in protocols {
                speakers.entry(protocol).or_default().push(id);
                let is_of_protocol = |&&stream: &&StreamId| tracker.protocol(stream) == protocol;
                let has_table = |&stream: &StreamId| tracker.stream(stream).has_shown_table();
                let is_two_way = |&stream: &StreamId| !tracker.is_one_way(stream);
                if router.received.iter().filter(is_of_protocol).all(has_table)
                    && router.sent.iter().filter(is_of_protocol).all(is_two_way)
                {
                    fully_seen.insert((id, protocol));
                }
            }
        }
        Self {
            routers,
            tracker,
            origins,
            end,
            entries: journal.by_destination(tracker),
            flushes: journal.flushes(),
            speakers,
            fully_seen,
        }
    }

    /// The selected destinations that were ever advertised as reachable, in order.
    pub(crate) fn destinations(&self, selection: &Selection) -> Vec<DestinationId> {
        let all = (0..self.tracker.destination_count()).map(DestinationId::after);
        let mut selected: Vec<_> = all
            .filter(|&id| selection.includes(self.tracker.destination(id)))
            .filter(|&id| !self.origins.streams_with(id).is_empty())
            .collect();
        selected.sort_unstable_by_key(|&id| self.tracker.destination(id));
        selected
    }

    /// The streams that await an answer from a peer whose address the capture never shows.
    pub(crate) fn to_unknown_peers(&self) -> Vec<StreamId> {
        let (routers, tracker) = (self.routers, self.tracker);
        let sent = routers.ids().flat_map(|router| &routers[router].sent);
        let is_to_unknown = |&id: &StreamId| {
            let stream = tracker.stream(id);
            stream.plain().is_none() && stream.is_broken() && routers.receiver(id).is_none()
        };
        sent.copied().filter(is_to_unknown).collect()
    }

    /// A stream that has had the destination, for its protocol and version.
    pub(crate) fn first_stream(&self, destination: DestinationId) -> StreamId {
        self.origins.streams_with(destination)[0]
    }

    /// The routers that originate a destination, the cheapest first.
    pub(crate) fn origins(&self, destination: DestinationId) -> Vec<RouterId> {
        let origins = self.origins.of_destination(destination).iter();
        origins.map(|origin| origin.router).collect()
    }

    /// The stream in which the nearest origin offers a destination.
    pub(crate) fn origin_stream(&self, destination: DestinationId) -> Option<StreamId> {
        Some(self.origins.of_destination(destination).first()?.stream)
    }

    /// Whether every router that had a destination has lost it.
    pub(crate) fn is_nowhere(&self, destination: DestinationId) -> bool {
        self.origin_stream(destination).is_none()
            && self
                .told(destination)
                .values()
                .all(|standing| standing.holding == Holding::Lacks)
    }

    /// Whether some routers have the route or may have, and not all is well with it. It takes no time for the routers that were never sent it.
    pub(crate) fn is_uneven(&self, destination: DestinationId) -> bool {
        let told = self.told(destination);
        let is_everywhere = told.len() == self.speakers(destination).len()
            && told.values().all(Standing::is_ordinary);
        !is_everywhere
            && told
                .values()
                .any(|standing| standing.holding != Holding::Lacks)
    }

    /// How many of the routers that have offered the route or were sent it are out of the ordinary.
    pub(crate) fn troubled(&self, destination: DestinationId) -> usize {
        let told = self.told(destination).into_values();
        told.filter(|standing| !standing.is_ordinary()).count()
    }

    /// How each router that speaks the destination's protocol stands with it.
    pub(crate) fn standings(&self, destination: DestinationId) -> Vec<Standing> {
        let told = self.told(destination);
        let protocol = self.tracker.protocol(self.first_stream(destination));
        let is_origin = |standing: &&Standing| standing.holding == Holding::Origin;
        let announced = told
            .values()
            .filter(is_origin)
            .filter_map(|origin| origin.since)
            .min();
        // On a switched LAN, only its poisoned reverse shows that a router was sent the route by a third.
        let has_poisoned = |router: RouterId| {
            let mut sent = self.routers[router].sent.iter();
            announced.is_some()
                && sent.any(|&id| self.tracker.stream(id).offer(destination).is_some())
        };
        let untold = |router| {
            if self.fully_seen.contains(&(router, protocol)) && !has_poisoned(router) {
                Standing {
                    since: announced,
                    ..Standing::new(router, Holding::Lacks, Some(Reason::NeverSent))
                }
            } else {
                Standing::new(router, Holding::Unconfirmed, Some(Reason::TableNotSeen))
            }
        };
        let speakers = self.speakers(destination).iter();
        let mut standings: Vec<_> = speakers
            .map(|&router| told.get(&router).copied().unwrap_or_else(|| untold(router)))
            .collect();
        self.add_covering_routes(destination, &mut standings);
        standings
    }

    pub(super) fn speakers(&self, destination: DestinationId) -> &[RouterId] {
        &self.speakers[&self.tracker.protocol(self.first_stream(destination))]
    }

    pub(super) fn entries(&self, destination: DestinationId) -> &[Entry] {
        self.entries.get(&destination).map_or(&[], Vec::as_slice)
    }

    /// The first flush after which the stream has not had the route again.
    pub(super) fn left_out(&self, id: StreamId, offer: &Offer) -> Option<When> {
        let latest = left_out(self.tracker.stream(id), offer)?;
        let first = self.flushes.get(&(id, offer.destination));
        Some(first.copied().unwrap_or(latest))
    }

    /// The routers that hear a stream.
    pub(super) fn listeners(&self, id: StreamId) -> impl Iterator<Item = RouterId> {
        let routers = self.routers;
        let segment = routers.segment(id, self.tracker);
        let neighbours = segment
            .into_iter()
            .flat_map(|segment| routers.streams_on(segment));
        let neighbours = neighbours.filter_map(|&other| routers.sender(other));
        let all = routers.receiver(id).into_iter().chain(neighbours);
        all.filter(move |&router| Some(router) != routers.sender(id))
    }

    /// The standings of the routers that have offered the destination, or have been sent it.
    fn told(&self, destination: DestinationId) -> HashMap<RouterId, Standing> {
        let mut told: HashMap<RouterId, Standing> = HashMap::default();
        let mut add = |standing: Standing| {
            let known = told.entry(standing.router).or_insert(standing);
            if standing.rank() < known.rank() {
                *known = standing;
            }
        };
        let added = self.latest(destination, &[Change::Added]);
        let changed = LazyCell::new(|| self.latest(destination, &[Change::Added, Change::Changed]));
        let origins = self.origins.of_destination(destination);
        let withdrawals = LazyCell::new(|| self.withdrawals(destination));
        let mut passers = Vec::new();
        for &id in self.origins.streams_with(destination) {
            let stream = self.tracker.stream(id);
            let (Some(offer), Some(sender)) = (stream.offer(destination), self.routers.sender(id))
            else {
                continue;
            };
            let mut heard = self.heard(id, &offer, sender);
            if heard.reason == Some(Reason::Unacknowledged) {
                heard.since = changed.get(&id).copied().or(heard.since);
            } else if heard.holding != Holding::Lacks
                && !matches!(heard.reason, Some(Reason::LinkDown | Reason::Aging))
                && offer.is_reachable()
            {
                heard.since = added.get(&id).copied().or(heard.since);
            }
            if heard.holding == Holding::Has && origins.is_empty() {
                heard.reason = Some(Reason::Stale);
            }
            for router in self.listeners(id) {
                let standing = Standing { router, ..heard };
                let is_aging = heard.reason == Some(Reason::Aging);
                let shows_loss = |at: &&When| {
                    at.frame > offer.frame
                        && (is_aging || !is_too_far(&offer, at.steady, self.tracker))
                };
                let may_have = is_aging || heard.holding == Holding::Has;
                let withdrawn = may_have.then(|| withdrawals.get(&router)).flatten();
                add(match withdrawn.filter(shows_loss) {
                    Some(&at) => after_withdrawing(standing, stream, at),
                    None => standing,
                });
            }
            passers.extend((offer.is_reachable() && !stream.is_broken()).then_some(sender));
            add(former_origin(
                sender,
                stream,
                &offer,
                self.left_out(id, &offer),
            ));
        }
        for standing in told.values_mut() {
            if standing.reason == Some(Reason::TableUnfinished) {
                standing.holding = Holding::Unconfirmed;
            }
        }
        for origin in origins {
            let stream = self.tracker.stream(origin.stream);
            let offered = stream.offer(destination).map(|offer| when(&offer));
            let sent = self.routers[origin.router].sent.iter();
            let first_added = sent.filter_map(|id| added.get(id)).min().copied();
            let (holding, reason, since) = match down_since(stream) {
                Some(since) => (Holding::Unconfirmed, Some(Reason::LinkDown), Some(since)),
                None => (Holding::Origin, None, first_added.or(offered)),
            };
            let standing = Standing {
                metric: Some(origin.metric),
                stream: Some(origin.stream),
                since,
                ..Standing::new(origin.router, holding, reason)
            };
            told.insert(origin.router, standing);
        }
        // A router that passes a route on has it, whatever became of its ack.
        for router in passers.into_iter().filter(|_| !origins.is_empty()) {
            if let Some(standing) = told.get_mut(&router) {
                match (standing.holding, standing.reason) {
                    (_, Some(Reason::Unacknowledged | Reason::MayFilter)) => {
                        (standing.holding, standing.reason) = (Holding::Has, None)
                    }
                    (Holding::Lacks, _) if standing.stream.is_none() => {
                        *standing = Standing::new(router, Holding::Has, Some(Reason::OtherLink))
                    }
                    _ => {}
                }
            }
        }
        told
    }

    /// When each router first withdrew the destination. One that still offers it on a link that works is left out.
    pub(super) fn withdrawals(&self, destination: DestinationId) -> HashMap<RouterId, When> {
        let mut first: HashMap<_, When> = HashMap::default();
        let mut offering = HashSet::default();
        for &id in self.origins.streams_with(destination) {
            let stream = self.tracker.stream(id);
            let (Some(offer), Some(sender)) = (stream.offer(destination), self.routers.sender(id))
            else {
                continue;
            };
            if let Some(when) = withdrawal(id, &offer, self.routers, self.tracker) {
                let known = first.entry(sender).or_insert(when);
                *known = when.min(*known);
            } else if offer.is_reachable() && !stream.is_broken() {
                offering.insert(sender);
            }
        }
        first.retain(|router, _| !offering.contains(router));
        first
    }

    /// When each stream last sent a change of these kinds.
    fn latest(&self, destination: DestinationId, kinds: &[Change]) -> HashMap<StreamId, When> {
        let entries = self.entries(destination).iter();
        let entries = entries.filter(|entry| kinds.contains(&entry.change));
        entries.map(|entry| (entry.stream, entry.sent)).collect()
    }

    /// What a stream has left its listeners with. The caller puts each of them in place of the `sender`.
    fn heard(&self, id: StreamId, offer: &Offer, sender: RouterId) -> Standing {
        let stream = self.tracker.stream(id);
        let route = stream.confirmed_route(offer.destination);
        let (holding, reason) = match route.map(|route| route.state) {
            Some(RouteState::Unconfirmed | RouteState::Aging | RouteState::Temporary)
                if stream.is_down() =>
            {
                (Holding::Unconfirmed, Some(Reason::LinkDown))
            }
            Some(RouteState::Unconfirmed) if offer.is_reachable() => {
                (Holding::Unconfirmed, Some(Reason::Unacknowledged))
            }
            Some(RouteState::Unconfirmed) => {
                (Holding::Unconfirmed, Some(Reason::WithdrawalUnacknowledged))
            }
            Some(RouteState::Aging) => (Holding::Unconfirmed, Some(Reason::Aging)),
            Some(RouteState::Permanent | RouteState::Temporary) => (
                Holding::Has,
                self.may_filter(id, offer).then_some(Reason::MayFilter),
            ),
            Some(RouteState::HoldDown) | None => (Holding::Lacks, Some(loss(stream, offer))),
        };
        let since = match reason {
            Some(Reason::LinkDown) => down_since(stream),
            Some(Reason::TooFar) => None,
            Some(Reason::Aging) => self
                .flushes
                .get(&(id, offer.destination))
                .copied()
                .or_else(|| left_out(stream, offer)),
            _ => Some(when(offer)),
        };
        let metric = route.map(|route| route.metric);
        Standing {
            metric: metric.filter(|metric| holding != Holding::Lacks && metric.is_reachable()),
            stream: Some(id),
            since,
            ..Standing::new(sender, holding, reason)
        }
    }

    /// A peer that uses poisoned reverse sends back every route that it takes (RFC 2091 section 3.3).
    fn may_filter(&self, id: StreamId, offer: &Offer) -> bool {
        let stream = self.tracker.stream(id);
        self.tracker.reverse(id).is_some_and(|reverse| {
            let would_have_shown = reverse.has_shown_table() || !stream.has_shown_table();
            reverse.has_poisoned
                && would_have_shown
                && reverse.offer(offer.destination).is_none()
                && !reverse.is_broken()
                && self.end - offer.since >= self.tracker.timers().propagation()
        })
    }

    /// A spoke is often sent only a summary or a default route.
    fn add_covering_routes(&self, destination: DestinationId, standings: &mut [Standing]) {
        if standings
            .iter()
            .all(|standing| standing.holding != Holding::Lacks)
        {
            return;
        }
        let destination = self.tracker.destination(destination);
        let shorter = destination.summaries().chain(destination.default_route());
        for summary in shorter.filter_map(|summary| self.tracker.destination_id(&summary)) {
            let told = self.told(summary);
            for standing in standings
                .iter_mut()
                .filter(|standing| standing.holding == Holding::Lacks)
            {
                if told
                    .get(&standing.router)
                    .is_some_and(|other| other.holding == Holding::Has)
                {
                    standing.covered_by.get_or_insert(summary);
                }
            }
        }
    }
}
