//! Answers the questions that pairing has about the streams.

use crate::capture::{FrameId, Span, Timestamp};
use crate::link::Address;
use crate::session::sender::plain::Sender;
use crate::session::{Packet, SentResponse, Stream, StreamId, Streams, Timers};

/// No call is cleared and dialled again in less time.
const SHORTEST_REDIAL: Span = Span::seconds(1);

/// How well an ack fits a response with its number. The better fit is the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fit {
    has_same_flush: bool,
    is_awaited: bool,
    is_recent: bool,
    /// The response's latest sending.
    sent_in: FrameId,
}

impl Fit {
    pub(super) fn is_exact_and_recent(self) -> bool {
        self.is_exact() && self.is_recent
    }

    pub(super) fn is_exact(self) -> bool {
        self.has_same_flush && self.is_awaited
    }
}

/// A view of the streams. Pairing may ask about one that it has only just added, and that does not exist yet.
pub(crate) struct Traffic<'a> {
    streams: &'a Streams,
    timers: &'a Timers,
    /// The time of the capture's first message.
    start: Option<Timestamp>,
}

impl<'a> Traffic<'a> {
    pub(crate) fn new(streams: &'a Streams, timers: &'a Timers, start: Option<Timestamp>) -> Self {
        Self {
            streams,
            timers,
            start,
        }
    }

    /// Whether the packet may answer one that was sent before the capture began.
    pub(super) fn is_at_start(&self, packet: &Packet<'_>) -> bool {
        self.start
            .is_none_or(|start| packet.stamp.steady - start < self.timers.retransmit)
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

    /// How an ack fits a response that awaits one, or that has been sent lately with the same flush flag.
    pub(super) fn fit(&self, id: StreamId, ack: &Packet<'_>) -> Option<Fit> {
        let response = self.streams.get(id)?.named_by(&ack.message)?;
        let latest = response.latest();
        let fit = Fit {
            has_same_flush: ack
                .message
                .flush()
                .is_none_or(|flush| flush == latest.flush),
            is_awaited: response.ack.is_none(),
            is_recent: ack.stamp.steady - latest.stamp.steady < self.timers.retransmit,
            sent_in: latest.stamp.frame,
        };
        (fit.is_exact() || (fit.is_recent && (fit.has_same_flush || fit.is_awaited))).then_some(fit)
    }

    /// Whether an ack fits a response that has just been multicast, whichever other router has acknowledged it.
    pub(super) fn fits_multicast(&self, id: StreamId, ack: &Packet<'_>) -> bool {
        self.has_just_multicast(id, ack) && self.fit(id, ack).is_some_and(|fit| fit.has_same_flush)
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
            let stamp = sent.latest().stamp;
            stamp.dst.is_group() && ack.stamp.steady - stamp.steady < self.timers.retransmit
        };
        self.holds(id, |stream| {
            stream.named_by(&ack.message).is_some_and(is_recent)
        })
    }
}
