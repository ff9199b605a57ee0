//! Finds the streams that a message belongs to.

use foldhash::HashMap;

use super::directory::{Directory, OthersAck, Revision};
use super::evidence::{Clue, Evidence, Strength};
use super::ipx::IpxNodes;
use super::links::{LinkId, Links};
use super::speaker::Speaker;
use super::traffic::Traffic;
use crate::limits::{self, Exceeded};
use crate::link::{Address, Direction};
use crate::session::{FlowHash, Forgotten, Packet, StreamId};
use crate::wire::{Dialect, Role};

#[derive(Default)]
pub(crate) struct Assignment {
    /// A multicast request or response is in one stream for each of its sender's peers.
    pub streams: Vec<StreamId>,
    pub fork: Option<Fork>,
    pub others_ack: Option<OthersAck>,
    /// The streams that the message has shown to be for no peer at all.
    pub retired: Vec<StreamId>,
}

/// A second router has acknowledged a multicast, so the sender's stream is copied for it.
#[derive(Clone, Copy)]
pub(crate) struct Fork {
    pub original: StreamId,
    pub copy: StreamId,
}

/// A session that has gone on over a new link.
pub(crate) struct Moved {
    pub from: LinkId,
    /// The peer's stream, and the one that it had begun anew and that is now retired.
    pub continued: Option<[StreamId; 2]>,
}

#[derive(Clone, Default)]
pub(crate) struct Peers {
    directory: Directory,
    ipx_nodes: IpxNodes,
    /// The flows whose packets all go to one stream, each with the directory's revision for which that holds.
    known_flows: HashMap<FlowHash, (StreamId, Revision)>,
}

impl Peers {
    pub(crate) fn directory(&self) -> &Directory {
        &self.directory
    }

    /// If the packet shows that a circuit has been dialled again, moves its session to the new link.
    pub(crate) fn follow_redial(
        &mut self,
        packet: &Packet<'_>,
        dialect: Dialect,
        link: LinkId,
        links: &Links,
        traffic: &Traffic<'_>,
        has_redialled: impl Fn(StreamId) -> bool,
    ) -> Option<Moved> {
        // Only a link with an interface index, a PPPoE session or X.25 can be a new call.
        if dialect == Dialect::Plain || links.get(link).circuits.is_empty() {
            return None;
        }
        let (speaker, dst) = self.ends(packet, dialect, link);
        if !self.directory.streams_of(speaker).is_empty() {
            return None;
        }
        let redial = self
            .directory
            .find_redial(speaker, dst, links, has_redialled)?;
        // The same two routers may have two links at once. On one X.25 line, their calls are one link.
        let mut earlier = redial.own.into_iter().chain(redial.peers);
        let from = self.directory.speaker(earlier.clone().next()?).link;
        let has_ended = |stream| traffic.ended_before(stream, redial.peers_new, packet);
        if !links.get(link).is_x25() && !earlier.all(has_ended) {
            return None;
        }
        self.directory.follow_redial(&redial, speaker);
        let continued = redial.peers.zip(redial.peers_new).map(Into::into);
        Some(Moved { from, continued })
    }

    /// Another link that the packet shows to be in one multilink bundle with its own.
    pub(crate) fn other_part_of_bundle(
        &mut self,
        packet: &Packet<'_>,
        dialect: Dialect,
        link: LinkId,
        links: &Links,
        traffic: &Traffic<'_>,
    ) -> Option<LinkId> {
        if !links.has_bundles() {
            return None;
        }
        let (speaker, _) = self.ends(packet, dialect, link);
        let directory = &self.directory;
        directory.other_part_of_bundle(speaker, links, |own| match packet.message.role() {
            Some(Role::Acknowledge) => directory
                .partner(own)
                .is_some_and(|partner| traffic.awaits(partner, packet)),
            Some(Role::Response) => traffic.is_followed_by(own, packet),
            _ => false,
        })
    }

    /// The stream and link that [`Peers::assign`] last chose for a flow, if that choice still holds.
    pub(crate) fn known_flow(&self, flow: FlowHash) -> Option<(StreamId, LinkId)> {
        let &(id, revision) = self.known_flows.get(&flow)?;
        (revision == self.directory.revision()).then(|| (id, self.directory.speaker(id).link))
    }

