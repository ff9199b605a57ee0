//! Which router of a link is at which end.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::clocks::MOST_DRIFT;
use super::survey::{Flow, FlowFacts, Shared};
use crate::capture::End;
use crate::link::{Address, IpxAddress, Network};

/// The error, in seconds, that comes of rounding two timestamps to a microsecond.
const ROUNDING: f64 = 2e-6;

/// What two captures have of one link.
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
    /// Sources and destinations of shared packets.
    shared: HashSet<(Address, Address)>,
}

/// An IPX router may write its own network as 0.
fn router(address: Address) -> Address {
    match address {
        Address::Ipx(address) => Address::Ipx(IpxAddress {
            network: Network::THIS,
            ..address
        }),
        other => other,
    }
}

impl Sides {
    pub(super) fn new(link: &LinkSurvey<'_>) -> Self {
        let mut evidence = weigh(link);
        let has_two_routers = evidence.len() == 2;
        let heard: HashSet<_> = link
            .shared
            .iter()
            .map(|packet| router(packet.src))
            .collect();
        // Either the link loses all that a router sends, or a capture lacks that direction. Its peer's acks tell.
        if !has_two_routers || link.shared.iter().any(|packet| packet.is_ack) {
            evidence.retain(|router, _| heard.contains(router));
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
            shared: link
                .shared
                .iter()
                .map(|packet| (router(packet.src), router(packet.dst)))
                .collect(),
        }
    }

    pub(super) fn end_of(&self, address: Address) -> Option<End> {
        self.ends.get(&router(address)).copied()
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
        all.entry(router(packet.src)).or_default().surplus += surplus - before.unwrap_or(surplus);
    }
    for (one, next) in link.shared.iter().zip(link.shared.iter().skip(1)) {
        let difference = (one.lag() - next.lag()).as_seconds();
        if difference.abs() > ROUNDING + MOST_DRIFT * (next.time() - one.time()).as_seconds() {
            let vote = difference.signum() as i64;
            all.entry(router(one.src)).or_default().timing += vote;
            all.entry(router(next.src)).or_default().timing -= vote;
        }
    }
    all
}
