//! Tests one guess: that a link of each capture are one, and that the clocks differ by about so much.
//!
//! A packet's lag is its time in the second capture less its time in the first. Each packet is paired
//! with the equal one that is nearest to its router's latest lag. The evidence for the guess is the
//! logarithm of how much closer the pairs are than chance would make them.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::link_sample::{Content, LinkSample, SampledPacket};
use super::survey::Sampled;
use crate::capture::{End, Span, Timestamp};
use crate::link::Address;
use crate::session::LONGEST_DELAY;

/// The most that NTP corrects a clock by.
pub(super) const MOST_DRIFT: f64 = 500e-6;
/// How far a packet may seem to arrive before it was sent.
pub(super) const TOLERANCE: Span = Span::seconds(2);
/// Times that are closer than this agree.
pub(super) const PRECISION: Span = Span::millis(10);
/// A packet with less leeway than this is on time in any capture.
const LEAST_LEEWAY: Span = Span::millis(250);
/// Such a packet still speaks against a guess that puts it this far out.
pub(super) const GREATEST_JITTER: Span = Span::seconds(1);

/// The evidence of a packet that each capture has once, with an IP id.
const WITH_IP_ID: f64 = 10.0;
/// The least evidence of one without, and of each sequence number. Routers say the same again after each restart.
const WITHOUT_IP_ID: f64 = 0.5;
/// What it adds if such a packet is just on time.
const ON_TIME: f64 = 0.2;
/// The evidence of a pair that is no closer than chance would make it.
const OUT_OF_TIME: f64 = -1.0;
/// The evidence of a packet that arrived and was never sent.
const NEVER_SENT: f64 = -5.0;
/// This many packets that agree on another lag show that a clock has stepped.
const PACKETS_AFTER_STEP: usize = 6;

/// A lag, at a time on the first capture's clock.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub time: Timestamp,
    pub lag: Span,
}

/// A packet that both captures have.
#[derive(Clone, Copy)]
pub(super) struct Shared {
    pub seen: [Sampled; 2],
    /// Its index in each link's sample.
    pub indexes: [usize; 2],
    pub router: Address,
    pub dst: Address,
    /// Neither capture has another like it on the link.
    pub is_unique: bool,
    /// No equal packet is near enough to be taken for it.
    pub is_clear: bool,
    /// In each capture, no equal packet has come shortly before it.
    pub is_first: [bool; 2],
}

#[derive(Default)]
pub(super) struct Comparison {
    /// In order of time.
    pub shared: Vec<Shared>,
    pub evidence: f64,
    /// Each capture has packets that the other would have too, if the guess were right.
    pub is_refuted: bool,
    /// Every packet that arrived is paired with one that was sent.
    pub is_complete: bool,
    /// By how much the lag of some packets differs from the rest, as if a clock had stepped.
    pub step: Option<Span>,
    /// The least and the greatest of the routers' lags, at the time of the guess.
    lags: Option<(Span, Span)>,
    /// The furthest that a pair is from its router's lag.
    pub jitter: Span,
    /// The contents that are in a pair.
    contents: HashSet<Content>,
}

/// The lags of one router's latest packets. Their median passes over one that was held back.
#[derive(Clone, Copy)]
struct RecentLags {
    time: Timestamp,
    lags: [Span; 3],
}

/// What became of one router's packets, in the time that both captures cover.
#[derive(Clone, Copy, Default)]
struct Tally {
    shared: usize,
    /// Those that each capture has, with none like them in the other.
    only_in: [usize; 2],
    /// Those that each capture has, and that are in no pair.
    unpaired: [usize; 2],
}

