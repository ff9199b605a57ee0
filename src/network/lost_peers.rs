//! Finds the peers that a router has given up, by what it says on its other links.
//!
//! A demand circuit is silent when all is well, so nothing on the link itself shows that it is down. A plain link that is
//! down is silent too, and may be taken for one that is no longer captured.

use foldhash::{HashMap, HashSet};

use super::omissions::is_too_far;
use super::routers::{RouterId, Routers, Segment};
use crate::capture::{FrameId, Timestamp};
use crate::session::{DestinationId, Offer, Stamp, Stream, StreamId, Tracker};
use crate::wire::Metric;

pub(crate) struct LostPeer {
    /// The stream from the peer to the router that has lost it.
    pub stream: StreamId,
    /// The stream in which that router spoke to the peer, or to its segment.
    pub to_peer: StreamId,
    /// The router's first withdrawal of one of the peer's routes.
    pub withdrawal: Withdrawal,
    /// The peer's routes that the router has withdrawn, or now reaches in another way.
    pub routes: Vec<DestinationId>,
    /// The stream that offers the router another way to all of them, if there is one.
    pub detour: Option<StreamId>,
}

#[derive(Clone, Copy)]
pub(crate) struct Withdrawal {
    pub stream: StreamId,
    pub frame: FrameId,
    pub steady: Timestamp,
}

/// What a router says of one destination on all its links.
#[derive(Default)]
struct Said {
    /// In frame order.
    withdrawals: Vec<Withdrawal>,
    /// How many links that work still have it, and the lowest metric there.
    offered_on: usize,
    metric: Option<Metric>,
    /// The streams that offer it to the router.
    sources: Vec<StreamId>,
}

/// What a router has done with one route of a peer since that peer's last message.
enum Fate {
    Withdrawn(Withdrawal),
    /// It has poisoned the route on another link that had long offered it, and so now routes by that link.
    Moved(Withdrawal, StreamId),
    /// It still passes the route on.
    Kept,
    /// It still passes the route on, and may have it from another peer.
    Shared,
    Unknown,
}

struct Judge<'t> {
    tracker: &'t Tracker,
    end: Timestamp,
    routers: &'t Routers,
    /// The router's own stream on each of its segments.
    on_segment: HashMap<Segment, StreamId>,
    /// Only the destinations that the router has withdrawn somewhere.
    said: HashMap<DestinationId, Said>,
}

/// `end` is the time at which the question is asked.
pub(crate) fn lost_peers(routers: &Routers, tracker: &Tracker, end: Timestamp) -> Vec<LostPeer> {
    let transit = routers.ids().filter(|&id| routers[id].sent.len() > 1);
    transit
        .flat_map(|router| lost_by(router, routers, tracker, end))
        .collect()
}

fn lost_by(
    router: RouterId,
    routers: &Routers,
    tracker: &Tracker,
    end: Timestamp,
) -> Vec<LostPeer> {
    let sent = &routers[router].sent;
    let with_segment = |&id: &StreamId| Some((routers.segment(id, tracker)?, id));
    let mut judge = Judge {
        tracker,
        end,
        routers,
        on_segment: sent.iter().filter_map(with_segment).collect(),
        said: HashMap::default(),
    };
    sent.iter().for_each(|&id| judge.add_withdrawals(id));
    let withdrawals = judge.said.values().flat_map(|said| &said.withdrawals);
    let Some(last_withdrawal) = withdrawals.map(|withdrawal| withdrawal.frame).max() else {
        return Vec::new();
    };
    for said in judge.said.values_mut() {
        said.withdrawals.sort_by_key(|withdrawal| withdrawal.frame);
    }
    let is_suspect = |&id: &StreamId| {
        judge.quiet_after(id).is_some_and(|quiet| {
            quiet < last_withdrawal
                && judge
                    .own_routes(id)
                    .any(|offer| judge.withdrawal_of(&offer, quiet).is_some())
        })
    };
    let suspects: Vec<_> = routers.heard_by(router).filter(is_suspect).collect();
    if suspects.is_empty() {
        return Vec::new();
    }
    // Where two peers are lost, the link to the first still has the routes of the second.
    let to_suspects: HashSet<_> = suspects
        .iter()
        .filter_map(|&id| judge.to_peer(id))
        .collect();
    for &id in sent.iter().filter(|id| !to_suspects.contains(id)) {
        judge.add_offers(id);
    }
    routers.heard_by(router).for_each(|id| judge.add_source(id));
    let lost = suspects.into_iter().filter_map(|id| judge.lost_peer(id));
    lost.collect()
}

