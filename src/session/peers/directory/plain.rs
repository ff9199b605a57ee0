//! A plain router may send each neighbour its own update, with that neighbour's routes poisoned.
//! It then has a stream for each. Otherwise all that it sends is one stream.

use super::records::Directory;
use crate::link::Address;
use crate::session::peers::speaker::Speaker;
use crate::session::peers::traffic::Traffic;
use crate::session::{Packet, StreamId};
use crate::wire::Role;

impl Directory {
    /// The stream of a plain speaker's unicast. `None` if the speaker has no stream yet, and needs none for this addressee.
    pub(crate) fn assign_plain_unicast(
        &mut self,
        speaker: Speaker,
        dst: Address,
        packet: &Packet<'_>,
        traffic: &Traffic<'_>,
    ) -> Option<StreamId> {
        if let Some(id) = self.stream_to(speaker, dst) {
            return Some(id);
        }
        let first = self.streams_of(speaker).first().copied();
        if !self.is_update_for_neighbour(speaker, dst, packet, traffic) {
            return first;
        }
        let is_free = |&id: &StreamId| {
            self.record(id).addressee.is_none() && traffic.has_responded_only_to(id, dst)
        };
        let id = first
            .filter(is_free)
            .unwrap_or_else(|| self.add(speaker, packet.datagram.envelope.direction));
        self.set_addressee(id, dst);
        self.number_session(id);
        Some(id)
    }

    /// A speaker that sends its updates to all has only answered its one addressee.
    pub(crate) fn on_plain_update_to_all(&mut self, speaker: Speaker) {
        if let [only] = *self.streams_of(speaker) {
            self.clear_addressee(only);
        }
    }

    fn is_update_for_neighbour(
        &self,
        speaker: Speaker,
        dst: Address,
        packet: &Packet<'_>,
        traffic: &Traffic<'_>,
    ) -> bool {
        let ports = packet.datagram.envelope.ports;
        // IPX sends only answers by unicast.
        let is_between_routers = packet.message.role() == Some(Role::Response)
            && !speaker.protocol.is_ipx()
            && ports.src == ports.dst;
        let streams = self.streams_of(speaker);
        let has_neighbours = streams
            .last()
            .is_some_and(|&id| self.record(id).addressee.is_some());
        let is_answer = || {
            self.streams_of(speaker.at(dst))
                .first()
                .is_some_and(|&id| traffic.has_just_asked(id, packet))
        };
        is_between_routers
            && !streams
                .first()
                .is_some_and(|&id| traffic.has_updated_all(id))
            && (has_neighbours || !is_answer())
    }
}
