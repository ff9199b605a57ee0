//! Two streams are paired on the best evidence so far, and paired anew when better comes.

use super::{Awaits, Party, Roster, Speaker, StreamId};
use crate::link::{Address, Direction};
use crate::session::LinkId;
use crate::wire::{Dialect, Protocol};

/// Matching acks after which a pairing is never questioned again.
const ACKS_TO_BE_SURE: u8 = 8;
/// Candidates tried on each side of an address. The peer is nearly always the nearest.
const NEAREST: usize = 16;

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
pub(super) struct Bond {
    pub partner: StreamId,
    strength: Strength,
    acks: u8,
}

/// A stream whose partner is not certain. It is listed under its link, and under none.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Listing {
    shelf: Shelf,
    sender: Address,
    stream: StreamId,
}

type Shelf = (Protocol, Dialect, Option<Address>, Option<LinkId>);

impl Roster {
    /// What its pairing rests on, unless its partner is the other half of its subnet, which needs no proof.
    fn sole_evidence(&self, id: StreamId) -> Option<Evidence> {
        let Party { speaker, bond, .. } = self.party(id);
        let is_distant = |bond: &Bond| {
            !speaker
                .address
                .is_next_to(self.party(bond.partner).speaker.address)
        };
        bond.filter(is_distant).map(|bond| bond.strength.0)
    }

    /// Whether its partner is only some other speaker on the link.
    pub(crate) fn is_guess(&self, id: StreamId) -> bool {
        self.sole_evidence(id) == Some(Evidence::SameLink)
    }

    /// Whether nothing but coinciding numbers may have paired it.
    pub(crate) fn is_paired_by_numbers(&self, id: StreamId) -> bool {
        matches!(
            self.sole_evidence(id),
            Some(Evidence::SameLink | Evidence::AckElsewhere | Evidence::AckOnLink)
        )
    }

    /// Other routers on the link that have a peer, and may be speaking to this stream's sender as well.
    pub(crate) fn busy_neighbours(&self, id: StreamId) -> impl Iterator<Item = StreamId> {
        let Party {
            speaker, addressee, ..
        } = *self.party(id);
        self.by_link[&speaker.link]
            .iter()
            .take(NEAREST)
            .copied()
            .filter(move |&other| {
                let theirs = self.party(other).speaker;
                theirs
                    == Speaker {
                        address: addressee.unwrap_or(theirs.address),
                        ..speaker
                    }
                    && theirs.address != speaker.address
                    && self.partner(other).is_some()
                    && !self.is_guess(other)
                    && !self.by_addressee.contains_key(&(theirs, speaker.address))
                    && !self.are_on_one_host(id, other)
            })
    }

    /// Gives `source`'s sender one more stream, as the partner of `id`.
    pub(crate) fn fork(&mut self, source: StreamId, id: StreamId) {
        let Party {
            speaker, direction, ..
        } = *self.party(source);
        let fork = self.enrol(speaker, direction);
        self.pair(id, fork, (Evidence::UnicastOnLink, 0));
    }

    pub(super) fn may_be_for(&self, id: StreamId, dst: Address) -> bool {
        let party = self.party(id);
        let is_loose = party
            .bond
            .is_none_or(|bond| bond.strength.0 <= Evidence::AckElsewhere);
        party.addressee.is_none() && (is_loose || self.receiver(id) == Some(dst))
    }

    /// Each ack is a chance to do better, until the pairing is sure.
    pub(super) fn review(&mut self, id: StreamId, awaits: Awaits<'_>) {
        let Some(is_awaiting) = awaits.filter(|_| !self.party(id).is_sure()) else {
            return;
        };
        self.seek(id, awaits);
        if let Some(partner) = self.partner(id).filter(|&partner| is_awaiting(partner)) {
            for end in [id, partner] {
                self.edit(end, |party| {
                    party.bond.iter_mut().for_each(|bond| bond.acks += 1)
                });
            }
        }
    }

    /// Pairs the stream with its best candidate, if that beats what both have.
    pub(super) fn seek(&mut self, id: StreamId, awaits: Awaits<'_>) {
        let beats = |strength: Strength, end| {
            self.party(end)
                .bond
                .is_none_or(|bond| strength > bond.strength)
        };
        let best = self
            .candidates(id)
            .filter_map(|other| {
                Some((
                    self.strength(id, other, awaits.is_some_and(|awaits| awaits(other)))?,
                    other,
                ))
            })
            .filter(|&(strength, other)| {
                !self.party(id).is_sure() && beats(strength, id) && beats(strength, other)
            })
            .max_by_key(|&(strength, other)| (strength, std::cmp::Reverse(other)));
        if let Some((strength, other)) = best {
            self.pair(id, other, strength);
        }
        self.give_number(id);
    }