impl Shared {
    /// Pairs a packet of the first link with an equal one, if each is the other's nearest at the expected lag.
    fn find([first, second]: [&LinkSample<'_>; 2], index: usize, expected: Guess) -> Option<Self> {
        let own = &first.packets[index];
        let other_index = second.nearest(own.content, own.time() + expected.lag)?;
        let other = &second.packets[other_index];
        let found = guess_from([own, other]);
        let is_mutual = first.nearest(own.content, other.time() - expected.lag) == Some(index);
        let error = (found.lag - expected.lag).abs();
        let nearest_equal = own
            .nearest_equal
            .into_iter()
            .chain(other.nearest_equal)
            .min();
        (is_mutual && expected.allows(found)).then(|| Self {
            seen: [own.sampled, other.sampled],
            indexes: [index, other_index],
            router: own.router,
            dst: own.dst,
            is_unique: nearest_equal.is_none(),
            is_clear: nearest_equal.is_none_or(|nearest| error * 4 <= nearest),
            is_first: [own.is_first, other.is_first],
        })
    }

    /// Whether each capture was running when the other saw the packet, at this lag.
    fn is_covered(&self, [first, second]: [&LinkSample<'_>; 2], lag: Span) -> bool {
        second.covered.contains(&(self.time() + lag))
            && first.covered.contains(&(self.seen[End::Second].time - lag))
    }

    fn as_guess(&self) -> Guess {
        Guess {
            time: self.time(),
            lag: self.lag(),
        }
    }

    pub(super) fn is_plain(&self) -> bool {
        self.seen[End::First].is_plain
    }

    /// The packet's time on the first capture's clock.
    pub(super) fn time(&self) -> Timestamp {
        self.seen[End::First].time
    }

    /// The clocks' offset, with the packet's delay added or taken away.
    pub(super) fn lag(&self) -> Span {
        self.seen[End::Second].time - self.time()
    }

    pub(super) fn is_ack(&self) -> bool {
        self.seen[End::First].is_ack
    }

    pub(super) fn has_ip_id(&self) -> bool {
        self.is_unique && self.seen[End::First].has_ip_id
    }
}

impl Guess {
    /// How far the clocks may drift between the guess and a time.
    pub(super) fn drift_until(self, time: Timestamp) -> Span {
        Span(((time - self.time).abs().0 as f64 * MOST_DRIFT) as i64)
    }

    fn allows(self, other: Self) -> bool {
        (other.lag - self.lag).abs() <= LONGEST_DELAY + self.drift_until(other.time)
    }
}

impl RecentLags {
    fn new(guess: Guess) -> Self {
        Self {
            time: guess.time,
            lags: [guess.lag; 3],
        }
    }

    fn add(&mut self, guess: Guess) {
        self.time = guess.time;
        self.lags = [guess.lag, self.lags[0], self.lags[1]];
    }

    fn guess(mut self) -> Guess {
        self.lags.sort_unstable();
        Guess {
            time: self.time,
            lag: self.lags[1],
        }
    }
}

impl Comparison {
    /// On a slow link, the guess may be nearer to the lag of a resend than to the other router's own.
    /// Unique packets show that lag, unless they are alike by chance. So both are tried.
    pub(super) fn new(links: [&LinkSample<'_>; 2], guess: Guess) -> Self {
        let unique = unique_pairs(links);
        let starts = lags_near(guess, &unique);
        let is_far = |start: &RecentLags| (start.guess().lag - guess.lag).abs() > LEAST_LEEWAY;
        let by_guess = starts
            .values()
            .any(is_far)
            .then(|| Self::starting(links, guess, BTreeMap::new()));
        let by_unique = Self::starting(links, guess, starts);
        let better = by_guess.filter(|by_guess| by_guess.evidence > by_unique.evidence);
        let mut comparison = better.unwrap_or(by_unique);
        comparison.step = comparison.find_step(links, &unique);
        comparison
    }

    /// `starts` has the lags that some routers are taken to have at the time of the guess.
    fn starting(
        links: [&LinkSample<'_>; 2],
        guess: Guess,
        mut starts: BTreeMap<Address, RecentLags>,
    ) -> Self {
        let mut comparison = Self::default();
        let packets = &links[End::First].packets;
        let middle = packets.partition_point(|packet| packet.time() < guess.time);
        comparison.follow(links, middle..packets.len(), guess, &mut starts);
        comparison.follow(links, (0..middle).rev(), guess, &mut starts);
        comparison.shared.sort_by_key(|packet| packet.indexes);
        let lags = starts.values().map(|start| start.guess().lag);
        comparison.lags = lags.clone().min().zip(lags.max());
        // Few links are slow.
        comparison.evidence -= comparison.round_trip().as_seconds().max(1.0).ln();
        comparison.weigh_unshared(links);
        comparison
    }

    pub(super) fn round_trip(&self) -> Span {
        let (least, greatest) = self.lags.unwrap_or_default();
        greatest - least
    }

    /// The clocks' offset, which is halfway between the routers' lags.
    pub(super) fn offset(&self) -> Span {
        let (least, greatest) = self.lags.unwrap_or_default();
        least + Span((greatest - least).0 / 2)
    }

    /// The lag of the shared packet that is next after a time of one capture, or else of the last.
    pub(super) fn guess_at(&self, end: End, time: Timestamp) -> Option<Guess> {
        let after = self
            .shared
            .partition_point(|packet| packet.seen[end].time < time);
        let packet = self.shared.get(after).or(self.shared.last());
        packet.map(Shared::as_guess)
    }

    /// Pairs the first link's packets at these indexes, which lead away from the guess.
    /// `starts` has each router's lag at the guess, and gains those of further routers.
    fn follow(
        &mut self,
        links: [&LinkSample<'_>; 2],
        indexes: impl Iterator<Item = usize>,
        guess: Guess,
        starts: &mut BTreeMap<Address, RecentLags>,
    ) {
        let mut recent = starts.clone();
        for index in indexes {
            let router = links[End::First].packets[index].router;
            let own_lags = recent.get(&router);
            let lags = own_lags.or(recent.values().next());
            let expected = lags.map_or(guess, |lags| lags.guess());
            let Some(packet) = Shared::find(links, index, expected) else {
                continue;
            };
            let error = (packet.lag() - expected.lag).abs();
            // A packet from before one capture may be just like one from after the other.
            let is_doubtful = own_lags.is_some() && error > GREATEST_JITTER && !packet.has_ip_id();
            if is_doubtful && !packet.is_covered(links, expected.lag) {
                continue;
            }
            self.add(packet, links, error);
            let found = packet.as_guess();
            starts.entry(router).or_insert(RecentLags::new(found));
            let lags = recent.entry(router).or_insert(RecentLags::new(found));
            if packet.is_clear {
                lags.add(found);
            }
        }
    }

    /// `error` is how far the packet's lag is from the one that was expected.
    fn add(&mut self, packet: Shared, links: [&LinkSample<'_>; 2], error: Span) {
        let [own, other] = End::BOTH.map(|end| &links[end].packets[packet.indexes[end]]);
        let is_new = self.contents.insert(own.content);
        // Some offset fits any one pair, so the time of the first proves nothing.
        let by_time = if self.shared.is_empty() {
            0.0
        } else {
            evidence_of_time(error, own.leeway.min(other.leeway))
        };
        self.evidence += if packet.has_ip_id() {
            WITH_IP_ID
        } else if packet.is_plain() && !packet.is_unique {
            by_time
        } else {
            // Only plain updates recur for ever, so this is the packet itself or a resend of it.
            let by_content = if is_new { WITHOUT_IP_ID } else { 0.0 };
            let if_on_time = if error <= PRECISION { ON_TIME } else { 0.0 };
            by_time.max(by_content + if_on_time)
        };
        self.jitter = self.jitter.max(error);
        self.shared.push(packet);
    }

    /// The link may lose what a router sends, but nothing arrives that was not sent. So only the
    /// capture at its own end can have packets that the other lacks.
    fn weigh_unshared(&mut self, links: [&LinkSample<'_>; 2]) {
        let routers = self.tally(links);
        let is_in_both = |tally: &Tally| {
            let [first, second] = tally.only_in;
            let fewer = first.min(second);
            fewer > 1 && fewer * 5 > tally.shared
        };
        self.is_refuted = routers.values().any(is_in_both) || has_different_neighbours(&routers);
        self.is_complete = fewest_never_sent(&routers, |tally| tally.unpaired) == 0;
        let never_sent = fewest_never_sent(&routers, |tally| tally.only_in);
        // Captures do miss some packets.
        self.evidence += NEVER_SENT * never_sent.saturating_sub(self.shared.len() / 20) as f64;
    }

    fn tally(&self, links: [&LinkSample<'_>; 2]) -> BTreeMap<Address, Tally> {
        let mut routers: BTreeMap<_, Tally> = BTreeMap::new();
        let mut addresses = HashSet::default();
        let mut is_paired = links.map(|link| vec![false; link.packets.len()]);
        for packet in &self.shared {
            routers.entry(packet.router).or_default().shared += 1;
            addresses.insert((packet.router, packet.dst));
            for end in End::BOTH {
                is_paired[end][packet.indexes[end]] = true;
            }
        }
        // On a LAN, a switch shows a unicast only to its two routers.
        let is_for_both = |packet: &SampledPacket| {
            packet.dst.is_group() || addresses.contains(&(packet.router, packet.dst))
        };
        for end in End::BOTH {
            let other = links[end.other()];
            let packets = links[end].packets.iter().zip(&is_paired[end]);
            for (packet, _) in
                packets.filter(|&(packet, &is_paired)| !is_paired && is_for_both(packet))
            {
                let Some(time) = self.time_in(other, end, packet.time()) else {
                    continue;
                };
                let equal = other.nearest(packet.content, time);
                let is_near =
                    |index: usize| (other.packets[index].time() - time).abs() <= LONGEST_DELAY;
                let tally = routers.entry(packet.router).or_default();
                tally.unpaired[end] += 1;
                tally.only_in[end] += usize::from(!equal.is_some_and(is_near));
            }
        }
        routers
    }

    /// A time at one end on the other capture's clock, if that capture was surely running then.
    fn time_in(&self, other: &LinkSample<'_>, end: End, time: Timestamp) -> Option<Timestamp> {
        let time = time + self.guess_at(end, time)?.lag * [1, -1][end];
        let margin = self.jitter.clamp(LEAST_LEEWAY, TOLERANCE * 2) + self.round_trip();
        let is_covered = |time| other.covered.contains(&time);
        (is_covered(time - margin) && is_covered(time + margin)).then_some(time)
    }

    fn find_step(
        &self,
        links: [&LinkSample<'_>; 2],
        unique: &[[&SampledPacket; 2]],
    ) -> Option<Span> {
        let step_of = |pair: &[&SampledPacket; 2]| {
            let found = guess_from(*pair);
            let expected = self.guess_at(End::First, found.time)?;
            // A packet from before one capture may be just like one from after the other.
            let is_covered = |end: End| {
                self.time_in(links[end.other()], end, pair[end].time())
                    .is_some()
            };
            let is_one_packet =
                pair[End::First].sampled.has_ip_id || End::BOTH.into_iter().any(is_covered);
            (is_one_packet && !expected.allows(found)).then_some(found.lag - expected.lag)
        };
        let mut steps: Vec<_> = unique.iter().filter_map(step_of).collect();
        steps.sort_unstable();
        let agree = |steps: &&[Span]| steps[PACKETS_AFTER_STEP - 1] - steps[0] <= TOLERANCE;
        Some(steps.windows(PACKETS_AFTER_STEP).find(agree)?[0].abs())
    }
}

fn guess_from([first, second]: [&SampledPacket; 2]) -> Guess {
    Guess {
        time: first.time(),
        lag: second.time() - first.time(),
    }
}

/// The packets that each link has once.
fn unique_pairs<'a>([first, second]: [&'a LinkSample<'_>; 2]) -> Vec<[&'a SampledPacket; 2]> {
    let pair = |own: &'a SampledPacket| match second.equal.get(&own.content)?[..] {
        [other] if own.nearest_equal.is_none() => Some([own, &second.packets[other]]),
        _ => None,
    };
    first.packets.iter().filter_map(pair).collect()
}

/// Each router's lag near a guess, by its unique packets.
fn lags_near(guess: Guess, unique: &[[&SampledPacket; 2]]) -> BTreeMap<Address, RecentLags> {
    let found = unique
        .iter()
        .map(|&pair| (pair[End::First].router, guess_from(pair)));
    let mut found: Vec<_> = found.filter(|&(_, found)| guess.allows(found)).collect();
    found.sort_by_key(|(_, found)| std::cmp::Reverse((found.time - guess.time).abs()));
    let mut routers = BTreeMap::new();
    for (router, found) in found {
        routers
            .entry(router)
            .or_insert(RecentLags::new(found))
            .add(found);
    }
    routers
}

fn evidence_of_time(error: Span, leeway: Span) -> f64 {
    if leeway >= LEAST_LEEWAY {
        let closeness = leeway.as_seconds() / error.max(PRECISION).as_seconds();
        OUT_OF_TIME + closeness.ln().max(0.0)
    } else if error > GREATEST_JITTER {
        OUT_OF_TIME
    } else {
        0.0
    }
}

/// How many of some packets of each capture must have arrived there, wherever the routers are.
fn fewest_never_sent(
    routers: &BTreeMap<Address, Tally>,
    packets: impl Fn(&Tally) -> [usize; 2],
) -> usize {
    let fewer = |[first, second]: [usize; 2]| first.min(second);
    let at_any_ends = routers.values().map(&packets).map(fewer).sum();
    let heard = routers.values().filter(|tally| tally.shared > 0);
    let [one, other] = heard.map(&packets).collect::<Vec<_>>()[..] else {
        return at_any_ends;
    };
    let at_opposite_ends = End::BOTH.map(|end| one[end.other()] + other[end]);
    fewer(at_opposite_ends).max(at_any_ends)
}

/// Whether a router that both captures have has a neighbour in each that the other lacks. A hub
/// may send the very same multicasts on two links.
fn has_different_neighbours(routers: &BTreeMap<Address, Tally>) -> bool {
    let mut families: HashMap<_, (bool, [bool; 2])> = Default::default();
    for (router, tally) in routers {
        let family = std::mem::discriminant(router);
        let (is_shared, has_own_router) = families.entry(family).or_default();
        *is_shared |= tally.shared > 0;
        for end in End::BOTH {
            has_own_router[end] |= tally.shared == 0 && tally.only_in[end] > 1;
        }
    }
    families.values().any(|&family| family == (true, [true; 2]))
}
