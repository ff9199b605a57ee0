//! Plain speakers that are on one link at one time, and how their setups differ.
//!
//! A link may have a thousand of them. So they are sorted by setup, and each rarer setup is compared with the commonest.

use std::cmp::Reverse;
use std::hash::Hash;

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::subnets::{self, Subnets};
use super::verdict::Location;
use crate::capture::FrameId;
use crate::limits;
use crate::link::Address;
use crate::session::{LinkId, RouteState, Setup, SetupUse, StreamId, Tracker};
use crate::wire::{Metric, Protocol};

/// A speaker, with one setup that it was still using when it was last heard.
#[derive(Clone, Copy)]
pub(super) struct Neighbour<'a> {
    pub stream: StreamId,
    pub address: Address,
    pub using: &'a SetupUse,
}

impl Neighbour<'_> {
    /// The speaker's first message with this setup.
    pub(super) fn location(&self) -> Location {
        Location::Message(self.using.first, Some(self.stream))
    }
}

/// Two speakers whose setups differ.
pub(super) struct Mismatch<'a> {
    pub odd: Neighbour<'a>,
    pub usual: Neighbour<'a>,
    /// How many have the setup of each.
    pub odd_count: usize,
    pub usual_count: usize,
}

/// Two RIP routers whose setups differ.
pub(super) struct RipMismatch<'a> {
    pub pair: Mismatch<'a>,
    pub difference: RipDifference,
    /// They are shown to share a subnet, or to be the ends of a point-to-point line.
    pub are_neighbours: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RipDifference {
    Version,
    Authentication,
    KeyId,
    Password,
}

/// The speakers of these protocols, by link and by the stretch of the capture that they were last heard in.
pub(super) fn together<'a>(
    tracker: &'a Tracker,
    protocols: &[Protocol],
) -> impl Iterator<Item = Vec<Neighbour<'a>>> + use<'a> {
    let mut groups: IndexMap<(LinkId, FrameId), Vec<_>, RandomState> = IndexMap::default();
    for stream in tracker.ids() {
        let sender = tracker.stream(stream);
        if sender.plain().is_none() || !protocols.contains(&tracker.protocol(stream)) {
            continue;
        }
        let Some(period) = tracker.period_of(stream, sender.latest().frame) else {
            continue;
        };
        let is_current = |using: &&SetupUse| {
            sender.latest().steady - using.latest <= tracker.timers().between_updates()
        };
        let address = tracker.sender(stream);
        let group = groups
            .entry((tracker.link_of(stream), period.first_frame))
            .or_default();
        for using in sender.setups.all().iter().filter(is_current) {
            group.push(Neighbour {
                stream,
                address,
                using,
            });
        }
    }
    groups.into_values()
}

pub(super) fn sorted_by<'a, K: Hash + Eq>(
    neighbours: impl IntoIterator<Item = Neighbour<'a>>,
    key: impl Fn(&Neighbour<'a>) -> K,
) -> Vec<Vec<Neighbour<'a>>> {
    let mut sorted: IndexMap<K, Vec<_>, RandomState> = IndexMap::default();
    neighbours
        .into_iter()
        .for_each(|neighbour| sorted.entry(key(&neighbour)).or_default().push(neighbour));
    sorted.into_values().collect()
}

/// For each rarer setup, one speaker with it and one with the commonest, which were on the link together and `conflict`.
/// Of several such pairs, it is the one whose addresses are nearest.
pub(super) fn mismatches<'a>(
    mut kinds: Vec<Vec<Neighbour<'a>>>,
    conflict: impl Fn(Neighbour<'a>, Neighbour<'a>) -> bool,
) -> Vec<Mismatch<'a>> {
    kinds.sort_by_key(|kind| Reverse(kind.len()));
    let Some((commonest, rarer)) = kinds.split_first() else {
        return Vec::new();
    };
    let count = |kind: &[Neighbour<'a>]| {
        kind.chunk_by(|one, other| one.stream == other.stream)
            .count()
    };
    let usual_count = count(commonest);
    let mismatch = |kind: &Vec<Neighbour<'a>>| {
        let commonest = commonest.iter().take(limits::SPEAKERS_COMPARED);
        let rare = kind.iter().take(limits::SPEAKERS_COMPARED);
        let pairs = rare.flat_map(|&odd| commonest.clone().map(move |&usual| (odd, usual)));
        let mut pairs = Vec::from_iter(pairs);
        pairs.sort_by_key(|(odd, usual)| Reverse(odd.address.common_prefix(usual.address)));
        let (odd, usual) = pairs.into_iter().find(|&(odd, usual)| {
            odd.stream != usual.stream && odd.using.overlaps(usual.using) && conflict(odd, usual)
        })?;
        Some(Mismatch {
            odd,
            usual,
            odd_count: count(kind),
            usual_count,
        })
    };
    rarer.iter().filter_map(mismatch).collect()
}

/// The mismatches among the plain RIP routers of each link.
pub(super) fn rip_mismatches(tracker: &Tracker) -> Vec<RipMismatch<'_>> {
    let links = together(tracker, &[Protocol::Rip]);
    let mut found = Vec::from_iter(links.flat_map(|speakers| on_one_link(speakers, tracker)));
    // A router's answers and its updates are two setups.
    found.sort_by_key(|mismatch| (mismatch.pair.odd.stream, !mismatch.are_neighbours));
    found.dedup_by_key(|mismatch| mismatch.pair.odd.stream);
    found
}

