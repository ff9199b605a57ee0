//! Which lines each stream runs over, and so whether its circuit is down.

use super::observe::Tracker;
use crate::capture::{End, Timestamp};
use crate::circuit::{CallEvent, Carried, Line, Lines, Moment, Outage};
use crate::limits;
use crate::link::{Control, Link, Party, Transport};
use crate::session::{Packet, Stamp, Stream, StreamId};
use crate::wire::{Dialect, Role};

impl Tracker {
    pub(crate) fn lines(&self) -> &Lines {
        &self.circuits.lines
    }

    /// The lines that have carried a stream or its partner.
    pub(crate) fn lines_of(&self, id: StreamId) -> impl Iterator<Item = &Line> + Clone {
        let streams = std::iter::once(self.successor(id)).chain(self.partner(id));
        let ids = streams.filter_map(|stream| self.circuits.of_stream.get(&stream));
        let mut ids = Vec::from_iter(ids.flatten().copied());
        ids.sort_unstable();
        ids.dedup();
        ids.into_iter().filter_map(|line| self.lines().get(line))
    }

    /// The outages that have cut a stream's sender off from its receiver.
    pub(crate) fn outages_of(&self, id: StreamId) -> impl Iterator<Item = (&Line, &Outage)> {
        let lines = self.lines_of(id);
        let transport = Transport::of(self.sender(id));
        let outages = lines
            .clone()
            .flat_map(|line| line.outages().map(move |outage| (line, outage)));
        outages.filter(move |(line, outage)| {
            outage.affects(transport)
                && !lines.clone().any(|other| other.stands_in_for(line, outage))
        })
    }

    /// The outage that a stream's circuit is in, if it is down.
    pub(crate) fn present_outage(&self, id: StreamId) -> Option<&Outage> {
        let outages = self.outages_of(id).map(|(_, outage)| outage);
        outages
            .filter(|outage| outage.end.is_none())
            .min_by_key(|outage| outage.start().frame)
    }

    /// When the stream's present call connected, if the capture has its set-up.
    pub(crate) fn call_connected(&self, id: StreamId) -> Option<Timestamp> {
        if self.lines().is_empty() {
            return None;
        }
        let calls = self.lines_of(id).filter_map(Line::call);
        let connections = calls
            .filter(|call| call.has_setup)
            .filter_map(|call| call.connected);
        connections.map(|connected| connected.steady).max()
    }

    pub(crate) fn on_control(&mut self, control: &Control, link: &Link, now: Moment) {
        let Some(line) = self.circuits.lines.on_control(control, link, now) else {
            return;
        };
        // The capture may have begun during the call, with the routers' messages.
        let is_on_it = |stream: &Stream, carried: &Link| {
            // An Ethernet carries other hosts' sessions too.
            let is_hosts = carried.is_pppoe_session() && stream.station.mac == control.sender.mac();
            is_hosts || !control.is_pppoe_discovery() || link.is_pppoe_session()
        };
        for carried in self.links.on(link) {
            for &id in self
                .peers
                .directory()
                .streams_on(self.links.main_view(carried))
            {
                if is_on_it(&self.streams[id], self.links.get(carried)) {
                    let transport = Transport::of(self.peers.directory().speaker(id).address);
                    self.circuits.put_on(id, line);
                    self.circuits.lines.note_routed(line, transport);
                }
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

    /// Marks a stream as down if its circuit is at the end of the capture, and ages its routes.
    pub(crate) fn finish_on_circuit(&mut self, id: StreamId, end: Stamp) {
        let Some(since) = self.present_outage(id).map(|outage| outage.noticed.steady) else {
            return;
        };
        let stream = &mut self.streams[id];
        stream.down_since.get_or_insert(since);
        // Plain RIP's routes age whatever the circuit does.
        if stream.dialect() != Dialect::Plain {
            let mut cx = self.shared.context(id, None, &end, &self.config.timers);
            stream.table.on_circuit_down(since, &mut cx);
        }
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
        if let Some(stream) = self.analysis().stream.filter(|_| datagram.link.is_x25()) {
            self.end_outages_of_earlier_calls(stream, datagram.link, stamp.moment());
        }
    }

    /// Only its routers show that an X.25 call replaces one from before the capture.
    fn end_outages_of_earlier_calls(&mut self, stream: StreamId, link: &Link, now: Moment) {
        let earlier = self
            .lines_of(stream)
            .filter(|line| line.is_spent() && line.link != *link);
        for line in Vec::from_iter(earlier.map(|line| line.id)) {
            self.circuits.lines.on_redial(line, now);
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
