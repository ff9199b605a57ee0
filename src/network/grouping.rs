//! Decides which streams have one sender. Where there is no evidence, they stay apart.

use std::hash::Hash;

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::likeness::Likeness;
use crate::disjoint_sets::DisjointSets;
use crate::link::{Address, Direction};
use crate::session::{LinkId, StreamId, Tracker};

/// Why several addresses are taken for one router.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Evidence {
    /// `--name` gives them one name.
    Name,
    /// The capturing host sent from them.
    CapturingHost,
    /// They have one MAC address.
    Mac,
    /// One address is on several links.
    Address,
    /// They offer the same routes, and change them together or pass on what the other has learned.
    Routes,
}

pub(super) struct Grouping<'t> {
    tracker: &'t Tracker,
    streams: &'t [StreamId],
    /// The sets of streams, by their indexes.
    sets: DisjointSets,
    /// The name of each set, at its leader.
    names: Vec<Option<&'t str>>,
    /// Each join that was made, with one of its streams.
    pub joins: Vec<(StreamId, Evidence)>,
}

impl<'t> Grouping<'t> {
    pub(super) fn new(tracker: &'t Tracker, streams: &'t [StreamId]) -> Self {
        let count = streams.iter().map(|id| id.index() + 1).max().unwrap_or(0);
        let mut grouping = Self {
            tracker,
            streams,
            sets: DisjointSets::default(),
            names: vec![None; count],
            joins: Vec::new(),
        };
        (0..count).for_each(|_| _ = grouping.sets.push());
        for &id in streams {
            grouping.names[id.index()] = tracker.names().name_of(tracker.sender(id));
        }
        grouping.join_interfaces();
        grouping.join_names();
        // The two ends of one session are two routers, whatever their routes.
        if !matches!(*streams, [one, other] if tracker.partner(one) == Some(other)) {
            let likeness = Likeness::new(tracker, streams);
            grouping.join_capturing_host(&likeness);
            grouping.join_macs(&likeness);
            grouping.join_addresses(&likeness);
            grouping.join_by_routes(&likeness);
        }
        grouping
    }

    /// A number that all the streams of one router have.
    pub(super) fn router(&self, id: StreamId) -> u32 {
        self.sets.leader(id.0)
    }