    /// Finds the packet's streams, and adds those that are new to the directory.
    pub(crate) fn assign(
        &mut self,
        packet: &Packet<'_>,
        flow: FlowHash,
        dialect: Dialect,
        link: LinkId,
        traffic: &Traffic<'_>,
    ) -> Result<Assignment, Exceeded> {
        let direction = packet.datagram.envelope.direction;
        let (speaker, dst) = self.ends(packet, dialect, link);
        if dialect == Dialect::Plain
            && dst.is_none()
            && packet.message.role() == Some(Role::Response)
        {
            self.directory.on_plain_update_to_all(speaker);
        }
        let is_new = self.directory.streams_of(speaker).is_empty();
        let retired = if is_new {
            self.directory.drop_assumed_peers(speaker)
        } else {
            Vec::new()
        };
        let is_ack = packet.message.role() == Some(Role::Acknowledge);
        let awaits = |stream| traffic.awaits(stream, packet);
        let clue = if is_ack {
            Clue::Ack(&awaits)
        } else {
            Clue::Addresses
        };

        let mut streams = match dst {
            Some(dst) if dialect == Dialect::Plain => match self
                .directory
                .assign_plain_unicast(speaker, dst, packet, traffic)
            {
                Some(id) => vec![id],
                None => self.assign_multicast(speaker, direction, clue)?,
            },
            Some(dst) => vec![self.assign_unicast(speaker, dst, direction, clue)],
            None => self.assign_multicast(speaker, direction, clue)?,
        };
        let fork = match streams[..] {
            [id] if is_ack && self.directory.partner(id).is_none() => {
                self.fork_for(id, packet, traffic)
            }
            _ => None,
        };
        let further = fork.map(|fork| fork.copy).or(streams
            .first()
            .copied()
            .filter(|&id| !is_new && self.directory.is_new(id)));
        if let Some(further) = further
            && dst.is_none()
            && traffic.is_at_start(packet)
        {
            self.directory.assume(further);
        }
        let mut others_ack = None;
        if let [id] = &mut streams[..]
            && is_ack
            && fork.is_none()
        {
            match self.directory.place_ack(*id, packet, dst, traffic) {
                Ok(placed) => *id = placed,
                Err(others) => others_ack = Some(others),
            }
        }
        if let [id] = streams[..]
            && self.is_only_choice(id, dst, is_ack)
        {
            if self.known_flows.len() == limits::KNOWN_FLOWS {
                self.known_flows.clear();
            }
            self.known_flows
                .insert(flow, (id, self.directory.revision()));
        }
        Ok(Assignment {
            streams,
            fork,
            others_ack,
            retired,
        })
    }

    /// The streams that have been added since this was last asked.
    pub(crate) fn take_new_streams(&mut self) -> Vec<StreamId> {
        self.directory.take_new()
    }

    pub(crate) fn forget(&mut self, gone: &Forgotten) {
        self.directory.forget(gone);
        self.known_flows.clear();
        let directory = &self.directory;
        let receivers = directory.ids().filter_map(|id| directory.receiver(id));
        let senders = directory.ids().map(|id| directory.speaker(id).address);
        self.ipx_nodes.keep_only(senders.chain(receivers));
    }

    pub(crate) fn streams_on(&self, link: LinkId) -> usize {
        self.directory.streams_on(link).len()
    }

    /// Moves every stream of one link to another, once the two have turned out to be one.
    /// Returns the streams that are retired.
    pub(crate) fn move_streams(
        &mut self,
        from: LinkId,
        into: LinkId,
        traffic: &Traffic<'_>,
    ) -> Vec<StreamId> {
        let (moved, retired) = self
            .directory
            .move_streams(from, into, |id| traffic.messages(id));
        for id in moved {
            self.directory.seek_partner(id, Clue::Addresses);
        }
        retired
    }

    /// Whether a packet's addresses alone have put it in this stream. An ack may also be evidence for a pairing.
    fn is_only_choice(&self, id: StreamId, addressee: Option<Address>, is_ack: bool) -> bool {
        let record = self.directory.record(id);
        let is_paired_for_good =
            addressee.is_some() && record.pairing.is_some_and(|pairing| pairing.is_final());
        addressee.is_none_or(|addressee| record.addressee == Some(addressee))
            && (!is_ack || (is_paired_for_good && !self.directory.is_lan(record.speaker.link)))
    }

