//! Which router of a link is at which end.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::comparison::{MOST_DRIFT, Shared};
use super::link_sample::router;
use super::survey::{Flow, FlowFacts};
use crate::capture::End;
use crate::link::Address;

/// The error, in seconds, that comes of rounding two timestamps to a microsecond.
const ROUNDING: f64 = 2e-6;

/// What two captures have of one link, in one of IPv4, IPv6 and IPX.
#[derive(Default)]
pub(super) struct LinkSurvey<'a> {
    pub flows: Vec<(End, &'a Flow, FlowFacts)>,
    /// The packets that both captures have, in order of time.
    pub shared: Vec<Shared>,
}

/// The signs of which end a router is at. Each is positive for the first end, and the first sign that differs decides.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    /// Its packets have a greater lag than its neighbour's do at about the same time.
    timing: i64,
    /// A capturing host says that it sent them.
    outbound: i64,
    /// Only one capture has its packets.
    presence: i64,
    /// One capture has more of them, between two that both have.
    surplus: i64,
    /// One capture has more of them in all.
    total: i64,
}

pub(super) struct Sides {
    /// The routers whose packets should be in both captures.
    ends: BTreeMap<Address, End>,
    has_two_routers: bool,
    /// The routers whose packets a capturing host says that it sent.
    capturing: HashSet<Address>,
    /// Sources and destinations of shared packets.
    shared: HashSet<(Address, Address)>,
}

impl LinkSurvey<'_> {
    /// Whether the link loses all that some routers send. Otherwise a capture was not made to have their packets.
    /// `unheard_at` has the `presence` of each of them, and `heard` counts the other routers.
    fn loses_all_from(&self, unheard_at: &[i64], heard: usize) -> bool {
        // A router whose packets are acknowledged is heard, and a capture lacks that direction.
        if self.shared.iter().any(Shared::is_ack) {
            return false;
        }
        // Other captures may hold several links that nothing tells apart.
        let is_one_lan = self.flows.iter().all(|(_, _, facts)| facts.is_ethernet);
        match (unheard_at, heard) {
            ([_], 1) => true,
            // If one capture has both routers, the other has a filter.
            ([one, other], 0) => one * other < 0,
            ([_], 2..) => is_one_lan,
            ([one, others @ ..], 1) => is_one_lan && others.iter().all(|other| other == one),
            _ => false,
        }
    }
}

impl Sides {
    pub(super) fn new(link: &LinkSurvey<'_>) -> Self {
        let mut evidence = weigh(link);
        let has_two_routers = evidence.len() == 2;
        let heard: HashSet<_> = link.shared.iter().map(|packet| packet.router).collect();
        let is_unheard = |(router, _): &(&Address, &Evidence)| !heard.contains(*router);
        let unheard = evidence.iter().filter(is_unheard);
        let unheard_at: Vec<_> = unheard.map(|(_, evidence)| evidence.presence).collect();
        if !link.loses_all_from(&unheard_at, heard.len()) {
            evidence.retain(|router, _| heard.contains(router));
        } else if !has_two_routers && heard.len() == 1 {
            // The one router that gets through is at the other end from those that do not.
            for router in &heard {
                evidence.entry(*router).or_default().presence = -unheard_at[0];
            }
        }
        let ends = evidence.iter().map(|(&own, &own_evidence)| {
            let peer = evidence
                .iter()
                .find(|&(&other, _)| other != own)
                .filter(|_| has_two_routers);
            let is_first = match peer {
                Some((&peer, &peers_evidence)) => (own_evidence, peer) > (peers_evidence, own),
                None => own_evidence >= Evidence::default(),
            };
            (own, if is_first { End::First } else { End::Second })
        });
        Self {
            ends: ends.collect(),
            has_two_routers,
            capturing: link
                .flows
                .iter()
                .filter(|(_, _, facts)| facts.is_outbound)
                .map(|(_, flow, _)| router(flow.src))
                .collect(),
            shared: link
                .shared
                .iter()
                .map(|packet| (packet.router, router(packet.dst)))
                .collect(),
        }
    }

    /// Puts each router at the other end.
    pub(super) fn reversed(mut self) -> Self {
        self.ends.values_mut().for_each(|end| *end = end.other());
        self
    }

    pub(super) fn end_of(&self, address: Address) -> Option<End> {
        self.ends.get(&router(address)).copied()
    }

    /// Whether a router is at its end. A third on a LAN is only nearer to it, and its packets may be lost on either way.
    pub(super) fn is_at_end(&self, address: Address) -> bool {
        self.ends.len() <= 2 || self.capturing.contains(&router(address))
    }

    /// The end that a flow is sent from, if its packets should reach the other one.
    pub(super) fn sending_end(&self, flow: &Flow, facts: FlowFacts) -> Option<End> {
        let [src, dst] = [flow.src, flow.dst].map(router);
        let end = self.end_of(src)?;
        let is_for_all = flow.dst.is_group() || facts.is_link_broadcast;
        // On a LAN, a switch shows a unicast only to its two routers.
        let is_for_other_end = self.end_of(dst) == Some(end.other())
            && (self.has_two_routers || self.shared.contains(&(dst, src)));
        (is_for_all || is_for_other_end || self.shared.contains(&(src, dst))).then_some(end)
    }
}

fn weigh(link: &LinkSurvey<'_>) -> BTreeMap<Address, Evidence> {
    let mut all: BTreeMap<Address, Evidence> = BTreeMap::new();
    let mut present = HashSet::default();
    let mut outbound = HashSet::default();
    for &(end, flow, facts) in &link.flows {
        let sign = [1, -1][end];
        let key = (router(flow.src), end);
        let is_newly_present = present.insert(key);
        let is_newly_outbound = facts.is_outbound && outbound.insert(key);
        let evidence = all.entry(key.0).or_default();
        evidence.presence += sign * i64::from(is_newly_present);
        evidence.outbound += sign * i64::from(is_newly_outbound);
        evidence.total += sign * facts.packets.cast_signed();
    }
    let mut latest_surplus = HashMap::default();
    for packet in &link.shared {
        let [first, second] = packet.seen;
        let surplus = first.ordinal.cast_signed() - second.ordinal.cast_signed();
        let before = latest_surplus.insert((first.flow, second.flow), surplus);
        all.entry(packet.router).or_default().surplus += surplus - before.unwrap_or(surplus);
    }
    for (one, next) in link.shared.iter().zip(link.shared.iter().skip(1)) {
        let difference = (one.lag() - next.lag()).as_seconds();
        if difference.abs() > ROUNDING + MOST_DRIFT * (next.time() - one.time()).as_seconds() {
            let vote = difference.signum() as i64;
            all.entry(one.router).or_default().timing += vote;
            all.entry(next.router).or_default().timing -= vote;
        }
    }
    all
}
