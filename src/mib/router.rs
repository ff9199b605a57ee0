//! One router's MIB, from what it sent and what it must have heard.

use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;

use super::Counters;
use super::counters::{Audience, Count, Flow, ValidMessage};
use crate::capture::{Span, Timestamp};
use crate::link::{Address, Circuit};
use crate::replay::Outcome;
use crate::session::{LinkId, Tracker};
use crate::wire::{AuthKind, Dialect};

/// RFC 1724 section 4.3: a peer is active for this long after a valid update.
const PEER_LIFE: Span = Span::seconds(180);

/// A value of an enumeration, with its label in the RFC.
pub(crate) type Enumerated = (i32, &'static str);

// The values of rip2IfConfAuthType.
const NO_AUTHENTICATION: Enumerated = (1, "noAuthentication");
const SIMPLE_PASSWORD: Enumerated = (2, "simplePassword");
const MD5: Enumerated = (3, "md5");

// The values of rip2IfConfSend.
const RIP_VERSION_1: Enumerated = (2, "ripVersion1");
const RIP_1_COMPATIBLE: Enumerated = (3, "rip1Compatible");
const RIP_VERSION_2: Enumerated = (4, "ripVersion2");
const RIP_V1_DEMAND: Enumerated = (5, "ripV1Demand");
const RIP_V2_DEMAND: Enumerated = (6, "ripV2Demand");

#[derive(Debug)]
pub(crate) struct Router {
    pub address: Ipv4Addr,
    pub route_changes: u32,
    pub queries: u32,
    pub interfaces: Vec<Interface>,
    pub peers: Vec<Peer>,
}

/// A row of both the status and the configuration table.
#[derive(Debug)]
pub(crate) struct Interface {
    /// The interface's address, or 0.0.0.N if it is unnumbered.
    pub address: Ipv4Addr,
    pub bad_packets: u32,
    pub bad_routes: u32,
    pub sent_updates: Option<u32>,
    pub domain: u16,
    pub auth_type: Option<Enumerated>,
    pub send: Option<Enumerated>,
}

#[derive(Debug)]
pub(crate) struct Peer {
    pub address: Ipv4Addr,
    /// The time of the peer's last update, on the capture's clock. The MIB's own object needs the
    /// router's uptime.
    pub last_update: Option<Timestamp>,
    pub version: u8,
    pub bad_packets: u32,
    pub bad_routes: u32,
}

type Flows<'a> = Vec<(Flow, &'a Count)>;

#[derive(Default)]
struct LinkTraffic<'a> {
    sent: Flows<'a>,
    /// The flows that were addressed to this router alone.
    received: Flows<'a>,
}

fn total<'a>(
    flows: impl IntoIterator<Item = &'a (Flow, &'a Count)>,
    counter: fn(&Count) -> u32,
) -> u32 {
    flows
        .into_iter()
        .fold(0, |sum, (_, count)| sum.wrapping_add(counter(count)))
}

fn latest(flows: &Flows<'_>, pick: fn(&Count) -> Option<ValidMessage>) -> Option<ValidMessage> {
    flows
        .iter()
        .filter_map(|(_, count)| pick(count))
        .max_by_key(|valid| valid.frame)
}

/// What each router sent and heard, on each of its links.
pub(crate) struct Routers<'a> {
    outcome: &'a Outcome,
    /// One entry for each address that sent a valid RIP message.
    links: BTreeMap<Ipv4Addr, BTreeMap<LinkId, LinkTraffic<'a>>>,
    broadcasts: BTreeMap<LinkId, Flows<'a>>,
}

