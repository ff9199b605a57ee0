//! The survey's sample, by link, with what each packet's time could prove.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::survey::{Sampled, Survey};
use crate::capture::{End, Span, Timestamp};
use crate::link::{Address, Circuit, IpxAddress, Link, Network};
use crate::session::LONGEST_DELAY;

/// A packet that a capture has only once is taken to recur this seldom.
const RARE: Span = Span::seconds(600);

/// Is the same for packets that nothing but their time and link tells apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Content(u64, Option<u64>);

pub(super) struct SampledPacket {
    pub sampled: Sampled,
    pub content: Content,
    pub router: Address,
    pub dst: Address,
    /// The time to the nearest equal packet on the link, if there is one.
    pub nearest_equal: Option<Span>,
    /// No equal packet has come before it within the longest delay.
    pub is_first: bool,
    /// How closely its time could be guessed from the packets around it. A packet that follows
    /// an even timer, or answers another, is on time in any capture, and so proves nothing.
    pub leeway: Span,
}

/// What one capture has of one link.
pub(super) struct LinkSample<'a> {
    pub link: &'a Link,
    /// The time that the capture covers, on its own clock.
    pub covered: RangeInclusive<Timestamp>,
    /// In order of time.
    pub packets: Vec<SampledPacket>,
    /// The indexes in `packets` of each content.
    pub equal: IndexMap<Content, Vec<usize>, RandomState>,
    /// The time from each router's first multicast to its last.
    routers: BTreeMap<Address, RangeInclusive<Timestamp>>,
}

/// An IPX router may write its own network as 0.
pub(super) fn router(address: Address) -> Address {
    match address {
        Address::Ipx(address) => Address::Ipx(IpxAddress {
            network: Network::THIS,
            ..address
        }),
        other => other,
    }
}

impl SampledPacket {
    pub(super) fn time(&self) -> Timestamp {
        self.sampled.time
    }
}

impl<'a> LinkSample<'a> {
    /// The links of one capture.
    pub(super) fn all(survey: &'a Survey, end: End) -> Vec<Self> {
        let mut links: IndexMap<_, Vec<_>, RandomState> = IndexMap::default();
        for (&header, alike) in &survey.sample {
            let mut in_either = alike.iter().flatten();
            let is_whole = in_either.all(|packet| packet.fingerprint.whole.is_some());
            for &sampled in &alike[end] {
                let flow = survey.flow(end, &sampled);
                links.entry(&flow.link).or_default().push(SampledPacket {
                    sampled,
                    content: Content(header, sampled.fingerprint.whole.filter(|_| is_whole)),
                    router: router(flow.src),
                    dst: flow.dst,
                    nearest_equal: None,
                    is_first: true,
                    leeway: RARE,
                });
            }
        }
        let file = &survey.files[end];
        let covered = file.start.unwrap_or(file.end)..=file.end;
        let new = |(link, packets)| Self::new(link, covered.clone(), packets);
        links.into_iter().map(new).collect()
    }

    fn new(
        link: &'a Link,
        covered: RangeInclusive<Timestamp>,
        mut packets: Vec<SampledPacket>,
    ) -> Self {
        packets.sort_by_key(SampledPacket::time);
        let mut equal: IndexMap<_, Vec<_>, _> = IndexMap::default();
        let mut routers = BTreeMap::new();
        let mut previous = None;
        for (index, packet) in packets.iter_mut().enumerate() {
            equal.entry(packet.content).or_default().push(index);
            if packet.dst.is_group() {
                let spoke = routers
                    .entry(packet.router)
                    .or_insert(packet.time()..=packet.time());
                *spoke = *spoke.start()..=packet.time();
            }
            if let Some(previous) = previous.replace(packet.time()) {
                packet.leeway = RARE.min(packet.time() - previous);
            }
        }
        for indexes in equal.values() {
            measure_repeats(indexes, &mut packets);
        }
        Self {
            link,
            covered,
            packets,
            equal,
            routers,
        }
    }

    /// Whether one router multicasts on both links in the same time. Then they are not two calls, nor the two sides of a tap.
    pub(super) fn is_beside(&self, other: &Self) -> bool {
        // A router may send some packets on the members of a bundle (RFC 1990 section 2).
        let is_bundle = |link: &Link| link.circuits.contains(&Circuit::Bundle);
        if is_bundle(self.link) || is_bundle(other.link) {
            return false;
        }
        self.routers.iter().any(|(router, own)| {
            let theirs = other.routers.get(router);
            theirs.is_some_and(|theirs| own.start() <= theirs.end() && theirs.start() <= own.end())
        })
    }

    /// The index of the packet with this content that is nearest to a time.
    pub(super) fn nearest(&self, content: Content, time: Timestamp) -> Option<usize> {
        let indexes = self.equal.get(&content)?;
        let after = indexes.partition_point(|&index| self.packets[index].time() < time);
        let around = indexes[after.saturating_sub(1)..].iter().take(2).copied();
        around.min_by_key(|&index| (self.packets[index].time() - time).abs())
    }
}

/// Notes how close together, and how evenly, the equal packets at these indexes come.
fn measure_repeats(indexes: &[usize], packets: &mut [SampledPacket]) {
    let interval = |pair: &[usize]| packets[pair[1]].time() - packets[pair[0]].time();
    let intervals: Vec<_> = indexes.windows(2).map(interval).collect();
    for (place, &index) in indexes.iter().enumerate() {
        let around = |reach: usize| {
            &intervals[place.saturating_sub(reach)..intervals.len().min(place + reach)]
        };
        let packet = &mut packets[index];
        packet.is_first = intervals[..place]
            .last()
            .is_none_or(|&since| since > LONGEST_DELAY);
        packet.nearest_equal = around(1).iter().copied().min();
        let unevenness = around(2).windows(2).map(|pair| (pair[0] - pair[1]).abs());
        let bounds = unevenness.chain(packet.nearest_equal);
        packet.leeway = bounds.fold(packet.leeway, Span::min);
    }
}
