//! Answers the questions that pairing has about the streams.

use super::streams::Streams;
use crate::capture::Span;
use crate::link::Address;
use crate::session::config::Timers;
use crate::session::id::StreamId;
use crate::session::log::SentResponse;
use crate::session::packet::Packet;
use crate::session::peers::Traffic;
use crate::session::stream::Stream;

/// No call is cleared and dialled again in less time.
const SHORTEST_REDIAL: Span = Span::seconds(1);

/// Pairing may ask about a stream that it has only just added.
pub(super) struct StreamTraffic<'a> {
    streams: &'a Streams,
    timers: &'a Timers,
}

impl<'a> StreamTraffic<'a> {
    pub(super) fn new(streams: &'a Streams, timers: &'a Timers) -> Self {
        Self { streams, timers }
    }

    fn holds(&self, id: StreamId, test: impl FnOnce(&Stream) -> bool) -> bool {
        self.streams.get(id).is_some_and(test)
    }
}

impl Traffic for StreamTraffic<'_> {
    fn messages(&self, id: StreamId) -> u64 {
        self.streams[id].stats.messages()
    }

    fn ended_before(&self, id: StreamId, next: Option<StreamId>, packet: &Packet<'_>) -> bool {
        let start = next.map_or(packet.stamp, |next| self.streams[next].first);
        start.steady - self.streams[id].latest().steady >= SHORTEST_REDIAL
    }

    fn has_responses(&self, id: StreamId) -> bool {
        self.holds(id, |stream| stream.stats.responses > 0)
    }

    fn awaits(&self, id: StreamId, ack: &Packet<'_>) -> bool {
        self.holds(id, |stream| stream.awaits(&ack.message))
    }

    fn is_followed_by(&self, id: StreamId, response: &Packet<'_>) -> bool {
        let message = &response.message;
        self.holds(id, |stream| {
            let next = stream
                .log
                .responses()
                .next_back()
                .map(|last| last.first.sequence.plus(1));
            message.flush() != Some(true) && message.sequence() == next
        })
    }

    fn has_just_asked(&self, id: StreamId, packet: &Packet<'_>) -> bool {
        let is_recent = |asked| packet.stamp.steady - asked < self.timers.retransmit;
        self.holds(id, |stream| stream.last_request.is_some_and(is_recent))
    }

    fn has_updated_all(&self, id: StreamId) -> bool {
        self.holds(id, |stream| {
            stream
                .plain()
                .is_some_and(|sender| sender.has_updated_all())
        })
    }

    fn has_responded_only_to(&self, id: StreamId, dst: Address) -> bool {
        self.holds(id, |stream| {
            stream
                .plain()
                .is_some_and(|sender| sender.has_responded_only_to(dst))
        })
    }

    fn has_just_multicast(&self, id: StreamId, ack: &Packet<'_>) -> bool {
        let is_recent = |sent: &SentResponse| {
            ack.stamp.steady - sent.latest().stamp.steady < self.timers.retransmit
        };
        self.holds(id, |stream| {
            stream.latest().dst.is_group() && stream.named_by(&ack.message).is_some_and(is_recent)
        })
    }
}
