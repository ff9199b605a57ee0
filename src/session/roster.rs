//! Who speaks to whom.
//!
//! A session is not a (source, destination) pair: BIRD multicasts its acks, and moves between
//! multicast and unicast. Two streams are paired on the best evidence so far, and paired anew
//! when better comes.

use std::collections::BTreeSet;
use std::fmt;

use foldhash::HashMap;

use super::LinkId;
use crate::link::{Address, Direction};
use crate::wire::{Dialect, Protocol};

/// Matching acks after which a pairing is never questioned again.
const ACKS_TO_BE_SURE: u8 = 8;
/// Candidates tried on each side of an address. The peer is nearly always the nearest.
const NEAREST: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
pub(crate) struct StreamId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct SessionId(pub u32);

impl StreamId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for SessionId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One router speaking one dialect on one link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Speaker {
    pub protocol: Protocol,
    pub dialect: Dialect,
    pub address: Address,
    pub link: LinkId,
}

/// Why two streams are thought to be a session, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    SameLink,
    AckElsewhere,
    UnicastElsewhere,
    UnicastAckElsewhere,
    AckOnLink,
    UnicastOnLink,
}

/// Among equal evidence, the longer common address prefix wins.
type Strength = (Evidence, u32);

#[derive(Clone, Copy, Debug)]
struct Bond {
    partner: StreamId,
    strength: Strength,
    acks: u8,
}

#[derive(Debug)]
pub(crate) struct Party {
    pub speaker: Speaker,
    /// The one router that this stream is for, where a unicast has shown it.
    pub addressee: Option<Address>,
    pub direction: Option<Direction>,
    /// It turned out to be a second view of another stream.
    pub is_retired: bool,
    bond: Option<Bond>,
    /// Its session's number, for as long as it is that session's first stream.
    number: Option<SessionId>,
}

/// A stream whose partner is not certain. It is listed under its link, and under none.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Listing {
    shelf: Shelf,
    sender: Address,
    stream: StreamId,
}

type Shelf = (Protocol, Dialect, Option<Address>, Option<LinkId>);

/// Whether a stream awaits the ack that is being placed. `None` for other messages.
pub(crate) type Awaits<'a> = Option<&'a dyn Fn(StreamId) -> bool>;

#[derive(Default)]
pub(crate) struct Roster {
    parties: Vec<Party>,
    /// A speaker's streams. Only the first can lack an addressee.
    by_speaker: HashMap<Speaker, Vec<StreamId>>,
    by_addressee: HashMap<(Speaker, Address), StreamId>,
    by_link: HashMap<LinkId, Vec<StreamId>>,
    unsure: BTreeSet<Listing>,
    bonds: usize,
    retired: usize,
    numbers_given: u32,
}

impl Roster {
    pub(crate) fn party(&self, id: StreamId) -> &Party {
        &self.parties[id.index()]
    }

    pub(crate) fn streams(&self) -> usize {
        self.parties.len()
    }

    pub(crate) fn sessions(&self) -> usize {
        self.parties.len() - self.bonds - self.retired
    }

    pub(crate) fn knows(&self, speaker: &Speaker) -> bool {
        self.by_speaker.contains_key(speaker)
    }

    pub(crate) fn streams_on(&self, link: LinkId) -> usize {
        self.by_link.get(&link).map_or(0, Vec::len)
    }

    #[inline]
    pub(crate) fn partner(&self, id: StreamId) -> Option<StreamId> {
        self.party(id).bond.map(|bond| bond.partner)
    }

    /// Whether its partner is only some other speaker on the link, and not the other half of its subnet.
    #[inline]
    pub(crate) fn is_guess(&self, id: StreamId) -> bool {
        let Party { speaker, bond, .. } = self.party(id);
        bond.is_some_and(|bond| {
            bond.strength.0 == Evidence::SameLink
                && !speaker.address.is_next_to(self.party(bond.partner).speaker.address)
        })
    }

    /// Whether nothing but coinciding numbers may have paired it.
    pub(crate) fn is_paired_by_numbers(&self, id: StreamId) -> bool {
        let Party { speaker, bond, .. } = self.party(id);
        bond.is_some_and(|bond| {
            matches!(bond.strength.0, Evidence::SameLink | Evidence::AckElsewhere | Evidence::AckOnLink)
                && !speaker.address.is_next_to(self.party(bond.partner).speaker.address)
        })
    }