impl<'a> Routers<'a> {
    pub(crate) fn new(counters: &'a Counters, outcome: &'a Outcome) -> Self {
        let tracker = &outcome.tracker;
        let flows = counters.flows.iter().map(|(flow, count)| {
            (
                Flow {
                    link: tracker.main_view(flow.link),
                    ..*flow
                },
                count,
            )
        });
        let mut routers = Self {
            outcome,
            links: BTreeMap::new(),
            broadcasts: BTreeMap::new(),
        };
        for (flow, count) in flows.clone().filter(|(_, count)| count.latest.is_some()) {
            routers
                .links
                .entry(flow.sender)
                .or_default()
                .entry(flow.link)
                .or_default()
                .sent
                .push((flow, count));
        }
        for (flow, count) in flows {
            if flow.audience == Audience::Everyone {
                routers
                    .broadcasts
                    .entry(flow.link)
                    .or_default()
                    .push((flow, count));
            } else if let Some((receiver, link)) = addressee(flow, tracker)
                && let Some(links) = routers.links.get_mut(&receiver)
            {
                // A tap captures each direction on an interface of its own.
                let traffic = if links.contains_key(&link) {
                    links.get_mut(&link)
                } else {
                    links.values_mut().next()
                };
                traffic
                    .into_iter()
                    .for_each(|traffic| traffic.received.push((flow, count)));
            }
        }
        routers
    }

    pub(crate) fn addresses(&self) -> impl Iterator<Item = Ipv4Addr> {
        self.links.keys().copied()
    }

    pub(crate) fn most_on_a_link(&self) -> usize {
        self.broadcasts.values().map(Vec::len).max().unwrap_or(0)
    }

    /// The address must be one of [`Routers::addresses`].
    pub(crate) fn router(&self, address: Ipv4Addr) -> Router {
        router(
            address,
            &self.links[&address],
            &self.broadcasts,
            self.outcome,
        )
    }
}

fn addressee(flow: Flow, tracker: &Tracker) -> Option<(Ipv4Addr, LinkId)> {
    match flow.audience {
        Audience::Router(address) => Some((address, flow.link)),
        Audience::Peer(stream) => match tracker.receiver(stream)? {
            Address::V4(address) => Some((
                address,
                tracker.link_of(tracker.partner(stream).unwrap_or(stream)),
            )),
            _ => None,
        },
        Audience::Everyone => None,
    }
}

fn router(
    address: Ipv4Addr,
    links: &BTreeMap<LinkId, LinkTraffic<'_>>,
    broadcasts: &BTreeMap<LinkId, Flows<'_>>,
    outcome: &Outcome,
) -> Router {
    let tracker = &outcome.tracker;
    let mut interfaces = Vec::new();
    let mut by_sender: BTreeMap<Ipv4Addr, Flows<'_>> = BTreeMap::new();
    for ((link, traffic), index) in links.iter().zip(if_indexes(links.keys().copied(), tracker)) {
        let heard = traffic
            .received
            .iter()
            .chain(broadcasts.get(link).into_iter().flatten());
        let mut heard: Flows<'_> = heard
            .filter(|(flow, _)| flow.sender != address)
            .copied()
            .collect();
        let (rejected, never_taken) = wrongly_authenticated(&heard, &traffic.sent);
        // One address on several links is borrowed by unnumbered interfaces (RFC 1724 section 3.3).
        let row = if links.len() == 1 {
            address
        } else {
            Ipv4Addr::from(index & 0x00ff_ffff)
        };
        let with_rejected = |row: Interface| Interface {
            bad_packets: row.bad_packets.wrapping_add(rejected),
            ..row
        };
        interfaces.extend(interface(row, &traffic.sent, &heard, tracker).map(with_rejected));
        heard.retain(|(flow, _)| !never_taken.contains(flow));
        heard
            .into_iter()
            .for_each(|heard| by_sender.entry(heard.0.sender).or_default().push(heard));
    }
    interfaces.sort_by_key(|interface| interface.address);
    Router {
        address,
        route_changes: route_changes(by_sender.values().flatten(), tracker),
        queries: total(links.values().flat_map(|traffic| &traffic.sent), |count| {
            count.answers
        }),
        interfaces,
        peers: by_sender
            .iter()
            .filter_map(|(&address, flows)| peer(address, flows, outcome.end))
            .collect(),
    }
}