    /// The packet's speaker, and its addressee if it is a unicast.
    fn ends(
        &mut self,
        packet: &Packet<'_>,
        dialect: Dialect,
        link: LinkId,
    ) -> (Speaker, Option<Address>) {
        let envelope = &packet.datagram.envelope;
        let speaker = Speaker {
            protocol: packet.message.protocol,
            dialect,
            address: self.resolve(envelope.src, envelope.dst, dialect),
            link,
        };
        let dst = self.resolve(envelope.dst, envelope.src, dialect);
        let is_unicast = self.is_unicast(speaker, dst, envelope.link_broadcast);
        (speaker, is_unicast.then_some(dst))
    }

    /// Plain speakers are never paired, so their addresses stay as they were sent.
    fn resolve(&mut self, address: Address, other_end: Address, dialect: Dialect) -> Address {
        match dialect {
            Dialect::Plain => address,
            Dialect::Demand | Dialect::Triggered => self.ipx_nodes.resolve(address, other_end),
        }
    }

    /// A subnet's broadcast address looks like any other. The link layer tells them apart, and
    /// failing that, nobody sends from a broadcast address.
    fn is_unicast(&self, speaker: Speaker, dst: Address, link_broadcast: Option<bool>) -> bool {
        let has_spoken = || !self.directory.streams_of(speaker.at(dst)).is_empty();
        match link_broadcast {
            _ if dst.is_group() => false,
            Some(is_broadcast) => !is_broadcast,
            None => !dst.could_be_broadcast_for(speaker.address) || has_spoken(),
        }
    }

    fn assign_unicast(
        &mut self,
        speaker: Speaker,
        dst: Address,
        direction: Option<Direction>,
        clue: Clue<'_>,
    ) -> StreamId {
        let directory = &mut self.directory;
        if let Some(id) = directory.stream_to(speaker, dst) {
            directory.review_pairing(id, clue);
            return id;
        }
        let id = match directory.streams_of(speaker).first() {
            Some(&id) if directory.may_be_for(id, dst) => id,
            _ => directory.add(speaker, direction),
        };
        if directory.receiver(id) != Some(dst) {
            directory.unpair(id);
        }
        directory.set_addressee(id, dst);
        directory.seek_partner(id, clue);
        id
    }

    /// A multicast ack belongs to one stream. Anything else reaches all the speaker's peers.
    fn assign_multicast(
        &mut self,
        speaker: Speaker,
        direction: Option<Direction>,
        clue: Clue<'_>,
    ) -> Result<Vec<StreamId>, Exceeded> {
        let streams = self.directory.streams_of(speaker);
        if streams.len() > limits::MULTICAST_PEERS {
            return Err(Exceeded::MulticastPeers);
        }
        if streams.is_empty() {
            let id = self.directory.add(speaker, direction);
            self.directory.seek_partner(id, clue);
            return Ok(vec![id]);
        }
        Ok(match clue {
            Clue::Addresses => streams.to_vec(),
            Clue::Ack(_) => vec![self.assign_multicast_ack(speaker, clue)],
        })
    }

    /// The stream whose partner awaits the ack, which may be a new one for a further peer.
    fn assign_multicast_ack(&mut self, speaker: Speaker, ack: Clue<'_>) -> StreamId {
        let is_awaited = |directory: &Directory, id| {
            directory
                .partner(id)
                .is_some_and(|partner| ack.acknowledges(partner))
        };
        let streams = self.directory.streams_of(speaker);
        let awaited = streams.iter().find(|&&id| is_awaited(&self.directory, id));
        let id = *awaited.unwrap_or(&streams[0]);
        self.directory.review_pairing(id, ack);
        if is_awaited(&self.directory, id) {
            return id;
        }
        match self.directory.further_peer(id, ack) {
            Some(peer) => {
                self.assign_unicast(speaker, peer, self.directory.record(id).direction, ack)
            }
            None => id,
        }
    }

    /// A router that has no peer and acknowledges another session's multicast is that sender's peer too.
    fn fork_for(&mut self, id: StreamId, ack: &Packet<'_>, traffic: &Traffic<'_>) -> Option<Fork> {
        // A router that sends responses is paired by the acks that it gets, which is surer.
        if ack.stamp.dst.is_group() && traffic.has_responses(id) {
            return None;
        }
        let directory = &mut self.directory;
        let original = directory
            .paired_neighbours(id)
            .find(|&other| traffic.has_just_multicast(other, ack))?;
        let record = *directory.record(original);
        let copy = directory.add(record.speaker, record.direction);
        let strength = Strength {
            evidence: Evidence::UnicastOnLink,
            common_prefix: 0,
        };
        directory.pair(id, copy, strength);
        Some(Fork { original, copy })
    }
}
