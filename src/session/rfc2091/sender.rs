//! Follows an RFC 2091 sender through its responses and the acks that it gets.

use super::advertised::Advertised;
use super::responses::{Responses, Sending, SendingId, SentResponse};
use super::unacknowledged::Unacknowledged;
use crate::capture::{FrameId, Span, Timestamp};
use crate::session::content::DestinationId;
use crate::session::context::Context;
use crate::session::event::{
    AckMatch, Acked, Awaited, Open, Resent, Response, ResponseKind, Update,
};
use crate::session::load::Load;
use crate::session::order::Arrived;
use crate::session::packet::Stamp;
use crate::session::sender::{Gap, NEAR, Numbering, Sent, Step};
use crate::wire::Sequence;

/// A flush this soon after the last, in answer to a request, is no resend: Cisco asks twice in a row.
const PROMPTLY: Span = Span::millis(500);

/// What a message shows about the capture of the responses before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Captured {
    NothingMissed,
    /// A skipped number was acknowledged, so the receiver got a response that the capture lacks.
    MissedResponse,
}

#[derive(Clone, Default)]
pub(crate) struct Sender {
    numbering: Numbering,
    responses: Responses,
    advertised: Advertised,
    unacknowledged: Unacknowledged,
    latest_sending: SendingId,
    /// The table that the sender is giving began with this response.
    table_start: SendingId,
    /// An ack that matched nothing. A gap may yet show that the capture missed its response.
    unmatched_ack: Option<Box<(Sequence, Stamp)>>,
    /// Since when no ack at all has come.
    waiting_since: Option<Timestamp>,
    last_sent: Timestamp,
    has_given_up: bool,
}

impl Sender {
    pub(crate) fn on_response(
        &mut self,
        sent: Sent<'_>,
        cx: &mut Context<'_>,
    ) -> (Response, Captured) {
        self.latest_sending = self.latest_sending.next();
        self.last_sent = cx.now.steady;
        self.responses.forget_old(cx);
        let mut response = sent.as_response(self.classify(sent, cx));
        if matches!(response.kind, ResponseKind::Resend | ResponseKind::Late) {
            response.outdated =
                self.advertised
                    .first_outdated(sent.sequence, sent.content, &self.responses);
        }
        let captured = self.follow_number(sent, response.kind, cx);
        response.unacknowledged_flush = self.unacknowledged_flush();
        response.unchanged = self
            .advertised
            .count_unchanged(sent.content, self.table_start);
        if response.kind == ResponseKind::Resend {
            self.record_resend(sent, &mut response, cx);
        } else {
            response.resent = self.record_first_sending(sent, cx);
        }
        (response, captured)
    }

    pub(crate) fn on_discarded_response(&mut self, sequence: Sequence, cx: &mut Context<'_>) {
        self.numbering.on_discarded(sequence, cx);
    }

    pub(crate) fn on_ack(
        &mut self,
        sequence: Sequence,
        cx: &mut Context<'_>,
    ) -> (AckMatch, Captured) {
        let Some(response) = self.responses.numbered_mut(sequence) else {
            return self.on_unmatched_ack(sequence, cx);
        };
        let acked = Acked {
            frame: response.latest.frame,
            after: cx.since(response.latest.time),
            flush: response.flush,
            was_awaited: response.ack.is_none(),
            is_repeat: response.ack > Some(response.latest.frame),
        };
        if acked.was_awaited {
            response.ack = Some(cx.now.frame);
        }
        if let Some(response) = self
            .responses
            .numbered(sequence)
            .filter(|_| acked.was_awaited)
        {
            self.unacknowledged
                .on_ack(response, &self.responses, &self.advertised, cx);
        }
        self.waiting_since = None;
        self.has_given_up = false;
        (AckMatch::Response(acked), Captured::NothingMissed)
    }

    /// If it is time to give up on the peer (section 6.3), returns when that fell due. It does so once a silence.
    pub(crate) fn run_timer(&mut self, cx: &Context<'_>) -> Option<Timestamp> {
        // A sender that is still resending has not given up, as BIRD never does.
        let limit = self.waiting_since? + cx.timers.give_up;
        let deadline = limit.max(self.last_sent + cx.timers.silence());
        let may_have_had_ack = || {
            self.last_sent < limit - cx.timers.silence()
                && cx.losses().is_near(self.last_sent, &cx.timers)
        };
        if self.has_given_up || cx.now.steady < deadline || may_have_had_ack() {
            return None;
        }
        self.has_given_up = true;
        Some(deadline)
    }

    pub(crate) fn forget_old(&mut self, cx: &Context<'_>) {
        self.responses.forget_old(cx);
    }