/// Counts the packets with a kind of authentication that the router never uses itself, which it
/// must discard (RFC 2453 section 5.2). Also gives the flows that have only such packets.
fn wrongly_authenticated(heard: &Flows<'_>, sent: &Flows<'_>) -> (u32, BTreeSet<Flow>) {
    let own: Vec<_> = sent
        .iter()
        .flat_map(|(_, count)| &count.by_authentication)
        .map(|&(kind, _)| kind)
        .collect();
    let is_wrong = |&&(kind, _): &&(AuthKind, u32)| {
        !own.is_empty() && own.iter().all(|own| own.conflicts_with(kind))
    };
    let mut packets = 0_u32;
    let mut never_taken = BTreeSet::new();
    for (flow, count) in heard
        .iter()
        .filter(|(_, count)| !count.by_authentication.is_empty())
    {
        let wrong = count.by_authentication.iter().filter(is_wrong);
        packets = wrong
            .clone()
            .fold(packets, |sum, &(_, packets)| sum.wrapping_add(packets));
        if wrong.count() == count.by_authentication.len() {
            never_taken.insert(*flow);
        }
    }
    (packets, never_taken)
}

fn route_changes<'a>(heard: impl Iterator<Item = &'a (Flow, &'a Count)>, tracker: &Tracker) -> u32 {
    let streams: BTreeSet<_> = heard
        .filter_map(|(_, count)| Some(tracker.successor(count.latest_update?.stream)))
        .collect();
    let changes = streams
        .into_iter()
        .map(|stream| tracker.stream(stream).route_changes());
    changes.sum::<u64>() as u32
}

/// The kernel's own indexes where the capture has them, and otherwise the links' order.
fn if_indexes(links: impl ExactSizeIterator<Item = LinkId>, tracker: &Tracker) -> Vec<u32> {
    let count = links.len();
    let device = |link| match tracker.link(link).circuits[..] {
        [Circuit::Device(index)] => Some(index),
        _ => None,
    };
    let devices: Vec<_> = links.filter_map(device).collect();
    if BTreeSet::from_iter(&devices).len() == count {
        devices
    } else {
        (1..=count as u32).collect()
    }
}

fn interface(
    address: Ipv4Addr,
    sent: &Flows<'_>,
    heard: &Flows<'_>,
    tracker: &Tracker,
) -> Option<Interface> {
    // A demand circuit's router may still answer a plain query.
    let on_demand: Flows<'_> = sent
        .iter()
        .filter(|(flow, _)| matches!(flow.audience, Audience::Peer(_)))
        .copied()
        .collect();
    let sent = if on_demand.is_empty() {
        sent
    } else {
        &on_demand
    };
    let last = latest(sent, |count| count.latest)?;
    let stream = tracker.stream(last.stream);
    let has_broadcast = sent
        .iter()
        .any(|(flow, _)| flow.audience == Audience::Everyone);
    Some(Interface {
        address,
        bad_packets: total(heard, |count| count.bad_packets),
        bad_routes: total(heard, |count| count.bad_routes),
        sent_updates: (stream.dialect() == Dialect::Triggered)
            .then(|| total(sent, |count| count.triggered_updates)),
        domain: last.domain,
        auth_type: match stream.setups.auth() {
            AuthKind::None => Some(NO_AUTHENTICATION),
            AuthKind::Password => Some(SIMPLE_PASSWORD),
            AuthKind::KeyedMd5 => Some(MD5),
            _ => None,
        },
        send: match (stream.dialect(), last.version) {
            (Dialect::Plain, 1) => Some(RIP_VERSION_1),
            (Dialect::Plain, _) if sent.iter().any(|(_, count)| count.was_multicast) => {
                Some(RIP_VERSION_2)
            }
            (Dialect::Plain, _) => has_broadcast.then_some(RIP_1_COMPATIBLE),
            (_, 1) => Some(RIP_V1_DEMAND),
            _ => Some(RIP_V2_DEMAND),
        },
    })
}

fn peer(address: Ipv4Addr, flows: &Flows<'_>, end: Timestamp) -> Option<Peer> {
    let update = latest(flows, |count| count.latest_update)
        .filter(|update| end - update.steady <= PEER_LIFE)?;
    Some(Peer {
        address,
        last_update: update.time,
        version: flows.iter().filter_map(|(_, count)| count.version).max()?.1,
        bad_packets: total(flows, |count| count.bad_packets),
        bad_routes: total(flows, |count| count.bad_routes),
    })
}
