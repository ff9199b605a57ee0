//! The logical channels of one LAPB link, LLC2 connection or TCP connection.

use std::collections::BTreeMap;

use super::calls::{Change, Ending};
use super::encapsulation::Encapsulation;
use super::received::Received;
use super::sequence::{Piece, Sequences};
use crate::capture::Frame;
use crate::link::headers::data_link::x25::{self, Call, Data, Packet};
use crate::link::headers::layer::Layer;
use crate::link::reassembly::pool::{Reassembled, Waiting};
use crate::link::trace::Trace;
use crate::link::{LogicalChannel, Unread, VirtualCircuit, X121};

/// Who sent a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Sender {
    /// 0 for one end of the line, and 1 for the other.
    pub end: usize,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Dte,
    Dce,
    /// LLC2 does not show which station is the DTE.
    Station,
    /// An end of a TCP connection, which was opened from this port.
    Xot(u16),
}

/// A datagram, and the call that carried it.
pub(crate) struct Carried {
    pub circuit: VirtualCircuit,
    pub channel: LogicalChannel,
    pub layer: Layer,
    pub packet: Reassembled,
}

/// Octets of X.25, if they are traced.
pub(crate) enum TracedPart {
    /// What is no part of a datagram.
    Header(Trace),
    UserData(Trace),
}

pub(super) enum News {
    Datagram(Carried),
    Call(VirtualCircuit, Change),
    Traced(TracedPart),
}

/// The frame that is being read.
pub(crate) struct Reading<'a> {
    pub frame: &'a Frame<'a>,
    /// Whether these octets start a wanted datagram.
    pub starts_wanted: &'a dyn Fn(Layer, &[u8]) -> bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// The capture lacks the call, and it has had no datagram yet.
    Unknown,
    Calling {
        caller: usize,
    },
    Connected,
    Ended,
}

struct Channel {
    phase: Phase,
    circuit: VirtualCircuit,
    encapsulation: Encapsulation,
    /// What each end is sending.
    sequences: [Sequences; 2],
}

impl Waiting for Channel {
    fn footprint(&self) -> usize {
        let pieces: usize = self.sequences.iter().map(Waiting::footprint).sum();
        size_of::<Self>() + pieces
    }

    fn wanted_starts(&self) -> Option<Unread> {
        let starts = self.sequences.iter().filter_map(Waiting::wanted_starts);
        starts.reduce(Unread::and)
    }
}

impl Channel {
    fn already_open(number: u16, role: Role) -> Self {
        Self {
            phase: Phase::Unknown,
            circuit: match role {
                Role::Xot(port) => VirtualCircuit::Connection(port),
                _ => VirtualCircuit::Channel(number),
            },
            encapsulation: Encapsulation::Unknown,
            sequences: Default::default(),
        }
    }

    fn called(call: &Call<'_>, sender: Sender) -> Self {
        // A DTE and its network may each leave out the DTE's own address, so only the far one counts.
        let addresses = match sender.role {
            Role::Dte => [X121::default(), call.called],
            Role::Dce => [X121::default(), call.calling],
            Role::Station | Role::Xot(_) => {
                [call.called.min(call.calling), call.called.max(call.calling)]
            }
        };
        let encapsulation = Encapsulation::of_call(call.user_data);
        Self {
            phase: Phase::Calling { caller: sender.end },
            circuit: VirtualCircuit::Switched {
                addresses,
                protocol: encapsulation.name(),
            },
            encapsulation,
            sequences: [Sequences::from_zero(), Sequences::from_zero()],
        }
    }
}

#[derive(Default)]
pub(super) struct Line {
    channels: BTreeMap<u16, Box<Channel>>,
    footprint: usize,
    /// The wanted datagrams whose start was dropped.
    abandoned: Option<Unread>,
    news: Vec<News>,
}

impl Waiting for Line {
    fn footprint(&self) -> usize {
        self.footprint
    }

    fn wanted_starts(&self) -> Option<Unread> {
        let waiting = self.channels.values().filter_map(|it| it.wanted_starts());
        waiting.chain(self.abandoned).reduce(Unread::and)
    }
}

impl Line {
    pub(super) fn on_packet(&mut self, received: &Received, sender: Sender, reading: &Reading<'_>) {
        let Some((channel, packet)) = x25::packet(&received.octets) else {
            return;
        };
        let header_len = match packet {
            Packet::Data(data) => received.octets.len() - data.user_data.len(),
            _ => received.octets.len(),
        };
        self.report_part(TracedPart::Header, received.xot_header.clone());
        self.report_part(TracedPart::Header, received.trace.part(0..header_len));
        let user_data = received.trace.part(header_len..received.octets.len());
        self.report_part(TracedPart::UserData, user_data);
        // A TCP connection has one call, and its ends may number the channel differently.
        let number = match sender.role {
            Role::Xot(_) => 0,
            _ => channel.number,
        };
        let known = self.take(number);
        let mut state = match (known, packet) {
            (known, Packet::Call(call)) => {
                self.close(known, Ending::CHANNEL_REUSED);
                Channel::called(&call, sender).into()
            }
            (known, Packet::Restart) => {
                self.close(known, Ending::RESTART);
                return self.close_all(Ending::RESTART);
            }
            (known, Packet::ClearConfirmed) => return self.close(known, Ending::of_clear(0)),
            (Some(known), _) => known,
            (None, _) => Channel::already_open(number, sender.role).into(),
        };
        let is_of_datagrams = state.encapsulation != Encapsulation::Unknown;
        match packet {
            Packet::Data(data) => {
                self.on_data(&mut state, channel, data, received, sender, reading)
            }
            Packet::Call(_) if is_of_datagrams => self.report(&state, Change::Placed),
            Packet::CallAccepted if is_of_datagrams => self.connect(&mut state),
            Packet::Clear { cause } => {
                let is_callers = state.phase == Phase::Calling { caller: sender.end };
                if is_callers && is_of_datagrams && sender.role != Role::Dce {
                    state.phase = Phase::Ended;
                    self.report(&state, Change::Abandoned);
                } else {
                    self.end(&mut state, Ending::of_clear(cause));
                }
            }
            Packet::Reset { cause } => self.on_reset(&mut state, cause),
            Packet::Reject(from) => state.sequences[1 - sender.end].on_reject(from, channel.modulo),
            _ => {}
        }
        self.put(number, state);
    }

