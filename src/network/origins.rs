//! Where each route comes from: the router that offers it without having learned it, as far as the capture sees.

use foldhash::HashMap;

use super::omissions::{left_out, withdrawal};
use super::routers::{RouterId, Routers, Segment};
use crate::capture::{FrameId, Timestamp};
use crate::session::{DestinationId, Offer, Stream, StreamId, Tracker};
use crate::wire::Metric;

/// A router that offers a destination, with the stream in which it does so most cheaply.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub destination: DestinationId,
    pub router: RouterId,
    pub stream: StreamId,
    pub metric: Metric,
}

pub(crate) struct Origins {
    /// For each destination, the streams that have ever had it as reachable.
    streams: Vec<Vec<StreamId>>,
    /// By destination, and then by metric.
    all: Vec<Origin>,
}

/// The offers of one destination that a router or a segment has heard.
#[derive(Clone, Copy)]
struct Heard {
    metric: Metric,
    /// The lowest metric of an offer that has got worse since, and the latest frame in which one did.
    earlier: (Metric, FrameId),
    /// When the last route that a new table left out has aged away.
    aged: Option<Timestamp>,
}

/// What a router has said of one destination on all its links.
#[derive(Default)]
struct Said {
    offered_on: usize,
    /// Poisoned reverse is not counted.
    withdrawn_on: usize,
    last_withdrawal: Option<FrameId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Listener {
    Router(RouterId),
    Segment(Segment),
}

impl Origins {
    pub(crate) fn of(routers: &Routers, tracker: &Tracker) -> Self {
        let mut streams = vec![Vec::new(); tracker.destination_count()];
        for &id in routers.ids().flat_map(|router| &routers[router].sent) {
            let offers = tracker.stream(id).offers();
            for offer in offers.filter(|offer| offer.lowest.is_reachable()) {
                streams[offer.destination.index()].push(id);
            }
        }
        let mut all = Vec::new();
        for (index, streams) in streams.iter().enumerate() {
            all.extend(unexplained(
                DestinationId::after(index),
                streams,
                routers,
                tracker,
            ));
        }
        Self {
            streams,
            all: without_detours(all, routers),
        }
    }

    pub(crate) fn all(&self) -> &[Origin] {
        &self.all
    }

    /// The origins of one destination, the cheapest first.
    pub(crate) fn of_destination(&self, destination: DestinationId) -> &[Origin] {
        let start = self
            .all
            .partition_point(|origin| origin.destination < destination);
        let end = self
            .all
            .partition_point(|origin| origin.destination <= destination);
        &self.all[start..end]
    }

    /// The streams that have ever had a destination as reachable.
    pub(crate) fn streams_with(&self, destination: DestinationId) -> &[StreamId] {
        &self.streams[destination.index()]
    }
}

impl Said {
    fn add(&mut self, offer: &Offer, is_withdrawn: bool) {
        self.offered_on += usize::from(offer.is_reachable());
        self.withdrawn_on += usize::from(is_withdrawn);
        self.last_withdrawal = self.last_withdrawal.max(offer.withdrawn_in);
    }

    /// A link that is broken keeps what has been withdrawn elsewhere. So does one that was passed over when most were told.
    fn outdates(&self, offer: &Offer, stream: &Stream) -> bool {
        Some(offer.frame) < self.last_withdrawal
            && (stream.is_broken() || self.withdrawn_on > self.offered_on)
    }
}

impl Heard {
    const NOTHING: Self = Self {
        metric: Metric::INFINITY,
        earlier: (Metric::INFINITY, FrameId::FIRST),
        aged: None,
    };

    fn add(&mut self, offer: &Offer, aged: Option<Timestamp>) {
        self.aged = self.aged.max(aged);
        self.metric = self.metric.min(offer.metric);
        if offer.lowest < offer.metric {
            let (metric, frame) = self.earlier;
            self.earlier = (metric.min(offer.lowest), frame.max(offer.frame));
        }
    }