    /// A speaker that has its peer acknowledges someone else, whom nobody has answered yet.
    pub(super) fn further_peer(
        &mut self,
        id: StreamId,
        is_awaiting: &dyn Fn(StreamId) -> bool,
    ) -> Option<StreamId> {
        let Party {
            speaker, direction, ..
        } = *self.party(id);
        let is_free = |other| {
            self.party(other)
                .bond
                .is_none_or(|bond| bond.strength.0 == Evidence::SameLink)
        };
        let shelves = [(Some(speaker.address), None), (None, Some(speaker.link))];
        let other = shelves
            .into_iter()
            .flat_map(|shelf| self.near(speaker, shelf, speaker.address))
            .find(|&other| {
                let address = self.party(other).speaker.address;
                is_free(other)
                    && is_awaiting(other)
                    && !self.are_on_one_host(id, other)
                    && self.receiver(id) != Some(address)
            })?;
        self.receiver(id)?;
        Some(self.place_unicast(
            speaker,
            self.party(other).speaker.address,
            direction,
            Some(is_awaiting),
        ))
    }

    fn candidates(&self, id: StreamId) -> impl Iterator<Item = StreamId> {
        let Party {
            speaker, addressee, ..
        } = *self.party(id);
        let shelves = [Some(speaker.address), None]
            .into_iter()
            .flat_map(move |to| [(to, Some(speaker.link)), (to, None)]);
        shelves
            .flat_map(move |shelf| self.near(speaker, shelf, addressee.unwrap_or(speaker.address)))
            .filter(move |&other| {
                addressee.is_none_or(|address| address == self.party(other).speaker.address)
            })
    }

    /// Other routers' unsure streams, outward from an address.
    fn near(
        &self,
        speaker: Speaker,
        (to, link): (Option<Address>, Option<LinkId>),
        address: Address,
    ) -> impl Iterator<Item = StreamId> {
        let shelf = (speaker.protocol, speaker.dialect, to, link);
        let before = Listing {
            shelf,
            sender: address,
            stream: StreamId(0),
        };
        // The speaker's own streams may be many, and are never candidates.
        let after = Listing {
            stream: StreamId(if address == speaker.address {
                u32::MAX
            } else {
                0
            }),
            ..before
        };
        let on_shelf = move |listing: &&Listing| listing.shelf == shelf;
        let above = self
            .unsure
            .range(after..)
            .take(NEAREST)
            .take_while(on_shelf);
        let below = self
            .unsure
            .range(..before)
            .rev()
            .take(NEAREST)
            .take_while(on_shelf);
        above
            .chain(below)
            .filter(move |listing| listing.sender != speaker.address)
            .map(|listing| listing.stream)
    }

    fn strength(&self, id: StreamId, other: StreamId, is_acked: bool) -> Option<Strength> {
        let (ours, theirs) = (self.party(id), self.party(other));
        let is_unicast = ours.addressee.is_some() || theirs.addressee.is_some();
        let evidence = match (
            ours.speaker.link == theirs.speaker.link,
            is_unicast,
            is_acked,
        ) {
            (true, true, _) => Evidence::UnicastOnLink,
            (false, true, true) => Evidence::UnicastAckElsewhere,
            (false, true, false) => Evidence::UnicastElsewhere,
            _ if self.are_on_one_host(id, other) => return None,
            (true, false, true) => Evidence::AckOnLink,
            (false, false, true) => Evidence::AckElsewhere,
            (true, false, false) => Evidence::SameLink,
            (false, false, false) => return None,
        };
        Some((
            evidence,
            ours.speaker.address.common_prefix(theirs.speaker.address),
        ))
    }

    /// A hub's interfaces, captured on the hub, are not each other's peers.
    pub(crate) fn are_on_one_host(&self, id: StreamId, other: StreamId) -> bool {
        let (ours, theirs) = (self.party(id), self.party(other));
        [ours, theirs]
            .iter()
            .all(|party| party.direction == Some(Direction::Outbound))
            && !ours.speaker.address.is_next_to(theirs.speaker.address)
    }

    fn pair(&mut self, id: StreamId, other: StreamId, strength: Strength) {
        if self.partner(id) != Some(other) {
            self.part(id);
            self.part(other);
            self.bonds += 1;
        }
        for (end, partner) in [(id, other), (other, id)] {
            self.edit(end, |party| {
                party.bond = Some(Bond {
                    partner,
                    strength,
                    acks: 0,
                })
            });
            if strength.0 == Evidence::UnicastOnLink && self.party(end).addressee.is_none() {
                self.address(end, self.party(partner).speaker.address);
            }
        }
    }

    pub(super) fn part(&mut self, id: StreamId) {
        if let Some(partner) = self.partner(id) {
            self.bonds -= 1;
            self.edit(id, |party| party.bond = None);
            self.edit(partner, |party| party.bond = None);
            self.give_number(partner);
        }
    }
}

impl Party {
    pub(super) fn is_sure(&self) -> bool {
        self.speaker.dialect == Dialect::Plain
            || self.is_retired
            || self.bond.is_some_and(|bond| {
                bond.strength.0 == Evidence::UnicastOnLink || bond.acks >= ACKS_TO_BE_SURE
            })
    }

    pub(super) fn listings(&self, stream: StreamId) -> [Listing; 2] {
        let Speaker {
            protocol,
            dialect,
            address,
            link,
        } = self.speaker;
        [Some(link), None].map(|link| Listing {
            shelf: (protocol, dialect, self.addressee, link),
            sender: address,
            stream,
        })
    }
}
