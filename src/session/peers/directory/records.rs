//! Each stream's sender, addressee and partner, and the indexes that find them.

use foldhash::{HashMap, HashSet};

use crate::limits;
use crate::link::{Address, Direction};
use crate::session::peers::evidence::{Evidence, Pairing, Strength};
use crate::session::peers::links::LinkId;
use crate::session::peers::neighbours::Neighbours;
use crate::session::peers::speaker::Speaker;
use crate::session::{Forgotten, SessionId, StreamId};
use crate::wire::{Dialect, Protocol};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    pub speaker: Speaker,
    /// The one router that this stream is for, where a unicast has shown it.
    pub addressee: Option<Address>,
    pub direction: Option<Direction>,
    pub pairing: Option<Pairing>,
    /// It was added for a further peer, on no more than a multicast ack at the start of the capture.
    pub is_assumed: bool,
    /// The stream that this one turned out to be part of. This one is then retired. A free id has itself here.
    successor: Option<StreamId>,
    /// Its session's number, for as long as it is that session's first stream.
    session: Option<SessionId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Ends {
    protocol: Protocol,
    dialect: Dialect,
    sender: Address,
    receiver: Address,
}

impl Ends {
    fn new(speaker: Speaker, receiver: Address) -> Self {
        Self {
            protocol: speaker.protocol,
            dialect: speaker.dialect,
            sender: speaker.address,
            receiver,
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Directory {
    records: Vec<Record>,
    /// The ids of forgotten streams, which are used again.
    free: Vec<StreamId>,
    /// The streams that the tracker has yet to start.
    new: Vec<StreamId>,
    /// A speaker's streams. Only the first can lack an addressee.
    by_speaker: HashMap<Speaker, Vec<StreamId>>,
    by_addressee: HashMap<(Speaker, Address), StreamId>,
    by_link: HashMap<LinkId, Vec<StreamId>>,
    /// The latest stream from each router to each peer, on any link.
    by_ends: HashMap<Ends, StreamId>,
    neighbours: Neighbours,
    /// The links on which an ack may be for any of several routers.
    lans: HashSet<LinkId>,
    pairs: usize,
    retired: usize,
    sessions_numbered: u32,
    revision: Revision,
}

/// Counts the changes to a directory.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Revision(u64);

impl Record {
    /// Whether better evidence may still give it another partner. A plain speaker never has one.
    pub(crate) fn may_be_paired(&self) -> bool {
        self.speaker.dialect != Dialect::Plain && self.is_listed()
    }

    pub(crate) fn evidence(&self) -> Option<Evidence> {
        self.pairing.map(|pairing| pairing.strength.evidence)
    }

    /// Whether it is among the [`Neighbours`].
    fn is_listed(&self) -> bool {
        self.successor.is_none() && !self.pairing.is_some_and(Pairing::is_final)
    }
}

impl Directory {
    /// The streams that are not retired, by id.
    pub(crate) fn ids(&self) -> impl Iterator<Item = StreamId> {
        let ids = (0..).map(StreamId).zip(&self.records);
        ids.filter(|(_, record)| record.successor.is_none())
            .map(|(id, _)| id)
    }

    pub(crate) fn retired(&self) -> impl Iterator<Item = StreamId> {
        let ids = (0..).map(StreamId).zip(&self.records);
        ids.filter(|(id, record)| record.successor.is_some_and(|successor| successor != *id))
            .map(|(id, _)| id)
    }

    pub(crate) fn is_new(&self, id: StreamId) -> bool {
        self.new.contains(&id)
    }

    pub(crate) fn take_new(&mut self) -> Vec<StreamId> {
        std::mem::take(&mut self.new)
    }

    pub(crate) fn revision(&self) -> Revision {
        self.revision
    }

    pub(crate) fn sessions(&self) -> usize {
        self.records.len() - self.pairs - self.retired
    }

    pub(crate) fn successor(&self, mut id: StreamId) -> StreamId {
        while let Some(successor) = self.record(id).successor.filter(|&next| next != id) {
            id = successor;
        }
        id
    }

    pub(crate) fn speaker(&self, id: StreamId) -> Speaker {
        self.record(id).speaker
    }

    /// The stream that runs the other way.
    pub(crate) fn partner(&self, id: StreamId) -> Option<StreamId> {
        self.record(id).pairing.map(|pairing| pairing.partner)
    }

    pub(crate) fn receiver(&self, id: StreamId) -> Option<Address> {
        let partners_sender = || Some(self.speaker(self.partner(id)?).address);
        self.record(id).addressee.or_else(partners_sender)
    }

    /// The earlier of a session's two streams.
    pub(crate) fn first_of_session(&self, id: StreamId) -> StreamId {
        self.partner(id).map_or(id, |partner| partner.min(id))
    }

    pub(crate) fn session(&self, id: StreamId) -> SessionId {
        let first = self.record(self.first_of_session(id));
        first.session.unwrap_or(SessionId(0))
    }

    pub(crate) fn record(&self, id: StreamId) -> &Record {
        &self.records[id.index()]
    }

    pub(crate) fn neighbours(&self) -> &Neighbours {
        &self.neighbours
    }

    pub(crate) fn streams_of(&self, speaker: Speaker) -> &[StreamId] {
        self.by_speaker.get(&speaker).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn stream_to(&self, speaker: Speaker, addressee: Address) -> Option<StreamId> {
        self.by_addressee.get(&(speaker, addressee)).copied()
    }

    /// The latest stream from this speaker's router to a peer, whichever link it was on.
    pub(crate) fn latest_stream_to(&self, speaker: Speaker, receiver: Address) -> Option<StreamId> {
        let id = *self.by_ends.get(&Ends::new(speaker, receiver))?;
        (self.record(id).successor.is_none() && self.receiver(id) == Some(receiver)).then_some(id)
    }

    pub(crate) fn streams_on(&self, link: LinkId) -> &[StreamId] {
        self.by_link.get(&link).map_or(&[], Vec::as_slice)
    }

    /// Whether three or more routers are known to share the link, and to hear each other's acks.
    pub(crate) fn is_lan(&self, link: LinkId) -> bool {
        self.lans.contains(&link)
    }

    /// The stream's link, if that is a LAN.
    pub(crate) fn lan_of(&self, id: StreamId) -> Option<LinkId> {
        Some(self.speaker(id).link).filter(|&link| self.is_lan(link))
    }

    pub(super) fn set_lan(&mut self, link: LinkId) {
        self.revision.0 += u64::from(self.lans.insert(link));
    }

    /// The first streams on a link, as many as a search may try.
    pub(super) fn first_streams_on(&self, link: LinkId) -> impl Iterator<Item = StreamId> {
        let streams = self.streams_on(link).iter().copied();
        streams.take(limits::NEAREST_STREAMS)
    }

    /// A speaker's first streams, as many as a search may try.
    pub(super) fn first_streams_of(&self, speaker: Speaker) -> impl Iterator<Item = StreamId> {
        let streams = self.streams_of(speaker).iter().copied();
        streams.take(limits::NEAREST_STREAMS)
    }

    pub(crate) fn add(&mut self, speaker: Speaker, direction: Option<Direction>) -> StreamId {
        self.revision.0 += 1;
        let record = Record {
            speaker,
            addressee: None,
            direction,
            pairing: None,
            is_assumed: false,
            successor: None,
            session: None,
        };
        let id = self
            .free
            .pop()
            .unwrap_or(StreamId(self.records.len() as u32));
        match self.records.get_mut(id.index()) {
            Some(free) => {
                *free = record;
                self.retired -= 1;
            }
            None => self.records.push(record),
        }
        self.new.push(id);
        self.by_speaker.entry(speaker).or_default().push(id);
        self.by_link.entry(speaker.link).or_default().push(id);
        self.neighbours.insert(id, speaker, None);
        id
    }

    pub(crate) fn set_addressee(&mut self, id: StreamId, addressee: Address) {
        self.edit(id, |record| record.addressee = Some(addressee));
        self.by_addressee.insert((self.speaker(id), addressee), id);
        self.by_ends
            .insert(Ends::new(self.speaker(id), addressee), id);
    }

    pub(crate) fn clear_addressee(&mut self, id: StreamId) {
        if self.record(id).addressee.is_some() {
            self.remove_from_addressees(id);
            self.edit(id, |record| record.addressee = None);
        }
    }

    /// Gives the stream's session a number, unless it has one.
    pub(crate) fn number_session(&mut self, id: StreamId) {
        let first = self.first_of_session(id);
        if self.record(first).session.is_none() {
            self.sessions_numbered += 1;
            self.records[first.index()].session = Some(SessionId(self.sessions_numbered));
        }
    }

    pub(crate) fn pair(&mut self, id: StreamId, other: StreamId, strength: Strength) {
        if self.partner(id) != Some(other) {
            self.unpair(id);
            self.unpair(other);
            self.pairs += 1;
        }
        for (end, partner) in [(id, other), (other, id)] {
            let pairing = Pairing {
                partner,
                strength,
                matching_acks: 0,
            };
            self.edit(end, |record| record.pairing = Some(pairing));
            let receiver = self.speaker(partner).address;
            self.by_ends
                .insert(Ends::new(self.speaker(end), receiver), end);
            if strength.evidence == Evidence::UnicastOnLink && self.record(end).addressee.is_none()
            {
                self.set_addressee(end, receiver);
            }
        }
    }

    pub(crate) fn unpair(&mut self, id: StreamId) {
        if let Some(partner) = self.partner(id) {
            self.pairs -= 1;
            self.edit(id, |record| record.pairing = None);
            self.edit(partner, |record| record.pairing = None);
            self.number_session(partner);
        }
    }

    pub(crate) fn assume(&mut self, id: StreamId) {
        self.records[id.index()].is_assumed = true;
    }

    /// Retires a stream that is not its speaker's first.
    pub(super) fn remove_further_stream(&mut self, id: StreamId) {
        let speaker = self.speaker(id);
        self.retire(id, self.streams_of(speaker)[0]);
        self.by_speaker
            .entry(speaker)
            .or_default()
            .retain(|&other| other != id);
        self.by_link
            .entry(speaker.link)
            .or_default()
            .retain(|&other| other != id);
    }

    pub(crate) fn count_matching_ack(&mut self, id: StreamId) {
        self.edit(id, |record| {
            if let Some(pairing) = &mut record.pairing {
                pairing.matching_acks += 1;
            }
        });
    }

    /// Moves every stream of one link to another, and returns the streams that have moved and those that are retired.
    ///
    /// A speaker that was followed on both links keeps the streams that have had more `messages`.
    pub(crate) fn move_streams(
        &mut self,
        from: LinkId,
        into: LinkId,
        messages: impl Fn(StreamId) -> u64,
    ) -> (Vec<StreamId>, Vec<StreamId>) {
        if self.lans.remove(&from) {
            self.set_lan(into);
        }
        let mut moved = self.by_link.remove(&from).unwrap_or_default();
        moved.retain(|&id| self.speaker(id).link == from);
        let mut all_retired = Vec::new();
        for &id in &moved {
            let old = self.speaker(id);
            let new = Speaker { link: into, ..old };
            let Some(mut kept) = self.by_speaker.remove(&old) else {
                continue;
            };
            let mut retired = self.by_speaker.remove(&new).unwrap_or_default();
            let total = |streams: &[StreamId]| streams.iter().map(|&id| messages(id)).sum::<u64>();
            if !retired.is_empty() && total(&retired) >= total(&kept) {
                std::mem::swap(&mut kept, &mut retired);
            }
            for &id in &retired {
                let addressee = self.record(id).addressee;
                let same = addressee
                    .and_then(|addressee| self.stream_to(self.speaker(kept[0]), addressee));
                self.retire(id, same.unwrap_or(kept[0]));
            }
            all_retired.extend(retired);
            kept.iter().for_each(|&id| self.set_speaker(id, new));
            self.by_speaker.insert(new, kept);
        }
        self.by_link.entry(into).or_default().extend(&moved);
        (moved, all_retired)
    }

    /// Moves one stream to a link on which its sender has no stream, or only `replaced`.
    pub(crate) fn move_stream(&mut self, id: StreamId, link: LinkId, replaced: Option<StreamId>) {
        let old = self.speaker(id);
        let new = Speaker { link, ..old };
        if let Some(replaced) = replaced {
            self.retire(replaced, id);
        }
        let mut left = self.by_speaker.remove(&old).unwrap_or_default();
        left.retain(|&other| other != id);
        if !left.is_empty() {
            self.by_speaker.insert(old, left);
        }
        self.by_speaker.insert(new, vec![id]);
        self.by_link.entry(link).or_default().push(id);
        self.set_speaker(id, new);
    }

    pub(crate) fn forget(&mut self, gone: &Forgotten) {
        let mut ids = Vec::from_iter(gone.streams.keys().copied());
        ids.sort_unstable();
        for &id in ids.iter().rev() {
            self.pairs -= usize::from(self.partner(id).is_some_and(|partner| partner < id));
            self.retired += usize::from(self.record(id).successor.is_none());
            self.edit(id, |record| {
                record.pairing = None;
                record.successor = Some(id);
            });
            self.free.push(id);
        }
        let keep_others = |ids: &mut Vec<StreamId>| {
            ids.retain(|&id| !gone.has_stream(id));
            !ids.is_empty()
        };
        self.by_speaker.retain(|_, ids| keep_others(ids));
        self.by_link
            .retain(|&link, ids| !gone.has_link(link) && keep_others(ids));
        self.by_addressee.retain(|_, id| !gone.has_stream(*id));
        self.by_ends.retain(|_, id| !gone.has_stream(*id));
        self.lans.retain(|&link| !gone.has_link(link));
    }

    fn set_speaker(&mut self, id: StreamId, speaker: Speaker) {
        self.remove_from_addressees(id);
        self.edit(id, |record| record.speaker = speaker);
        if let Some(addressee) = self.record(id).addressee {
            self.set_addressee(id, addressee);
        }
    }

    fn retire(&mut self, id: StreamId, successor: StreamId) {
        self.unpair(id);
        self.number_session(id);
        self.remove_from_addressees(id);
        self.edit(id, |record| record.successor = Some(successor));
        self.retired += 1;
    }

    fn remove_from_addressees(&mut self, id: StreamId) {
        if let Some(addressee) = self.record(id).addressee {
            self.by_addressee.remove(&(self.speaker(id), addressee));
        }
    }

    /// Changes a record, and keeps `neighbours` in step with it.
    fn edit(&mut self, id: StreamId, change: impl FnOnce(&mut Record)) {
        self.revision.0 += 1;
        let record = &mut self.records[id.index()];
        self.neighbours.remove(id, record.speaker, record.addressee);
        change(record);
        if record.is_listed() {
            self.neighbours.insert(id, record.speaker, record.addressee);
        }
    }
}
