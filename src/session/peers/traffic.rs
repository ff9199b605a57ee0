//! Answers the questions that pairing has about the streams.

use crate::capture::Span;
use crate::link::Address;
use crate::session::sender::plain::Sender;
use crate::session::{Packet, SentResponse, Stream, StreamId, Streams, Timers};

/// No call is cleared and dialled again in less time.
const SHORTEST_REDIAL: Span = Span::seconds(1);

/// A view of the streams. Pairing may ask about one that it has only just added, and that does not exist yet.
pub(crate) struct Traffic<'a> {
    streams: &'a Streams,
    timers: &'a Timers,
}

impl<'a> Traffic<'a> {
    pub(crate) fn new(streams: &'a Streams, timers: &'a Timers) -> Self {
        Self { streams, timers }
    }

    fn holds(&self, id: StreamId, test: impl FnOnce(&Stream) -> bool) -> bool {
        self.streams.get(id).is_some_and(test)
    }

    fn plain(&self, id: StreamId) -> Option<&Sender> {
        self.streams.get(id)?.plain()
    }

    pub(super) fn messages(&self, id: StreamId) -> u64 {
        self.streams[id].stats.messages()
    }

    /// Whether a stream had fallen silent before another began, or else before this packet.
    pub(super) fn ended_before(
        &self,
        id: StreamId,
        next: Option<StreamId>,
        packet: &Packet<'_>,
    ) -> bool {
        let start = next.map_or(packet.stamp, |next| self.streams[next].first);
        start.steady - self.streams[id].latest().steady >= SHORTEST_REDIAL
    }

    pub(super) fn has_responses(&self, id: StreamId) -> bool {
        self.holds(id, |stream| stream.stats.responses > 0)
    }

    pub(super) fn awaits(&self, id: StreamId, ack: &Packet<'_>) -> bool {
        self.holds(id, |stream| stream.awaits(&ack.message))
    }

    /// Whether this is the response that would follow the stream's last, and no flush.
    pub(super) fn is_followed_by(&self, id: StreamId, response: &Packet<'_>) -> bool {
        let message = &response.message;
        self.holds(id, |stream| {
            let next = stream.log.last().map(|last| last.first.sequence.plus(1));
            message.flush() != Some(true) && message.sequence() == next
        })
    }

    /// Whether the stream's sender sent a request less than a retransmit timer before this packet.
    pub(super) fn has_just_asked(&self, id: StreamId, packet: &Packet<'_>) -> bool {
        let is_recent = |asked| packet.stamp.steady - asked < self.timers.retransmit;
        self.holds(id, |stream| stream.last_request.is_some_and(is_recent))
    }

    /// Whether a plain stream has had an update that went to all.
    pub(super) fn has_updated_all(&self, id: StreamId) -> bool {
        self.plain(id).is_some_and(Sender::has_updated_all)
    }

    /// Whether a plain stream has had no response for any other address.
    pub(super) fn has_responded_only_to(&self, id: StreamId, dst: Address) -> bool {
        self.plain(id)
            .is_some_and(|sender| sender.has_responded_only_to(dst))
    }

    /// Whether the response that this ack names was multicast, less than a retransmit timer ago.
    pub(super) fn has_just_multicast(&self, id: StreamId, ack: &Packet<'_>) -> bool {
        let is_recent = |sent: &SentResponse| {
            ack.stamp.steady - sent.latest().stamp.steady < self.timers.retransmit
        };
        self.holds(id, |stream| {
            stream.latest().dst.is_group() && stream.named_by(&ack.message).is_some_and(is_recent)
        })
    }
}