    pub(super) fn name(&self, id: StreamId) -> Option<&'t str> {
        self.names[self.router(id) as usize]
    }

    fn join_interfaces(&mut self) {
        for set in self.alike(|id| Some((self.tracker.sender(id), self.link(id)))) {
            set.iter().for_each(|id| self.sets.join(id.0, set[0].0));
        }
    }

    fn join_names(&mut self) {
        for set in self.alike(|id| self.name(id)) {
            set.iter()
                .for_each(|&id| self.unite(set[0], id, Evidence::Name));
        }
    }

    /// Merged files may come from several hosts, and each file has interfaces of its own. A host that bridges sends for others.
    fn join_capturing_host(&mut self, likeness: &Likeness<'_>) {
        let tracker = self.tracker;
        let interface = |id| tracker.link(tracker.link_of(id)).interface;
        let host = |id| {
            let stream = tracker.stream(id);
            (stream.station.direction == Some(Direction::Outbound))
                .then_some(stream.first.frame.end)
        };
        let sets = self.alike(|id| Some((host(id)?, interface(id))));
        for set in sets.into_iter().chain(self.alike(host)) {
            self.join_all(&set, Evidence::CapturingHost, |grouping, one, other| {
                let macs = [one, other].map(|id| tracker.stream(id).station.mac);
                let is_bridged = grouping.link(one) == grouping.link(other) && macs[0] != macs[1];
                is_bridged
                    || (interface(one) != interface(other) && likeness.are_unlike(one, other))
            });
        }
    }

    /// Routers behind one gateway have its MAC address, and cloned machines may have the same one.
    fn join_macs(&mut self, likeness: &Likeness<'_>) {
        let mac = |id| self.tracker.stream(id).station.mac;
        for set in self.alike(|id| mac(id).filter(|mac| mac.is_of_one_station())) {
            self.join_all(&set, Evidence::Mac, |grouping, one, other| {
                let peer = grouping.peer(one);
                let has_same_peer = peer.is_some() && peer == grouping.peer(other);
                (has_same_peer || grouping.link(one) == grouping.link(other))
                    && likeness.are_unlike(one, other)
            });
        }
    }

    /// An unnumbered router has one address on all its links. A link-local address may be anybody's.
    fn join_addresses(&mut self, likeness: &Likeness<'_>) {
        let address = |id| Some(self.tracker.sender(id)).filter(|&own| !is_link_local(own));
        for set in self.alike(address) {
            self.join_all(&set, Evidence::Address, |_, one, other| {
                likeness.are_unlike(one, other)
            });
        }
    }

    /// Two routers on one LAN often have the same routes.
    fn join_by_routes(&mut self, likeness: &Likeness<'_>) {
        let tracker = self.tracker;
        for set in likeness.sets(|id| self.router(id)) {
            self.join_all(&set, Evidence::Routes, |grouping, one, other| {
                let directions = [one, other].map(|id| tracker.stream(id).station.direction);
                let is_one_the_host = directions.contains(&Some(Direction::Outbound))
                    && directions.contains(&Some(Direction::Inbound));
                let is_on_one_link = grouping.link(one) == grouping.link(other)
                    && tracker.receiver(one) == tracker.receiver(other);
                is_one_the_host || is_on_one_link
            });
        }
    }

    /// The sets of two or more streams that have one key.
    fn alike<K: Hash + Eq>(&self, key: impl Fn(StreamId) -> Option<K>) -> Vec<Vec<StreamId>> {
        let mut others: IndexMap<K, (StreamId, Vec<StreamId>), RandomState> = IndexMap::default();
        for &id in self.streams {
            let Some(key) = key(id) else { continue };
            let (first, later) = others.entry(key).or_insert((id, Vec::new()));
            later.extend((*first != id).then_some(id));
        }
        let sets = others.into_values().filter(|(_, later)| !later.is_empty());
        sets.map(|(first, later)| [vec![first], later].concat())
            .collect()
    }

    /// Joins each stream to the first, unless the two `are_apart`. Evidence that would make a router its own peer is worth nothing.
    fn join_all(
        &mut self,
        set: &[StreamId],
        evidence: Evidence,
        are_apart: impl Fn(&Self, StreamId, StreamId) -> bool,
    ) {
        let routers: HashSet<_> = set.iter().map(|&id| self.router(id)).collect();
        let mut peers = set.iter().filter_map(|&id| self.peer(id));
        if peers.any(|peer| routers.contains(&peer)) {
            return;
        }
        for &id in &set[1..] {
            if self.router(id) != self.router(set[0]) && !are_apart(self, set[0], id) {
                self.unite(set[0], id, evidence);
            }
        }
    }

    /// Makes two routers one, unless the user has given them different names.
    fn unite(&mut self, one: StreamId, other: StreamId, evidence: Evidence) {
        let name = match (self.name(one), self.name(other)) {
            (Some(one), Some(other)) if one != other => return,
            (one, other) => one.or(other),
        };
        if self.router(one) != self.router(other) {
            self.sets.join(other.0, one.0);
            let leader = self.router(one);
            self.names[leader as usize] = name;
            self.joins.push((one, evidence));
        }
    }

    fn peer(&self, id: StreamId) -> Option<u32> {
        let partner = self.tracker.partner(id)?;
        (partner.index() < self.names.len()).then(|| self.router(partner))
    }

    fn link(&self, id: StreamId) -> LinkId {
        self.tracker.main_view(self.tracker.link_of(id))
    }
}

pub(super) fn is_link_local(address: Address) -> bool {
    matches!(address, Address::V6(address) if address.is_unicast_link_local())
}