    /// `last_shutdown` is the shutdown flush of a sender whose peer had shut down before it.
    pub(crate) fn open_at_end(
        &self,
        last_shutdown: Option<FrameId>,
        cx: &Context<'_>,
    ) -> Vec<Open> {
        let open = |update: Update| {
            if Some(update.sendings.first.frame) == last_shutdown {
                return Open {
                    awaited: Awaited::AckAfterShutdown(update),
                    is_overdue: false,
                };
            }
            // Routes that a resend left out may be about to follow in a response of their own.
            let may_follow = update
                .ack_without_them
                .as_deref()
                .is_some_and(|ack| cx.since(ack.steady) < cx.timers.retransmit);
            let is_overdue = update.sendings.is_overdue(cx.now.steady, &cx.timers) && !may_follow;
            Open {
                awaited: Awaited::Ack(update),
                is_overdue,
            }
        };
        self.unacknowledged
            .clone()
            .into_updates(cx)
            .into_iter()
            .map(open)
            .collect()
    }

    pub(crate) fn awaits(&self, sequence: Sequence) -> bool {
        self.responses
            .numbered(sequence)
            .is_some_and(|response| response.ack.is_none())
    }

    pub(crate) fn last_sent(&self, sequence: Sequence) -> Option<Timestamp> {
        self.responses
            .numbered(sequence)
            .map(|response| response.latest.time)
    }

    pub(crate) fn unacknowledged_since(&self, destination: DestinationId) -> Option<FrameId> {
        self.unacknowledged.route_since(destination)
    }

    /// Its first sending.
    pub(crate) fn unacknowledged_flush(&self) -> Option<FrameId> {
        self.unacknowledged.flush()
    }

    pub(crate) fn load(&self) -> Load {
        Load {
            updates: self.responses.len().max(self.unacknowledged.len()),
            copies: self.responses.routes(),
            routes: 0,
        }
    }

    fn classify(&self, sent: Sent<'_>, cx: &Context<'_>) -> ResponseKind {
        let step = self.numbering.step(sent.sequence);
        let Some(jump) = self.numbering.jump_to(sent.sequence) else {
            return ResponseKind::New;
        };
        let earlier = self.responses.numbered(sent.sequence);
        let is_same = earlier.is_some_and(|earlier| self.is_same(sent, earlier));
        match (sent.arrived, step, earlier) {
            (Arrived::Late { .. }, ..) if is_same => ResponseKind::Resend,
            (Arrived::Late { .. }, ..) => ResponseKind::Late,
            // Any earlier response with this number is from before a wrap.
            (_, Step::Forward(..=NEAR), _) => ResponseKind::New,
            // Section 4.2: a router sends a flush at power-on.
            (Arrived::AfterRestart, Step::Back, _) if sent.flush => ResponseKind::Restart(jump),
            (_, Step::Same, Some(earlier)) if sent.flush && self.is_restart(sent, earlier, cx) => {
                ResponseKind::Restart(jump)
            }
            (Arrived::InOrder, Step::Same, _) | (Arrived::AfterRestart, ..) if is_same => {
                ResponseKind::Resend
            }
            // The responses with higher numbers have turned out to be from before a restart.
            (Arrived::InOrder, ..) => ResponseKind::New,
            (Arrived::AfterRestart, _, Some(earlier)) => ResponseKind::Reuse {
                first: earlier.first.frame,
            },
            (Arrived::AfterRestart, Step::Back, None)
                if self.numbering.gap_at(sent.sequence, cx).is_some() =>
            {
                ResponseKind::Late
            }
            (Arrived::AfterRestart, Step::Back, None) => ResponseKind::Regression(jump),
            (Arrived::AfterRestart, ..) => ResponseKind::New,
        }
    }

    /// A resend may leave routes out. Rebuilt from the database, it may also repeat what a later response has said.
    fn is_same(&self, sent: Sent<'_>, earlier: &SentResponse) -> bool {
        let added = sent.content.absent_from(&earlier.content);
        sent.flush == earlier.flush
            && added
                .iter()
                .all(|route| self.advertised.was_said_after(route, earlier.id))
    }

    /// Whether a flush with the same number as the last response comes from a router that has restarted since.
    fn is_restart(&self, sent: Sent<'_>, earlier: &SentResponse, cx: &Context<'_>) -> bool {
        if self.is_same(sent, earlier) {
            // At a retransmit timer's pace, it has only crossed its ack.
            let has_paused = cx.since(earlier.latest.time) > cx.timers.silence() * 2;
            return earlier.ack.is_some() && sent.follows_own_request && has_paused;
        }
        // Counters start low, so a low number may match by chance.
        sent.follows_own_request || sent.sequence.0 < NEAR
    }

