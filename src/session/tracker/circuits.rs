//! Which lines each stream runs over, and so whether its circuit is down.

use super::observe::Tracker;
use crate::capture::{End, Timestamp};
use crate::circuit::{CallEvent, Carried, Line, Lines, Moment};
use crate::limits;
use crate::link::{Control, Link, Party, Transport};
use crate::session::{Packet, StreamId};
use crate::wire::Role;

impl Tracker {
    pub(crate) fn lines(&self) -> &Lines {
        &self.circuits.lines
    }

    /// The lines that have carried a stream or its partner.
    pub(crate) fn lines_of(&self, id: StreamId) -> impl Iterator<Item = &Line> + Clone {
        let streams = std::iter::once(self.successor(id)).chain(self.partner(id));
        let ids = streams.filter_map(|stream| self.circuits.of_stream.get(&stream));
        ids.flatten().filter_map(|&line| self.lines().get(line))
    }

    pub(crate) fn on_control(&mut self, control: &Control, link: &Link, now: Moment) {
        let Some(line) = self.circuits.lines.on_control(control, link, now) else {
            return;
        };
        // The capture may have begun during the call, with the routers' messages.
        let carried = self.links.on(link).map(|link| self.links.main_view(link));
        for link in carried {
            for &stream in self.peers.directory().streams_on(link) {
                let transport = Transport::of(self.peers.directory().speaker(stream).address);
                self.circuits.put_on(stream, line);
                self.circuits.lines.note_routed(line, transport);
            }
        }
    }

    /// The capture has lost frames, up to this time.
    pub(crate) fn on_capture_loss(&mut self, until: Timestamp) {
        self.circuits.lines.on_capture_loss(until);
    }

    /// Judges the circuits at the end of the capture. It comes before [`Tracker::finish`].
    pub(crate) fn finish_calls(&mut self, end_of: impl Fn(Option<End>) -> Moment) {
        self.circuits.lines.finish(end_of);
    }

    /// What has happened to calls since this was last asked.
    pub(crate) fn take_call_events(&mut self) -> Vec<CallEvent> {
        self.circuits.lines.take_events()
    }

    /// Shows a message, which has been given to its streams, to the lines that it came over.
    #[inline(never)]
    pub(super) fn follow_on_lines(&mut self, packet: &Packet<'_>) {
        let Packet {
            stamp, datagram, ..
        } = packet;
        let envelope = &datagram.envelope;
        if envelope.is_damaged {
            return;
        }
        let stations = envelope.src_mac.zip(envelope.dst_mac).map(Into::into);
        let links = std::iter::once(datagram.link).chain(datagram.member_links);
        let lines = links.flat_map(|link| self.lines().carrying(link, stations, stamp.frame.end));
        let is_ack = packet.message.role() == Some(Role::Acknowledge);
        let carried = Carried {
            src: stamp.src,
            answer_from: Party::of(envelope).filter(|_| is_ack),
        };
        for line in Vec::from_iter(lines) {
            self.circuits
                .lines
                .on_datagram(line, carried, stamp.moment());
            for stream in self.streams_of_message(packet) {
                self.circuits.put_on(stream, line);
            }
        }
    }

    /// A duplicate is in no stream, and may be the only copy that shows the line.
    fn streams_of_message(&self, packet: &Packet<'_>) -> Vec<StreamId> {
        if let Some(stream) = self.analysis().stream {
            return vec![stream];
        }
        let link = self.links.find(packet.datagram.link);
        let streams = link.map(|link| self.peers.directory().streams_on(self.main_view(link)));
        let nearest = streams.into_iter().flatten().take(limits::NEAREST_STREAMS);
        Vec::from_iter(
            nearest
                .copied()
                .filter(|&id| self.sender(id) == packet.stamp.src),
        )
    }
}
