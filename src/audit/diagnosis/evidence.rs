//! What the acks and ICMP errors of a capture have shown, that may bear on a silence.

use foldhash::HashMap;

use crate::audit::detector::PerStream;
use crate::capture::{FrameId, Span};
use crate::limits;
use crate::link::{Address, Unreachable};
use crate::session::{
    Ack, AckMatch, Acked, Analysis, Event, Fact, Fate, Packet, Poisoning, StreamId, Tracker,
};

#[derive(Clone, Copy)]
pub(super) struct RoundTrip {
    pub response: FrameId,
    pub ack: FrameId,
    pub time: Span,
}

/// What is known to have reached one stream's receiver.
#[derive(Clone, Default)]
pub(super) struct Delivered {
    /// The last two round trips, newest first.
    pub round_trips: [Option<RoundTrip>; 2],
    /// Frames with their sizes, each larger than all that got through later.
    pub largest: Vec<(FrameId, usize)>,
    pub poisonings: Vec<Poisoning>,
}

#[derive(Clone, Default)]
pub(crate) struct Evidence {
    streams: PerStream<Option<Box<Delivered>>>,
    /// By the source and destination of the packet that the error quotes.
    unreachable: HashMap<(Address, Address), Unreachable>,
}

impl Evidence {
    pub(super) fn of(&self, stream: StreamId) -> &Delivered {
        static NOTHING: Delivered = Delivered {
            round_trips: [None; 2],
            largest: Vec::new(),
            poisonings: Vec::new(),
        };
        self.streams
            .get(stream)
            .and_then(Option::as_deref)
            .unwrap_or(&NOTHING)
    }

    pub(super) fn unreachable(&self, src: Address, dst: Address) -> Option<&Unreachable> {
        self.unreachable.get(&(src, dst))
    }

    pub(crate) fn on_unreachable(&mut self, error: &Unreachable) {
        let key = (error.src, error.dst);
        if self.unreachable.len() < limits::ICMP_ERRORS || self.unreachable.contains_key(&key) {
            self.unreachable.insert(key, *error);
        }
    }

    /// Makes room for new errors, if there is none.
    pub(crate) fn forget_icmp_errors(&mut self) {
        if self.unreachable.len() == limits::ICMP_ERRORS {
            self.unreachable.clear();
        }
    }

    /// Takes a message as it is sent.
    pub(crate) fn on_message(&mut self, packet: &Packet<'_>, analysis: &Analysis) {
        if let (Some(Fate::Arrives { .. }), Some(stream)) =
            (packet.sighting.fate(), analysis.stream)
        {
            let delivered = self.streams.of(stream).get_or_insert_default();
            delivered.add(packet.stamp.frame, packet.datagram.packet_len());
        }
    }

    /// Takes an event, after the rules have seen it.
    pub(crate) fn on_event(&mut self, event: &Event, tracker: &Tracker) {
        let delivered = self.streams.of_event(event);
        match event.fact {
            Fact::Ack(Ack {
                matched: AckMatch::Response(acked),
                ..
            }) => delivered
                .get_or_insert_default()
                .on_ack(acked, event.at.frame),
            Fact::Poisoned(poisoning) => {
                let stream = tracker.stream(event.stream);
                let poisonings = &mut delivered.get_or_insert_default().poisonings;
                poisonings.retain(|earlier| {
                    stream.unacknowledged_since(earlier.destination)
                        == Some(earlier.unacknowledged_since)
                });
                poisonings.truncate(limits::EVIDENCE - 1);
                poisonings.push(poisoning);
            }
            _ => {}
        }
    }
}

impl Delivered {
    /// The largest packet that has got through, and its size.
    pub(super) fn largest_ever(&self) -> Option<(FrameId, usize)> {
        self.largest.iter().copied().max_by_key(|&(_, size)| size)
    }

    fn on_ack(&mut self, acked: Acked, ack: FrameId) {
        if acked.is_repeat {
            return;
        }
        // With two captures, the last acks are seen only as they leave. That is half a round trip.
        if acked.frame.end == ack.end {
            let round_trip = RoundTrip {
                response: acked.frame,
                ack,
                time: acked.after,
            };
            self.round_trips = [Some(round_trip), self.round_trips[0]];
        }
        self.add(acked.frame, acked.size);
    }

    fn add(&mut self, frame: FrameId, size: usize) {
        self.largest
            .retain(|&(earlier, its_size)| its_size > size || earlier > frame);
        // The first is the largest of all, and stays.
        if self.largest.len() == limits::EVIDENCE {
            self.largest.remove(1);
        }
        self.largest.push((frame, size));
    }
}