    pub(crate) fn receiver(&self, id: StreamId) -> Option<Address> {
        self.party(id).addressee.or_else(|| Some(self.party(self.partner(id)?).speaker.address))
    }

    /// The earlier of a session's streams.
    #[inline]
    pub(crate) fn leader(&self, id: StreamId) -> StreamId {
        self.partner(id).map_or(id, |partner| partner.min(id))
    }

    #[inline]
    pub(crate) fn session(&self, id: StreamId) -> SessionId {
        self.party(self.leader(id)).number.unwrap_or(SessionId(0))
    }

    #[inline]
    pub(crate) fn place_unicast(
        &mut self,
        speaker: Speaker,
        dst: Address,
        direction: Option<Direction>,
        awaits: Awaits<'_>,
    ) -> StreamId {
        if let Some(&id) = self.by_addressee.get(&(speaker, dst)) {
            self.review(id, awaits);
            return id;
        }
        let open = self.by_speaker.get(&speaker).map(|streams| streams[0]).filter(|&id| self.may_be_for(id, dst));
        let id = open.unwrap_or_else(|| self.enrol(speaker, direction));
        if self.receiver(id) != Some(dst) {
            self.part(id);
        }
        self.address(id, dst);
        self.seek(id, awaits);
        id
    }

    /// A multicast ack belongs to one stream; anything else reaches all the speaker's peers.
    pub(crate) fn place_multicast(
        &mut self,
        speaker: Speaker,
        direction: Option<Direction>,
        awaits: Awaits<'_>,
        placed: &mut Vec<StreamId>,
    ) {
        let Some(streams) = self.by_speaker.get(&speaker) else {
            let id = self.enrol(speaker, direction);
            self.seek(id, awaits);
            return placed.push(id);
        };
        let Some(is_awaiting) = awaits else { return placed.extend(streams) };
        let is_answered = |roster: &Self, id| roster.partner(id).is_some_and(is_awaiting);
        let id = streams.iter().copied().find(|&id| is_answered(self, id)).unwrap_or(streams[0]);
        self.review(id, awaits);
        let id = if is_answered(self, id) { id } else { self.further_peer(id, is_awaiting).unwrap_or(id) };
        placed.push(id);
    }

    /// Other routers on the link that have a peer, and may be speaking to this stream's sender as well.
    pub(crate) fn busy_neighbours(&self, id: StreamId) -> impl Iterator<Item = StreamId> {
        let Party { speaker, addressee, .. } = *self.party(id);
        self.by_link[&speaker.link].iter().take(NEAREST).copied().filter(move |&other| {
            let theirs = self.party(other).speaker;
            theirs == Speaker { address: addressee.unwrap_or(theirs.address), ..speaker }
                && theirs.address != speaker.address
                && self.partner(other).is_some()
                && !self.is_guess(other)
                && !self.by_addressee.contains_key(&(theirs, speaker.address))
                && !self.are_on_one_host(id, other)
        })
    }

    /// Gives `source`'s sender one more stream, as the partner of `id`.
    pub(crate) fn fork(&mut self, source: StreamId, id: StreamId) {
        let Party { speaker, direction, .. } = *self.party(source);
        let fork = self.enrol(speaker, direction);
        self.pair(id, fork, (Evidence::UnicastOnLink, 0));
    }

    pub(crate) fn peers_of(&self, speaker: &Speaker) -> usize {
        self.by_speaker.get(speaker).map_or(0, Vec::len)
    }

    /// Moves every stream of one link to another, once a duplicate has shown them to be one.
    ///
    /// A speaker that was followed on both keeps the streams that have had more `messages`.
    pub(crate) fn relink(&mut self, from: LinkId, into: LinkId, messages: impl Fn(StreamId) -> u64) {
        let moved = self.by_link.remove(&from).unwrap_or_default();
        for &id in &moved {
            let old = self.party(id).speaker;
            let new = Speaker { link: into, ..old };
            let Some(streams) = self.by_speaker.remove(&old) else { continue };
            let total = |streams: &[StreamId]| streams.iter().map(|&id| messages(id)).sum::<u64>();
            let (kept, retired) = match self.by_speaker.remove(&new) {
                Some(there) if total(&there) >= total(&streams) => (there, streams),
                there => (streams, there.unwrap_or_default()),
            };
            retired.into_iter().for_each(|id| self.retire(id));
            for &id in &kept {
                self.unaddress(id);
                self.edit(id, |party| party.speaker = new);
                self.party(id).addressee.into_iter().for_each(|addressee| self.address(id, addressee));
            }
            self.by_speaker.insert(new, kept);
        }
        for &id in &moved {
            self.seek(id, None);
        }
        self.by_link.entry(into).or_default().extend(moved);
    }

