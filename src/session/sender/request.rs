//! A request and its repeats, until they are answered (RFC 2091 section 4.1, RFC 1582 section 2.7).

use crate::capture::{FrameId, Timestamp};
use crate::session::{Awaited, Context, Fact, GiveUp, Open, Request, Sendings, Transmission};

#[derive(Clone, Default)]
pub(crate) struct Requester {
    unanswered: Option<Box<Request>>,
    has_given_up: bool,
    last_answered: Option<Timestamp>,
    /// The start of the capture, if an answer may have come just before it.
    capture_start: Option<Timestamp>,
}

impl Requester {
    /// Returns the first sending, if this is a repeat.
    pub(crate) fn on_request(
        &mut self,
        packet: Transmission,
        give_up: GiveUp,
        cx: &Context<'_>,
    ) -> Option<FrameId> {
        let first = self.unanswered_since();
        match &mut self.unanswered {
            Some(request) => _ = request.sendings.on_resend(packet, cx.timers),
            None => {
                let sendings = Sendings::new(packet, give_up, cx.timers);
                self.unanswered = Some(Box::new(Request {
                    sendings,
                    response_without_flush: None,
                    predates_peer: cx.is_before_peer(cx.now.frame),
                }));
                self.has_given_up = false;
            }
        }
        first
    }

    pub(crate) fn on_response_without_flush(&mut self, cx: &Context<'_>) {
        if let Some(request) = &mut self.unanswered {
            request.response_without_flush.get_or_insert(cx.now.frame);
        }
    }

    /// Returns the first sending of the request that is answered, if one was waiting.
    pub(crate) fn on_answer(&mut self, cx: &mut Context<'_>) -> Option<FrameId> {
        let was_copy = self.is_delayed_copy(cx);
        let request = *self.unanswered.take()?;
        self.last_answered = Some(cx.now.steady);
        let first = request.sendings.first.frame;
        if !was_copy {
            cx.emit(Fact::Answered(request));
        }
        Some(first)
    }

    /// The requester acknowledges a flush. A request that it sent just before may still be on its way.
    pub(crate) fn on_ack_of_flush(&mut self, cx: &Context<'_>) {
        self.last_answered = Some(cx.now.steady);
    }

    /// The requester was in mid-conversation when the capture began, so it may have had an answer just before.
    pub(crate) fn allow_earlier_answer(&mut self, cx: &Context<'_>) {
        self.capture_start = Some(cx.now.steady - cx.since_first_message());
    }

    /// The first sending of the request that is waiting.
    pub(crate) fn unanswered_since(&self) -> Option<FrameId> {
        Some(self.unanswered.as_ref()?.sendings.first.frame)
    }

    /// If it is time to give up on the peer, returns when that fell due. This happens once for each request.
    pub(crate) fn run_timer(&mut self, cx: &Context<'_>) -> Option<Timestamp> {
        let sendings = &self.unanswered.as_ref()?.sendings;
        if self.has_given_up
            || !sendings.is_given_up(cx.now.steady)
            || self.is_delayed_copy(cx)
            || cx.excuse_for(sendings).is_some()
        {
            return None;
        }
        self.has_given_up = true;
        sendings.give_up_at()
    }

    pub(crate) fn open(&self, cx: &Context<'_>) -> Option<Open> {
        let request = self.unanswered.as_deref()?;
        (!self.is_delayed_copy(cx)).then(|| Open {
            is_overdue: request.sendings.is_overdue(cx.now.steady, cx.timers),
            awaited: Awaited::Answer(request.clone()),
        })
    }

    /// A router repeats its request until it has an answer. So a request that closely follows an
    /// answer, and is not repeated, had been sent before that answer arrived.
    fn is_delayed_copy(&self, cx: &Context<'_>) -> bool {
        let Some(request) = &self.unanswered else {
            return false;
        };
        // A peer that goes on with responses may be sending the table of an earlier answer.
        let earlier_answer = request.response_without_flush.and(self.capture_start);
        let Some(answered) = self.last_answered.or(earlier_answer) else {
            return false;
        };
        let sendings = &request.sendings;
        let was_repeated = sendings.duration() * 4 > cx.timers.retransmit * 3;
        let follows_answer = sendings.first.steady - answered < cx.timers.in_flight();
        follows_answer && !was_repeated && cx.since(sendings.latest_time()) >= cx.timers.retransmit
    }
}