    /// A router may not yet have passed on that the route has got worse, and goes on offering one that is aging.
    fn explains(&self, offer: &Offer) -> bool {
        let (earlier, until) = self.earlier;
        let is_aging = Some(offer.since) < self.aged && offer.metric == offer.lowest;
        self.metric < offer.metric || (earlier < offer.lowest && (offer.frame < until || is_aging))
    }
}

/// The routers that offer a destination which nobody is seen to have offered to them more cheaply.
fn unexplained(
    destination: DestinationId,
    streams: &[StreamId],
    routers: &Routers,
    tracker: &Tracker,
) -> Vec<Origin> {
    let offers = streams.iter().filter_map(|&id| {
        let offer = tracker.stream(id).offer(destination)?;
        Some((id, routers.sender(id)?, offer))
    });
    let offers: Vec<_> = offers.collect();
    let origin = |router, stream, offer: Offer| Origin {
        destination,
        router,
        stream,
        metric: offer.metric,
    };
    if let [(stream, router, offer)] = offers[..] {
        return Vec::from_iter(offer.is_reachable().then(|| origin(router, stream, offer)));
    }
    let mut senders: HashMap<RouterId, Said> = HashMap::default();
    for (id, sender, offer) in &offers {
        let is_withdrawn = withdrawal(*id, offer, routers, tracker).is_some();
        senders.entry(*sender).or_default().add(offer, is_withdrawn);
    }
    let mut heard = HashMap::default();
    for (id, _, offer) in &offers {
        let listener = match routers.receiver(*id) {
            Some(router) => senders
                .contains_key(&router)
                .then_some(Listener::Router(router)),
            None => routers.segment(*id, tracker).map(Listener::Segment),
        };
        if let Some(listener) = listener {
            let flush = left_out(tracker.stream(*id), offer);
            let aged = flush.map(|flush| flush.steady + tracker.timers().database);
            heard
                .entry(listener)
                .or_insert(Heard::NOTHING)
                .add(offer, aged);
        }
    }
    // A router's latest and cheapest offer speaks for it.
    let mut best: HashMap<RouterId, (StreamId, Offer)> = HashMap::default();
    for &(id, sender, offer) in offers.iter().filter(|(.., offer)| offer.is_reachable()) {
        if senders[&sender].outdates(&offer, tracker.stream(id)) {
            continue;
        }
        let rank = |id, offer: &Offer| (tracker.stream(id).is_broken(), offer.metric);
        let known = best.entry(sender).or_insert((id, offer));
        if rank(id, &offer) < rank(known.0, &known.1) {
            *known = (id, offer);
        }
    }
    let is_explained = |router: RouterId, offer: &Offer| {
        let segments = routers[router].segments.iter().copied();
        let listeners = segments
            .map(Listener::Segment)
            .chain([Listener::Router(router)]);
        listeners
            .filter_map(|listener| heard.get(&listener))
            .any(|heard| heard.explains(offer))
    };
    // An origin that has just raised its metric may still be offered the old one on a backup link.
    let lowest = offers.iter().map(|(.., offer)| offer.lowest).min();
    let is_all_explained = best
        .iter()
        .all(|(&router, (_, offer))| is_explained(router, offer));
    let mut origins: Vec<_> = best
        .into_iter()
        .filter(|(router, (_, offer))| {
            !is_explained(*router, offer) || (is_all_explained && Some(offer.lowest) == lowest)
        })
        .map(|(router, (stream, offer))| origin(router, stream, offer))
        .collect();
    origins.sort_unstable_by_key(|origin| (origin.metric, origin.router));
    origins
}

/// Leaves out a router that offers most of another's routes at a higher metric. It has learned them on a link that was not captured.
fn without_detours(mut origins: Vec<Origin>, routers: &Routers) -> Vec<Origin> {
    let mut nearest_to = vec![0_usize; routers.len()];
    let mut dearer: HashMap<(RouterId, RouterId), usize> = HashMap::default();
    let is_same_route = |one: &Origin, other: &Origin| one.destination == other.destination;
    for same in origins.chunk_by(is_same_route) {
        nearest_to[same[0].router.index()] += 1;
        for other in same.iter().filter(|other| other.metric > same[0].metric) {
            *dearer.entry((same[0].router, other.router)).or_default() += 1;
        }
    }
    let mut nearest: Option<Origin> = None;
    origins.retain(|origin| {
        let first = nearest.filter(|first| is_same_route(first, origin));
        let first = *nearest.insert(first.unwrap_or(*origin));
        origin.metric == first.metric
            || dearer[&(first.router, origin.router)] * 2 <= nearest_to[first.router.index()]
    });
    origins
}