    fn retire(&mut self, id: StreamId) {
        self.part(id);
        self.give_number(id);
        self.unaddress(id);
        self.edit(id, |party| party.is_retired = true);
        self.retired += 1;
    }

    fn unaddress(&mut self, id: StreamId) {
        if let Party { speaker, addressee: Some(addressee), .. } = *self.party(id) {
            self.by_addressee.remove(&(speaker, addressee));
        }
    }

    fn enrol(&mut self, speaker: Speaker, direction: Option<Direction>) -> StreamId {
        let id = StreamId(self.parties.len() as u32);
        self.parties.push(Party { speaker, addressee: None, direction, bond: None, number: None, is_retired: false });
        self.by_speaker.entry(speaker).or_default().push(id);
        self.by_link.entry(speaker.link).or_default().push(id);
        self.edit(id, |_| {});
        id
    }

    fn may_be_for(&self, id: StreamId, dst: Address) -> bool {
        let party = self.party(id);
        let is_loose = party.bond.is_none_or(|bond| bond.strength.0 <= Evidence::AckElsewhere);
        party.addressee.is_none() && (is_loose || self.receiver(id) == Some(dst))
    }

    fn address(&mut self, id: StreamId, dst: Address) {
        self.edit(id, |party| party.addressee = Some(dst));
        self.by_addressee.insert((self.party(id).speaker, dst), id);
    }

    /// Each ack is a chance to do better, until the pairing is sure.
    #[inline]
    fn review(&mut self, id: StreamId, awaits: Awaits<'_>) {
        let Some(is_awaiting) = awaits.filter(|_| !self.party(id).is_sure()) else { return };
        self.seek(id, awaits);
        if let Some(partner) = self.partner(id).filter(|&partner| is_awaiting(partner)) {
            for end in [id, partner] {
                self.edit(end, |party| party.bond.iter_mut().for_each(|bond| bond.acks += 1));
            }
        }
    }

    /// Pairs the stream with its best candidate, if that beats what both have.
    fn seek(&mut self, id: StreamId, awaits: Awaits<'_>) {
        let beats = |strength: Strength, end| self.party(end).bond.is_none_or(|bond| strength > bond.strength);
        let best = self
            .candidates(id)
            .filter_map(|other| Some((self.strength(id, other, awaits.is_some_and(|awaits| awaits(other)))?, other)))
            .filter(|&(strength, other)| !self.party(id).is_sure() && beats(strength, id) && beats(strength, other))
            .max_by_key(|&(strength, other)| (strength, std::cmp::Reverse(other)));
        if let Some((strength, other)) = best {
            self.pair(id, other, strength);
        }
        self.give_number(id);
    }

    /// A speaker that has its peer acknowledges someone else, whom nobody has answered yet.
    fn further_peer(&mut self, id: StreamId, is_awaiting: &dyn Fn(StreamId) -> bool) -> Option<StreamId> {
        let Party { speaker, direction, .. } = *self.party(id);
        let is_free = |other| self.party(other).bond.is_none_or(|bond| bond.strength.0 == Evidence::SameLink);
        let shelves = [(Some(speaker.address), None), (None, Some(speaker.link))];
        let other =
            shelves.into_iter().flat_map(|shelf| self.near(speaker, shelf, speaker.address)).find(|&other| {
                let address = self.party(other).speaker.address;
                is_free(other)
                    && is_awaiting(other)
                    && !self.are_on_one_host(id, other)
                    && self.receiver(id) != Some(address)
            })?;
        self.receiver(id)?;
        Some(self.place_unicast(speaker, self.party(other).speaker.address, direction, Some(is_awaiting)))
    }

    fn candidates(&self, id: StreamId) -> impl Iterator<Item = StreamId> {
        let Party { speaker, addressee, .. } = *self.party(id);
        let shelves =
            [Some(speaker.address), None].into_iter().flat_map(move |to| [(to, Some(speaker.link)), (to, None)]);
        shelves
            .flat_map(move |shelf| self.near(speaker, shelf, addressee.unwrap_or(speaker.address)))
            .filter(move |&other| addressee.is_none_or(|address| address == self.party(other).speaker.address))
    }