impl Judge<'_> {
    fn add_withdrawals(&mut self, id: StreamId) {
        for offer in self.tracker.stream(id).offers() {
            if let Some(frame) = offer.withdrawn_in {
                let said = self.said.entry(offer.destination).or_default();
                said.withdrawals.push(Withdrawal {
                    stream: id,
                    frame,
                    steady: offer.since,
                });
            }
        }
    }

    fn add_offers(&mut self, id: StreamId) {
        let stream = self.tracker.stream(id);
        if stream.is_broken() {
            return;
        }
        for offer in stream.offers().filter(Offer::is_reachable) {
            let said = self.said.entry(offer.destination).or_default();
            said.offered_on += 1;
            said.metric = Some(
                said.metric
                    .map_or(offer.metric, |own| own.min(offer.metric)),
            );
        }
    }

    fn add_source(&mut self, id: StreamId) {
        for offer in self.tracker.stream(id).offers().filter(Offer::is_reachable) {
            if let Some(said) = self.said.get_mut(&offer.destination) {
                said.sources.push(id);
            }
        }
    }

    fn to_peer(&self, from_peer: StreamId) -> Option<StreamId> {
        match self.routers.segment(from_peer, self.tracker) {
            Some(segment) => self.on_segment.get(&segment).copied(),
            None => self.tracker.partner(from_peer),
        }
    }

    /// The frame after which the peer has sent nothing, and has been sent no update.
    fn quiet_after(&self, from_peer: StreamId) -> Option<FrameId> {
        let stream = self.tracker.stream(from_peer);
        let to_peer = self.tracker.stream(self.to_peer(from_peer)?);
        let last = stream.latest().frame;
        // Plain speakers are always quiet between updates, so each must have missed two.
        let has_stopped = |stream: &Stream| {
            let silence = self.end - stream.latest().steady;
            stream.plain().is_none()
                || stream
                    .usual_interval()
                    .is_some_and(|usual| silence >= usual * 3)
        };
        (has_stopped(stream) && has_stopped(to_peer))
            .then(|| last.max(to_peer.activity.response.unwrap_or(last)))
    }

    /// The routes that the peer offers, apart from those that it has from the router itself.
    fn own_routes(&self, from_peer: StreamId) -> impl Iterator<Item = Offer> {
        let to_peer = self.to_peer(from_peer).map(|id| self.tracker.stream(id));
        let is_returned = move |offer: &Offer| {
            let told = to_peer.and_then(|stream| stream.offer(offer.destination));
            told.is_some_and(|told| told.metric < offer.metric)
        };
        let offers = self.tracker.stream(from_peer).offers();
        offers.filter(move |offer| offer.is_reachable() && !is_returned(offer))
    }

    fn withdrawal_of(&self, offer: &Offer, after: FrameId) -> Option<Withdrawal> {
        let withdrawals = &self.said.get(&offer.destination)?.withdrawals;
        let first = withdrawals.partition_point(|withdrawal| withdrawal.frame <= after);
        let withdrawal = withdrawals.get(first).copied();
        withdrawal.filter(|withdrawal| !is_too_far(offer, withdrawal.steady, self.tracker))
    }

    fn lost_peer(&self, from_peer: StreamId) -> Option<LostPeer> {
        let quiet = self.quiet_after(from_peer)?;
        let mut routes = Vec::new();
        let mut withdrawals = Vec::new();
        let mut detours = Vec::new();
        let mut shared = 0;
        for offer in self.own_routes(from_peer) {
            let (withdrawal, detour) = match self.fate(&offer, from_peer, quiet) {
                Fate::Kept => return None,
                Fate::Unknown => continue,
                Fate::Shared => {
                    shared += 1;
                    continue;
                }
                Fate::Withdrawn(withdrawal) => (withdrawal, None),
                Fate::Moved(withdrawal, detour) => (withdrawal, Some(detour)),
            };
            routes.push(offer.destination);
            withdrawals.push(withdrawal);
            detours.push(detour);
        }
        let withdrawal = withdrawals.into_iter().min_by_key(|first| first.frame)?;
        // The peer's own withdrawal may be among the frames that the capture lost.
        let tracker = self.tracker;
        let is_in_doubt = tracker
            .losses()
            .is_near(withdrawal.steady, tracker.timers());
        let is_innocent =
            is_in_doubt || shared > routes.len() || self.is_shutdown(withdrawal, from_peer);
        let to_peer = self.to_peer(from_peer)?;
        (!is_innocent).then(|| LostPeer {
            stream: from_peer,
            to_peer,
            withdrawal,
            routes,
            detour: detours.iter().min().copied().flatten(),
        })
    }

    fn fate(&self, offer: &Offer, from_peer: StreamId, quiet: FrameId) -> Fate {
        let Some(said) = self.said.get(&offer.destination) else {
            return Fate::Unknown;
        };
        let withdrawal = self.withdrawal_of(offer, quiet);
        if let Some(withdrawal) = withdrawal
            && said.withdrawals.len() > said.offered_on
            && self.source_on_link_of(withdrawal, offer).is_none()
        {
            return Fate::Withdrawn(withdrawal);
        }
        let later = said.withdrawals.iter().filter(|later| later.frame > quiet);
        let mut moves = later.filter_map(|&later| self.as_move(later, offer, from_peer));
        let has_other_source = said.sources.iter().any(|&id| id != from_peer);
        let is_learned = said.metric.is_some_and(|metric| metric > offer.metric);
        moves
            .next()
            .unwrap_or(match (is_learned, has_other_source) {
                (true, true) => Fate::Shared,
                (true, false) => Fate::Kept,
                (false, _) => Fate::Unknown,
            })
    }

    /// The peer's offer of the same route on the link of a withdrawal, which is then poisoned reverse.
    fn source_on_link_of(
        &self,
        withdrawal: Withdrawal,
        offer: &Offer,
    ) -> Option<(StreamId, Offer)> {
        let tracker = self.tracker;
        let offer_in = |id| Some((id, tracker.stream(id).offer(offer.destination)?));
        let link = |id| tracker.main_view(tracker.link_of(id));
        let source = match tracker.partner(withdrawal.stream) {
            Some(partner) => offer_in(partner),
            None => {
                let mut sources = self.said[&offer.destination].sources.iter().copied();
                let is_neighbour = |&id: &StreamId| {
                    tracker.stream(id).plain().is_some() && link(id) == link(withdrawal.stream)
                };
                sources.find(is_neighbour).and_then(offer_in)
            }
        };
        source.filter(|(_, other)| other.is_reachable())
    }

    /// A router that took to another link, and still had this peer, would offer it the route that it had poisoned.
    fn as_move(&self, withdrawal: Withdrawal, offer: &Offer, from_peer: StreamId) -> Option<Fate> {
        let (source, other) = self.source_on_link_of(withdrawal, offer)?;
        let told = self.tracker.reverse(from_peer)?.offer(offer.destination)?;
        let delay = self.tracker.timers().propagation();
        let is_move = !told.is_reachable()
            && other.metric >= offer.metric
            && withdrawal.steady - other.since >= delay
            && self.end - withdrawal.steady >= delay;
        is_move.then_some(Fate::Moved(withdrawal, source))
    }

    /// A router that shuts down withdraws everything, and not only what it had from this peer.
    fn is_shutdown(&self, withdrawal: Withdrawal, from_peer: StreamId) -> bool {
        let (witness, peer) = (
            self.tracker.stream(withdrawal.stream),
            self.tracker.stream(from_peer),
        );
        let is_of_others = |offer: Offer| {
            offer.withdrawn_in >= Some(withdrawal.frame) && !offers(peer, offer.destination)
        };
        !witness.offers().any(|offer| offer.is_reachable())
            && witness.plain().is_some()
            && witness.offers().any(is_of_others)
    }
}

fn offers(stream: &Stream, destination: DestinationId) -> bool {
    stream
        .offer(destination)
        .is_some_and(|offer| offer.is_reachable())
}

impl Withdrawal {
    pub(crate) fn stamp(&self, tracker: &Tracker) -> Stamp {
        tracker
            .stream(self.stream)
            .stamp_at(self.frame, self.steady)
    }
}
