//! Whether a route that a router sends back to its peer is explained by another of its links.

use foldhash::HashMap;

use super::likeness::is_change;
use super::routers::{RouterId, Routers};
use crate::capture::Timestamp;
use crate::limits;
use crate::session::{DestinationId, Offer, Stream, StreamId, Tracker};
use crate::wire::Metric;

/// Its answers are remembered, since a hub would be asked the same for each spoke.
pub(crate) struct OtherLinks<'a> {
    routers: &'a Routers,
    tracker: &'a Tracker,
    /// The two streams that have offered a destination to a router most cheaply.
    cheapest: HashMap<(RouterId, DestinationId), Vec<(Metric, StreamId)>>,
    /// Some of the streams that a router hears, and whose whole table the capture lacks.
    partial: HashMap<RouterId, Vec<StreamId>>,
    twins: HashMap<StreamId, Vec<StreamId>>,
}

impl<'a> OtherLinks<'a> {
    pub(crate) fn new(routers: &'a Routers, tracker: &'a Tracker) -> Self {
        Self {
            routers,
            tracker,
            cheapest: HashMap::default(),
            partial: HashMap::default(),
            twins: HashMap::default(),
        }
    }

    /// Whether the stream's sender had learned a route on another link when it offered it, or may have before the capture began.
    pub(crate) fn explain(
        &mut self,
        id: StreamId,
        destination: DestinationId,
        metric: Metric,
        offered: Timestamp,
    ) -> bool {
        let (Some(router), Some(from_peer)) = (self.routers.sender(id), self.tracker.partner(id))
        else {
            return false;
        };
        let tracker = self.tracker;
        let is_other_and_cheaper =
            |&(lowest, other): &(Metric, _)| other != from_peer && lowest < metric;
        let was_told = |&twin: &StreamId| {
            let told = tracker
                .reverse(twin)
                .and_then(|told| told.offer(destination));
            told.is_some_and(|told| told.lowest < metric)
        };
        if is_early(offered, tracker) {
            let has_other_link = self.partial(router).iter().any(|&other| other != from_peer);
            if has_other_link || !self.possible_twins(id).is_empty() {
                return true;
            }
        }
        self.cheapest(router, destination)
            .iter()
            .any(is_other_and_cheaper)
            || self.may_have_learned_earlier(router, from_peer, destination)
            || self.possible_twins(id).iter().any(was_told)
    }

    fn cheapest(&mut self, router: RouterId, destination: DestinationId) -> &[(Metric, StreamId)] {
        let lowest = |id| Some((self.tracker.stream(id).offer(destination)?.lowest, id));
        self.cheapest
            .entry((router, destination))
            .or_insert_with(|| {
                let mut offers: Vec<_> = self.routers.heard_by(router).filter_map(lowest).collect();
                offers.sort_unstable();
                offers.iter().take(2).copied().collect()
            })
    }

    /// A backup link that comes up is sent a whole table, of routes that the primary may have carried long before.
    fn may_have_learned_earlier(
        &mut self,
        router: RouterId,
        from_peer: StreamId,
        destination: DestinationId,
    ) -> bool {
        let tracker = self.tracker;
        let peer = tracker.stream(from_peer);
        let is_news = |offer: Offer| is_change(peer, &offer, tracker.timers().in_flight());
        let is_unseen = |&other: &StreamId| {
            other != from_peer && tracker.stream(other).offer(destination).is_none()
        };
        !peer.offer(destination).is_some_and(is_news) && self.partial(router).iter().any(is_unseen)
    }

    fn partial(&mut self, router: RouterId) -> &[StreamId] {
        let is_partial = |&id: &StreamId| !self.tracker.stream(id).has_shown_table();
        self.partial.entry(router).or_insert_with(|| {
            let heard = self.routers.heard_by(router);
            heard.filter(is_partial).take(limits::OTHER_LINKS).collect()
        })
    }

    /// Other streams to the same peer that may be this sender's too. A capture that begins late lacks the routes that would tell.
    fn possible_twins(&mut self, id: StreamId) -> &[StreamId] {
        if !self.twins.contains_key(&id) {
            let (routers, tracker) = (self.routers, self.tracker);
            let partial = routers.receiver(id).map(|peer| self.partial(peer).to_vec());
            let is_named = |id| {
                routers
                    .sender(id)
                    .is_some_and(|own| routers[own].name.is_some())
            };
            let place = |id| (tracker.link_of(id), tracker.receiver(id));
            let may_be_twin = |&other: &StreamId| {
                let are_both_named = is_named(id) && is_named(other);
                place(other) != place(id)
                    && !are_both_named
                    && !has_news_alone(id, other, tracker)
                    && !has_news_alone(other, id, tracker)
            };
            let twins = partial.into_iter().flatten().filter(may_be_twin);
            self.twins.insert(id, twins.collect());
        }
        &self.twins[&id]
    }
}

/// Whether what is sent at this time may follow from what another link carried just before the capture began.
fn is_early(time: Timestamp, tracker: &Tracker) -> bool {
    let first = tracker.first_message();
    first.is_some_and(|first| time - first < tracker.timers().propagation())
}

/// Whether a stream has announced a route of its own, and the other never has.
fn has_news_alone(id: StreamId, other: StreamId, tracker: &Tracker) -> bool {
    let lowest_in = |stream: Option<&Stream>, destination| {
        let offer = stream.and_then(|stream| stream.offer(destination));
        offer.map_or(Metric::INFINITY, |offer| offer.lowest)
    };
    let stream = tracker.stream(id);
    stream.offers().any(|offer| {
        offer.lowest.is_reachable()
            && !is_early(offer.since, tracker)
            && is_change(stream, &offer, tracker.timers().in_flight())
            && lowest_in(tracker.reverse(id), offer.destination) >= offer.lowest
            && lowest_in(tracker.reverse(other), offer.destination) >= offer.lowest
            && !lowest_in(Some(tracker.stream(other)), offer.destination).is_reachable()
    })
}