    /// Other routers' unsure streams, outward from an address.
    fn near(
        &self,
        speaker: Speaker,
        (to, link): (Option<Address>, Option<LinkId>),
        address: Address,
    ) -> impl Iterator<Item = StreamId> {
        let shelf = (speaker.protocol, speaker.dialect, to, link);
        let before = Listing { shelf, sender: address, stream: StreamId(0) };
        // The speaker's own streams may be many, and are never candidates.
        let after = Listing { stream: StreamId(if address == speaker.address { u32::MAX } else { 0 }), ..before };
        let on_shelf = move |listing: &&Listing| listing.shelf == shelf;
        let above = self.unsure.range(after..).take(NEAREST).take_while(on_shelf);
        let below = self.unsure.range(..before).rev().take(NEAREST).take_while(on_shelf);
        above.chain(below).filter(move |listing| listing.sender != speaker.address).map(|listing| listing.stream)
    }

    fn strength(&self, id: StreamId, other: StreamId, is_acked: bool) -> Option<Strength> {
        let (ours, theirs) = (self.party(id), self.party(other));
        let is_unicast = ours.addressee.is_some() || theirs.addressee.is_some();
        let evidence = match (ours.speaker.link == theirs.speaker.link, is_unicast, is_acked) {
            (true, true, _) => Evidence::UnicastOnLink,
            (false, true, true) => Evidence::UnicastAckElsewhere,
            (false, true, false) => Evidence::UnicastElsewhere,
            _ if self.are_on_one_host(id, other) => return None,
            (true, false, true) => Evidence::AckOnLink,
            (false, false, true) => Evidence::AckElsewhere,
            (true, false, false) => Evidence::SameLink,
            (false, false, false) => return None,
        };
        Some((evidence, ours.speaker.address.common_prefix(theirs.speaker.address)))
    }

    /// A hub's interfaces, captured on the hub, are not each other's peers.
    pub(crate) fn are_on_one_host(&self, id: StreamId, other: StreamId) -> bool {
        let (ours, theirs) = (self.party(id), self.party(other));
        [ours, theirs].iter().all(|party| party.direction == Some(Direction::Outbound))
            && !ours.speaker.address.is_next_to(theirs.speaker.address)
    }

    fn pair(&mut self, id: StreamId, other: StreamId, strength: Strength) {
        if self.partner(id) != Some(other) {
            self.part(id);
            self.part(other);
            self.bonds += 1;
        }
        for (end, partner) in [(id, other), (other, id)] {
            self.edit(end, |party| party.bond = Some(Bond { partner, strength, acks: 0 }));
            if strength.0 == Evidence::UnicastOnLink && self.party(end).addressee.is_none() {
                self.address(end, self.party(partner).speaker.address);
            }
        }
    }

    fn part(&mut self, id: StreamId) {
        if let Some(partner) = self.partner(id) {
            self.bonds -= 1;
            self.edit(id, |party| party.bond = None);
            self.edit(partner, |party| party.bond = None);
            self.give_number(partner);
        }
    }

    fn give_number(&mut self, id: StreamId) {
        let leader = self.leader(id);
        if self.party(leader).number.is_none() {
            self.numbers_given += 1;
            self.parties[leader.index()].number = Some(SessionId(self.numbers_given));
        }
    }

    /// Every change to a party goes through here, which keeps the listings true.
    fn edit(&mut self, id: StreamId, change: impl FnOnce(&mut Party)) {
        let party = &mut self.parties[id.index()];
        for listing in party.listings(id) {
            self.unsure.remove(&listing);
        }
        change(party);
        if !party.is_sure() {
            self.unsure.extend(party.listings(id));
        }
    }
}

impl Party {
    #[inline]
    fn is_sure(&self) -> bool {
        self.speaker.dialect == Dialect::Plain
            || self.is_retired
            || self.bond.is_some_and(|bond| bond.strength.0 == Evidence::UnicastOnLink || bond.acks >= ACKS_TO_BE_SURE)
    }

    fn listings(&self, stream: StreamId) -> [Listing; 2] {
        let Speaker { protocol, dialect, address, link } = self.speaker;
        [Some(link), None].map(|link| Listing {
            shelf: (protocol, dialect, self.addressee, link),
            sender: address,
            stream,
        })
    }
}