/// A link may have several subnets, each with its own usual setup. So each /24 is judged first, and then the whole link.
fn on_one_link<'a>(mut routers: Vec<Neighbour<'a>>, tracker: &Tracker) -> Vec<RipMismatch<'a>> {
    routers.retain(|router| router.using.setup.is_response);
    // A capture that is merged from several serial lines shows them as one, with more than two routers.
    let is_line = routers.iter().all(|router| router.using.is_point_to_point)
        && HashSet::from_iter(routers.iter().map(|router| router.address)).len() == 2;
    let subnets = |one: Neighbour<'_>, other: Neighbour<'_>| {
        if is_line {
            return Subnets::Same;
        }
        subnets::compare(
            [one, other].map(|router| (router.stream, router.using)),
            tracker,
        )
    };
    let among = |routers: Vec<Neighbour<'a>>| {
        let by_setup = sorted_by(routers, |router| router.using.setup);
        let conflict = |one, other| {
            cannot_hear(one, other, tracker) && subnets(one, other) != Subnets::Different
        };
        mismatches(by_setup, conflict)
            .into_iter()
            .filter_map(|pair| {
                Some(RipMismatch {
                    difference: difference(pair.odd.using.setup, pair.usual.using.setup)?,
                    are_neighbours: subnets(pair.odd, pair.usual) == Subnets::Same,
                    pair,
                })
            })
    };
    let slash_24 = |router: &Neighbour<'_>| match router.address {
        Address::V4(address) => address.to_bits() >> 8,
        _ => 0,
    };
    let near = sorted_by(routers.clone(), slash_24);
    let mut found = Vec::from_iter(near.into_iter().flat_map(among));
    let reported = HashSet::from_iter(found.iter().map(|mismatch| slash_24(&mismatch.pair.odd)));
    // Routers that agree with each other, far from the rest, are a subnet of their own.
    found.extend(among(routers).filter(|mismatch| {
        !reported.contains(&slash_24(&mismatch.pair.odd))
            && (mismatch.are_neighbours || mismatch.pair.odd_count == 1)
    }));
    found
}

fn difference(one: Setup, other: Setup) -> Option<RipDifference> {
    let is_version_1 = |setup: Setup| setup.version == Some(1);
    if is_version_1(one) || is_version_1(other) {
        // RIPv2 is broadcast so that RIPv1 routers hear it (RFC 2453 section 5.1).
        let is_unheard = |setup: Setup| !is_version_1(setup) && setup.is_multicast;
        (is_unheard(one) || is_unheard(other)).then_some(RipDifference::Version)
    } else if one
        .key_id
        .zip(other.key_id)
        .is_some_and(|(own, theirs)| own != theirs)
    {
        // Each key of a chain has its own algorithm (RFC 4822 section 2.2).
        Some(RipDifference::KeyId)
    } else if one.auth.conflicts_with(other.auth) {
        Some(RipDifference::Authentication)
    } else {
        (one.password != other.password).then_some(RipDifference::Password)
    }
}

fn cannot_hear(one: Neighbour<'_>, other: Neighbour<'_>, tracker: &Tracker) -> bool {
    let Some(found) = difference(one.using.setup, other.using.setup) else {
        return false;
    };
    let is_for = |from: Neighbour<'_>, to: Neighbour<'_>| {
        let dst = from.using.first.dst;
        dst.is_group()
            || dst == to.address
            || (from.using.first.is_to_all() && dst.could_be_broadcast_for(to.address))
    };
    // During a key rollover a router sends with one key, and still takes the one before.
    let counts = |own: &SetupUse, now: &SetupUse| {
        own.setup.is_response
            && (now.latest - own.latest <= tracker.timers().between_updates()
                || found == RipDifference::KeyId)
    };
    let setups = |router: Neighbour<'_>| {
        let all = tracker.stream(router.stream).setups.all();
        let counted = all.iter().filter(|own| counts(own, router.using));
        Vec::from_iter(counted.map(|own| own.setup))
    };
    let theirs = setups(other);
    let have_one_in_common = setups(one).into_iter().any(|own| {
        theirs
            .iter()
            .any(|&theirs| difference(own, theirs).is_none())
    });
    let heard = [
        sends_back(one, other, tracker),
        sends_back(other, one, tracker),
    ];
    let are_heard = if found == RipDifference::KeyId {
        heard.contains(&true)
    } else {
        heard == [true; 2]
    };
    is_for(one, other) && is_for(other, one) && !have_one_in_common && !are_heard
}

/// Whether a router shows that it has heard another, by poisoning one of its routes or by giving it one hop dearer.
fn sends_back(router: Neighbour<'_>, other: Neighbour<'_>, tracker: &Tracker) -> bool {
    let own = tracker.stream(router.stream);
    let theirs = tracker.stream(other.stream).routes();
    theirs.take(limits::ROUTES_COMPARED).any(|route| {
        let is_sent_back =
            |metric: Metric| !metric.is_reachable() || metric == route.metric.one_hop_further();
        let sent = own.last_advertised(route.destination);
        route.state != RouteState::HoldDown && sent.is_some_and(is_sent_back)
    })
}