    /// Its TCP connection has ended, and the call with it (RFC 1613 section 6.1). A retransmission may still follow.
    pub(super) fn on_closed(&mut self) {
        if let Some(mut state) = self.take(0) {
            self.end(&mut state, Ending::TCP_CLOSED);
            self.put(0, state);
        }
    }

    pub(super) fn close_all(&mut self, ending: Ending) {
        while let Some((&number, _)) = self.channels.first_key_value() {
            let channel = self.take(number);
            self.close(channel, ending);
        }
    }

    /// What its packets have brought since this was last asked.
    pub(super) fn take_news(&mut self) -> Vec<News> {
        std::mem::take(&mut self.news)
    }

    fn on_data(
        &mut self,
        state: &mut Channel,
        channel: LogicalChannel,
        data: Data<'_>,
        received: &Received,
        sender: Sender,
        reading: &Reading<'_>,
    ) {
        let encapsulation = state.encapsulation;
        let sequences = &mut state.sequences[sender.end];
        let place = sequences.place(data.number, channel.modulo, received.order);
        let Some(place) = place.filter(|_| !data.is_qualified) else {
            return;
        };
        let is_start = data.has_more && !sequences.is_inside_sequence(place);
        let mut readings = encapsulation.readings(data.user_data);
        let is_wanted_start =
            is_start && readings.any(|(layer, start)| (reading.starts_wanted)(layer, start));
        let frame = reading.frame;
        let mut frames = received.earlier_frames.clone();
        frames.push(frame.into());
        let piece = Piece {
            data: data.user_data.to_vec(),
            trace: received.trace.of_slice(&received.octets, data.user_data),
            missing: received.missing,
            has_more: data.has_more,
            frames,
            wanted_start: is_wanted_start.then(|| Unread::one(frame.number.into(), frame.time)),
        };
        let whole = sequences.add(place, piece, encapsulation);
        self.abandon(sequences.drop_stale(channel.modulo));
        if let Some((layer, packet, identifier)) = whole {
            self.report_part(TracedPart::Header, identifier);
            // The capture may lack the Call Accepted, or the whole set-up.
            self.connect(state);
            self.news.push(News::Datagram(Carried {
                circuit: state.circuit,
                channel,
                layer,
                packet,
            }));
        }
    }

    fn on_reset(&mut self, state: &mut Channel, cause: u8) {
        self.abandon(state.wanted_starts());
        state.sequences = [Sequences::from_zero(), Sequences::from_zero()];
        let may_be_permanent = !matches!(state.circuit, VirtualCircuit::Switched { .. });
        match Change::of_reset(cause).filter(|_| may_be_permanent) {
            Some(Change::Ended(ending)) if state.phase == Phase::Connected => {
                self.end(state, ending)
            }
            Some(Change::Connected) if state.phase == Phase::Ended => {
                state.phase = Phase::Unknown;
                self.connect(state);
            }
            _ => {}
        }
    }

    /// Data may still cross a clear, so a call that has ended does not connect again.
    fn connect(&mut self, state: &mut Channel) {
        if matches!(state.phase, Phase::Unknown | Phase::Calling { .. }) {
            state.phase = Phase::Connected;
            self.report(state, Change::Connected);
        }
    }

    fn end(&mut self, state: &mut Channel, ending: Ending) {
        match state.phase {
            Phase::Connected => self.report(state, Change::Ended(ending)),
            // A terminal's call that is refused says nothing of the routers' circuit.
            Phase::Calling { .. } if state.encapsulation == Encapsulation::Unknown => {}
            // When two calls collide, the DCE gives way (X.25 section 4.1.6).
            Phase::Calling { .. } if ending == Ending::CHANNEL_REUSED => {}
            Phase::Calling { .. } => self.report(state, Change::Refused(ending)),
            Phase::Unknown | Phase::Ended => {}
        }
        state.phase = Phase::Ended;
    }

    fn report(&mut self, state: &Channel, change: Change) {
        self.news.push(News::Call(state.circuit, change));
    }

    fn report_part(&mut self, part: fn(Trace) -> TracedPart, trace: Trace) {
        if !trace.is_empty() {
            self.news.push(News::Traced(part(trace)));
        }
    }

    fn close(&mut self, channel: Option<Box<Channel>>, ending: Ending) {
        if let Some(mut channel) = channel {
            self.end(&mut channel, ending);
            self.abandon(channel.wanted_starts());
        }
    }

    fn abandon(&mut self, starts: Option<Unread>) {
        self.abandoned = starts.into_iter().chain(self.abandoned).reduce(Unread::and);
    }

    fn take(&mut self, number: u16) -> Option<Box<Channel>> {
        let channel = self.channels.remove(&number)?;
        self.footprint -= channel.footprint();
        Some(channel)
    }

    fn put(&mut self, number: u16, channel: Box<Channel>) {
        self.footprint += channel.footprint();
        self.channels.insert(number, channel);
    }
}
