//! The logical channels of one LAPB link, LLC2 connection or TCP connection.

use std::collections::BTreeMap;

use super::encapsulation::Encapsulation;
use super::received::Received;
use super::sequence::{Piece, Sequences};
use crate::capture::Frame;
use crate::link::headers::data_link::x25::{self, Call, Data, Packet};
use crate::link::headers::layer::Layer;
use crate::link::reassembly::pool::{Reassembled, Waiting};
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

/// The frame that is being read.
pub(crate) struct Reading<'a> {
    pub frame: &'a Frame<'a>,
    /// Whether these octets start a wanted datagram.
    pub starts_wanted: &'a dyn Fn(Layer, &[u8]) -> bool,
}

struct Channel {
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
            circuit: match role {
                Role::Xot(port) => VirtualCircuit::Connection(port),
                _ => VirtualCircuit::Channel(number),
            },
            encapsulation: Encapsulation::Unknown,
            sequences: Default::default(),
        }
    }

    fn called(call: &Call<'_>, role: Role) -> Self {
        // A DTE and its network may each leave out the DTE's own address, so only the far one counts.
        let addresses = match role {
            Role::Dte => [X121::default(), call.called],
            Role::Dce => [X121::default(), call.calling],
            Role::Station | Role::Xot(_) => {
                [call.called.min(call.calling), call.called.max(call.calling)]
            }
        };
        let encapsulation = Encapsulation::of_call(call.user_data);
        Self {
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
    pub(super) fn on_packet(
        &mut self,
        received: Received,
        sender: Sender,
        reading: &Reading<'_>,
    ) -> Option<Carried> {
        let (channel, packet) = x25::packet(&received.octets)?;
        // A TCP connection has one call, and its ends may number the channel differently.
        let number = match sender.role {
            Role::Xot(_) => 0,
            _ => channel.number,
        };
        match packet {
            Packet::Data(data) => {
                return self.on_data(number, channel, data, &received, sender, reading);
            }
            Packet::Call(call) => {
                self.close(number);
                self.put(number, Box::new(Channel::called(&call, sender.role)));
            }
            // Data that crosses a clear is discarded, but the sender did send it on this call.
            Packet::Clear { .. } => self.reset(number),
            Packet::Reset => self.reset(number),
            Packet::Restart { .. } => self.restart(),
            Packet::Reject(from) => {
                let sequences = &mut self.channels.get_mut(&number)?.sequences;
                sequences[1 - sender.end].on_reject(from, channel.modulo);
            }
            Packet::CallAccepted | Packet::Other => {}
        }
        None
    }

    fn on_data(
        &mut self,
        number: u16,
        channel: LogicalChannel,
        data: Data<'_>,
        received: &Received,
        sender: Sender,
        reading: &Reading<'_>,
    ) -> Option<Carried> {
        let known = self.take(number);
        let mut state = known.unwrap_or_else(|| Channel::already_open(number, sender.role).into());
        let encapsulation = state.encapsulation;
        let sequences = &mut state.sequences[sender.end];
        let place = sequences.place(data.number, channel.modulo, received.order);
        let whole = place.filter(|_| !data.is_qualified).and_then(|place| {
            let is_start = data.has_more && !sequences.is_inside_sequence(place);
            let mut readings = encapsulation.readings(data.user_data);
            let is_wanted_start =
                is_start && readings.any(|(layer, start)| (reading.starts_wanted)(layer, start));
            let frame = reading.frame;
            let mut frames = received.earlier_frames.clone();
            frames.push(frame.into());
            let piece = Piece {
                data: data.user_data.to_vec(),
                missing: received.missing,
                has_more: data.has_more,
                frames,
                wanted_start: is_wanted_start.then(|| Unread::one(frame.number.into(), frame.time)),
            };
            sequences.add(place, piece, encapsulation)
        });
        self.abandon(sequences.drop_stale(channel.modulo));
        let circuit = state.circuit;
        self.put(number, state);
        whole.map(|(layer, packet)| Carried {
            circuit,
            channel,
            layer,
            packet,
        })
    }

    fn reset(&mut self, number: u16) {
        if let Some(mut channel) = self.close(number) {
            channel.sequences = [Sequences::from_zero(), Sequences::from_zero()];
            self.put(number, channel);
        }
    }

    fn restart(&mut self) {
        while let Some((&number, _)) = self.channels.first_key_value() {
            self.close(number);
        }
    }

    fn close(&mut self, number: u16) -> Option<Box<Channel>> {
        let channel = self.take(number)?;
        self.abandon(channel.wanted_starts());
        Some(channel)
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
