//! Who speaks to whom.
//!
//! A session is not a (source, destination) pair: BIRD multicasts its acks, and moves between
//! multicast and unicast.

mod pairing;

use std::collections::BTreeSet;
use std::fmt;

use foldhash::HashMap;

use super::LinkId;
use crate::link::{Address, Direction};
use crate::wire::{Dialect, Protocol};
use pairing::{Bond, Listing};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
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

    pub(crate) fn partner(&self, id: StreamId) -> Option<StreamId> {
        self.party(id).bond.map(|bond| bond.partner)
    }

    pub(crate) fn receiver(&self, id: StreamId) -> Option<Address> {
        self.party(id)
            .addressee
            .or_else(|| Some(self.party(self.partner(id)?).speaker.address))
    }

    /// The earlier of a session's streams.
    pub(crate) fn leader(&self, id: StreamId) -> StreamId {
        self.partner(id).map_or(id, |partner| partner.min(id))
    }

    pub(crate) fn session(&self, id: StreamId) -> SessionId {
        self.party(self.leader(id)).number.unwrap_or(SessionId(0))
    }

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
        let open = self
            .by_speaker
            .get(&speaker)
            .map(|streams| streams[0])
            .filter(|&id| self.may_be_for(id, dst));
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
        let Some(is_awaiting) = awaits else {
            return placed.extend(streams);
        };
        let is_answered = |roster: &Self, id| roster.partner(id).is_some_and(is_awaiting);
        let id = streams
            .iter()
            .copied()
            .find(|&id| is_answered(self, id))
            .unwrap_or(streams[0]);
        self.review(id, awaits);
        let id = if is_answered(self, id) {
            id
        } else {
            self.further_peer(id, is_awaiting).unwrap_or(id)
        };
        placed.push(id);
    }

    pub(crate) fn peers_of(&self, speaker: &Speaker) -> usize {
        self.by_speaker.get(speaker).map_or(0, Vec::len)
    }

    /// Moves every stream of one link to another, once a duplicate has shown them to be one.
    ///
    /// A speaker that was followed on both keeps the streams that have had more `messages`.
    pub(crate) fn relink(
        &mut self,
        from: LinkId,
        into: LinkId,
        messages: impl Fn(StreamId) -> u64,
    ) {
        let moved = self.by_link.remove(&from).unwrap_or_default();
        for &id in &moved {
            let old = self.party(id).speaker;
            let new = Speaker { link: into, ..old };
            let Some(streams) = self.by_speaker.remove(&old) else {
                continue;
            };
            let total = |streams: &[StreamId]| streams.iter().map(|&id| messages(id)).sum::<u64>();
            let (kept, retired) = match self.by_speaker.remove(&new) {
                Some(there) if total(&there) >= total(&streams) => (there, streams),
                there => (streams, there.unwrap_or_default()),
            };
            retired.into_iter().for_each(|id| self.retire(id));
            for &id in &kept {
                self.unaddress(id);
                self.edit(id, |party| party.speaker = new);
                self.party(id)
                    .addressee
                    .into_iter()
                    .for_each(|addressee| self.address(id, addressee));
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
        if let Party {
            speaker,
            addressee: Some(addressee),
            ..
        } = *self.party(id)
        {
            self.by_addressee.remove(&(speaker, addressee));
        }
    }

    fn enrol(&mut self, speaker: Speaker, direction: Option<Direction>) -> StreamId {
        let id = StreamId(self.parties.len() as u32);
        self.parties.push(Party {
            speaker,
            addressee: None,
            direction,
            bond: None,
            number: None,
            is_retired: false,
        });
        self.by_speaker.entry(speaker).or_default().push(id);
        self.by_link.entry(speaker.link).or_default().push(id);
        self.edit(id, |_| {});
        id
    }

    fn address(&mut self, id: StreamId, dst: Address) {
        self.edit(id, |party| party.addressee = Some(dst));
        self.by_addressee.insert((self.party(id).speaker, dst), id);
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
