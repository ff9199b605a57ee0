//! What an ack from a stream's receiver does to the stream.

use super::state::{Procedure, Stream};
use crate::session::{Ack, AckMatch, Context, Fact, ResponseNumber, SentResponse};
use crate::wire::Message;

impl Stream {
    /// Returns what the ack matches (RFC 2091 section 4.3, RFC 1582 section 2.5).
    pub(in crate::session) fn on_ack(
        &mut self,
        ack: &Message<'_>,
        cx: &mut Context<'_>,
    ) -> Option<AckMatch> {
        let number = ResponseNumber::of(ack)?;
        let ResponseNumber { sequence, fragment } = number;
        if self.discarded == Some(sequence) && !self.awaits(ack) {
            self.counter.forget();
            return None;
        }
        let matched = match (&mut self.procedure, fragment) {
            (Procedure::Triggered(sender), None) => {
                sender.on_ack(sequence, &mut self.log, &mut self.table, cx)
            }
            (Procedure::Demand(sender, reassembly), Some(fragment)) => {
                let matched = sender.on_ack(sequence, fragment, &mut self.log, cx);
                reassembly.on_ack(sequence, cx);
                if matched.response().is_none() {
                    reassembly.on_unseen_fragment(sequence, fragment, cx);
                }
                if let Some(fragments) = reassembly.take_whole(sequence, cx) {
                    self.table.on_whole_update(&fragments, cx);
                }
                matched
            }
            _ => return None,
        };
        self.follow_missed_response(cx);
        let flush = ack.flush() == Some(true);
        let fits = |earlier: &SentResponse| {
            earlier.first.flush == flush
                && cx.since(earlier.latest().stamp.steady) < cx.timers.in_flight()
        };
        let fits_earlier_response = matched.response().is_some_and(|acked| acked.flush != flush)
            && self.log.all_numbered(number, cx.now.frame).any(fits);
        cx.emit(Fact::Ack(Ack {
            sequence,
            flush,
            fragment,
            matched,
            fits_earlier_response,
        }));
        if let Some(acked) = matched.response() {
            self.stats.ack_times.add(acked.after);
            self.stats.flush_echoes.add(acked, flush);
            self.repeats.on_ack(acked);
        }
        Some(matched)
    }

    /// The response that the sender would take an ack to be for.
    pub(in crate::session) fn named_by(&self, ack: &Message<'_>) -> Option<&SentResponse> {
        let number = ResponseNumber::of(ack)?;
        match &self.procedure {
            Procedure::Demand(sender, _) => sender.current_fragment(number, &self.log),
            _ => self.log.numbered(number),
        }
    }

    pub(in crate::session) fn awaits(&self, ack: &Message<'_>) -> bool {
        self.named_by(ack)
            .is_some_and(|response| response.ack.is_none())
    }
}