    fn follow_number(
        &mut self,
        sent: Sent<'_>,
        kind: ResponseKind,
        cx: &mut Context<'_>,
    ) -> Captured {
        match kind {
            ResponseKind::New => return self.advance_number(sent, cx),
            ResponseKind::Reuse { .. } | ResponseKind::Regression(_) => {
                self.numbering.reset(sent.sequence, cx)
            }
            ResponseKind::Restart(jump) => {
                let oldest = self.responses.oldest_in_flight(cx).unwrap_or(jump.from);
                self.responses = Responses::default();
                self.numbering.reset(sent.sequence, cx);
                self.numbering
                    .allow_in_flight(oldest, jump.from.plus(1), cx);
            }
            _ => {}
        }
        Captured::NothingMissed
    }

    fn advance_number(&mut self, sent: Sent<'_>, cx: &mut Context<'_>) -> Captured {
        match self.numbering.step(sent.sequence) {
            Step::Back => self.numbering.reset(sent.sequence, cx),
            Step::First if !sent.flush => {
                self.numbering
                    .allow_in_flight(sent.sequence.minus(NEAR), sent.sequence, cx)
            }
            // Any responses with the skipped numbers are from before a wrap.
            Step::Forward(steps @ 2..=NEAR) => {
                (1..steps)
                    .for_each(|back| self.responses.forget_number(sent.sequence.minus(back), cx));
            }
            _ => {}
        }
        self.numbering.advance(sent.sequence, cx);
        match self.unmatched_ack.take().map(|unmatched| *unmatched) {
            Some((acked, ack)) if self.numbering.gap_at(acked, cx) == Some(Gap::Skipped) => {
                self.on_missed(acked, ack, self.latest_sending, cx)
            }
            _ => Captured::NothingMissed,
        }
    }

    /// A response under a new number has new routes, or resends old ones as BIRD does (appendix A).
    fn record_first_sending(&mut self, sent: Sent<'_>, cx: &Context<'_>) -> Option<Resent> {
        let id = self.latest_sending;
        if sent.flush {
            self.table_start = id;
        }
        self.responses.insert(id, sent, cx);
        let resent = self
            .unacknowledged
            .on_response(id, sent, &self.advertised, cx);
        self.advertised.on_response(sent.content, id, cx.now.frame);
        self.waiting_since.get_or_insert(cx.now.steady);
        resent
    }

    fn record_resend(&mut self, sent: Sent<'_>, response: &mut Response, cx: &Context<'_>) {
        let Some(earlier) = self.responses.numbered_mut(sent.sequence) else {
            return;
        };
        let first = earlier.first.frame;
        let interval = cx.since(earlier.latest.time);
        earlier.latest = Sending::now(self.latest_sending, cx);
        // A flush with fewer routes may be that of a restart.
        if !sent.content.is_truncated && !sent.flush {
            earlier.latest_content = sent.content.clone();
        }
        self.advertised
            .on_response(sent.content, earlier.id, cx.now.frame);
        if sent.flush && sent.answers_request && interval < PROMPTLY {
            return;
        }
        response.resent = Some(Resent { first, interval });
        match earlier.ack {
            None => {
                self.unacknowledged.on_resend(self.latest_sending, sent, cx);
                self.waiting_since.get_or_insert(cx.now.steady);
            }
            Some(ack) if response.outdated.is_none() && !sent.is_doubled => {
                earlier.resends_after_ack += 1;
                response.kind = ResponseKind::ResendAfterAck {
                    first,
                    ack,
                    times: earlier.resends_after_ack,
                };
            }
            Some(_) => {}
        }
    }

    fn on_unmatched_ack(
        &mut self,
        sequence: Sequence,
        cx: &mut Context<'_>,
    ) -> (AckMatch, Captured) {
        if !self.numbering.has_started()
            || self.numbering.gap_at(sequence, cx) == Some(Gap::InFlight)
        {
            return (AckMatch::Unknown, Captured::NothingMissed);
        }
        if self
            .numbering
            .was_missed(sequence, self.unacknowledged.len(), cx)
        {
            return (
                AckMatch::Nothing,
                self.on_missed(sequence, cx.now, self.latest_sending.next(), cx),
            );
        }
        self.unmatched_ack = Some((sequence, cx.now).into());
        (AckMatch::Nothing, Captured::NothingMissed)
    }

    /// The response that the capture missed was sent before `next`.
    fn on_missed(
        &mut self,
        sequence: Sequence,
        ack: Stamp,
        next: SendingId,
        cx: &mut Context<'_>,
    ) -> Captured {
        cx.note_unseen_response(sequence, ack);
        self.unacknowledged.on_missed_response(next, cx);
        self.waiting_since = None;
        Captured::MissedResponse
    }
}
