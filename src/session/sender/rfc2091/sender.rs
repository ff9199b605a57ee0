//! Follows an RFC 2091 sender through its responses and the acks that it gets.

use super::outstanding::Outstanding;
use crate::capture::{FrameId, Timestamp};
use crate::limits;
use crate::session::{
    AckMatch, Arrived, Awaited, Classified, Context, Gap, Log, NEAR, Occasion, Open, OutdatedRoute,
    OutstandingResponse, ResponseKind, RouteEntry, RouteRow, SHORTEST_TIMER, Sending, SentResponse,
    Stale, Stamp, Step, Table,
};
use crate::wire::Sequence;

#[derive(Clone, Default)]
pub(crate) struct Sender {
    outstanding: Outstanding,
    /// An ack that matched nothing. A gap may yet show that the capture missed its response.
    unmatched_ack: Option<Box<(Sequence, Stamp)>>,
    /// A skipped number was acknowledged, so the receiver got a response that the capture lacks.
    has_missed_response: bool,
    /// The time since which no ack at all has come.
    waiting_since: Option<Timestamp>,
    last_sent: Timestamp,
    has_given_up: bool,
}

impl Sender {
    /// Puts a response in the log.
    pub(crate) fn on_response(
        &mut self,
        sending: &mut Sending,
        occasion: Occasion,
        log: &mut Log,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) -> Classified {
        self.last_sent = cx.now.steady;
        let kind = classify(sending, occasion.arrived, log, table, cx);
        if kind == ResponseKind::Resend {
            return self.on_resend(sending, occasion, log, table, cx);
        }
        self.follow_number(sending, kind, log, cx);
        log.add(sending);
        self.waiting_since.get_or_insert(cx.now.steady);
        // A response under a new number has new routes, or resends old ones as BIRD does (appendix A).
        Classified {
            resent: self.outstanding.on_response(sending, log, table, cx),
            ..kind.into()
        }
    }

    pub(crate) fn on_ack(
        &mut self,
        sequence: Sequence,
        log: &mut Log,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) -> AckMatch {
        let Some(response) = log.numbered_mut(sequence.into()) else {
            return self.on_unmatched_ack(sequence, log, cx);
        };
        let acked = response.as_acked(cx);
        if acked.was_awaited {
            response.ack = Some(cx.now.frame);
            self.outstanding.on_ack(response.id(), log, table, cx);
        }
        self.waiting_since = None;
        self.has_given_up = false;
        AckMatch::Response(acked)
    }

    /// The sender has turned out to have restarted with the flush in this frame, so it awaits no ack from before.
    pub(crate) fn on_restart(&mut self, flush: FrameId, log: &mut Log, cx: &mut Context<'_>) {
        let since_restart = log
            .responses()
            .rev()
            .take_while(|response| response.first.stamp.frame > flush);
        let first = since_restart.last().map_or(log.next_id(), SentResponse::id);
        self.outstanding
            .supersede_before((first, flush), None, log, cx);
    }

    /// Whether the latest response or ack has shown that the capture missed a response.
    pub(crate) fn take_missed_response(&mut self) -> bool {
        std::mem::take(&mut self.has_missed_response)
    }

    /// If it is time to give up on the peer (section 6.3), returns when that fell due. This happens once until an ack comes.
    pub(crate) fn run_timer(&mut self, cx: &Context<'_>) -> Option<Timestamp> {
        // A sender that is still resending has not given up, as BIRD never does.
        let limit = self.waiting_since? + cx.timers.give_up;
        let deadline = limit.max(self.last_sent + cx.timers.silence());
        let may_have_had_ack = || {
            self.last_sent < limit - cx.timers.silence()
                && (cx.losses().is_near(self.last_sent, cx.timers)
                    || cx.latest_hidden_unicast().is_some())
        };
        if self.has_given_up || cx.now.steady < deadline || may_have_had_ack() {
            return None;
        }
        self.has_given_up = true;
        Some(deadline)
    }

    /// `last_shutdown` is the shutdown flush of a sender whose peer had shut down before it.
    pub(crate) fn open(
        &self,
        last_shutdown: Option<FrameId>,
        log: &Log,
        table: &Table,
        cx: &Context<'_>,
    ) -> Vec<Open> {
        let open = |update: OutstandingResponse| {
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
            let is_overdue = update.sendings.is_overdue(cx.now.steady, cx.timers) && !may_follow;
            Open {
                awaited: Awaited::Ack(update),
                is_overdue,
            }
        };
        let unsettled = self.outstanding.unsettled(log, table, cx.timers);
        unsettled.into_iter().map(open).collect()
    }

    /// The frame since which a route has awaited an ack.
    pub(crate) fn unacknowledged_since(&self, row: &RouteRow, log: &Log) -> Option<FrameId> {
        self.outstanding.route_since(row, log)
    }

    /// The first sending of the flush that awaits its ack.
    pub(crate) fn unacknowledged_flush(&self, log: &Log) -> Option<FrameId> {
        self.outstanding.flush_since(log)
    }

    fn follow_number(
        &mut self,
        sending: &Sending,
        kind: ResponseKind,
        log: &mut Log,
        cx: &mut Context<'_>,
    ) {
        match kind {
            ResponseKind::New => self.advance_number(sending, log, cx),
            ResponseKind::Reuse { .. } | ResponseKind::Regression(_) => {
                log.numbering.reset(sending.sequence, cx)
            }
            ResponseKind::Restart(jump) => {
                let latest = log.responses().rev().take(limits::RESPONSES_SEARCHED);
                let may_get_ack = |response: &&SentResponse| {
                    cx.since(response.latest().stamp.steady) < cx.timers.in_flight()
                        && jump.from.since(response.first.sequence) <= NEAR
                };
                let oldest = latest
                    .filter(may_get_ack)
                    .map(|response| jump.from.since(response.first.sequence))
                    .max();
                log.forget_numbers();
                log.numbering.reset(sending.sequence, cx);
                let oldest = jump.from.minus(oldest.unwrap_or(0));
                log.numbering.allow_in_flight(oldest, jump.from.plus(1), cx);
            }
            _ => {}
        }
    }

    fn advance_number(&mut self, sending: &Sending, log: &mut Log, cx: &mut Context<'_>) {
        let sequence = sending.sequence;
        match log.numbering.step(sequence) {
            Step::Back => log.numbering.reset(sequence, cx),
            Step::First if !sending.flush => {
                log.numbering
                    .allow_in_flight(sequence.minus(NEAR), sequence, cx)
            }
            _ => {}
        }
        log.numbering.advance(sequence, cx);
        if let Some((acked, ack)) = self.unmatched_ack.take().map(|unmatched| *unmatched)
            && log.numbering.gap_at(acked, cx.now.steady) == Some(Gap::Skipped)
        {
            self.on_missed(acked, ack, log, cx);
        }
    }

    fn on_resend(
        &mut self,
        sending: &mut Sending,
        occasion: Occasion,
        log: &mut Log,
        table: &mut Table,
        cx: &Context<'_>,
    ) -> Classified {
        let mut classified = Classified::from(ResponseKind::Resend);
        let Some(earlier) = log.numbered_mut(sending.number()) else {
            return classified;
        };
        classified.stale = first_outdated(sending, earlier, table).map(Stale::Route);
        let resent = earlier.add_resend(sending);
        // Cisco asks twice in a row, and gets the flush twice.
        if sending.flush && occasion.answers_request && resent.interval < SHORTEST_TIMER {
            return classified;
        }
        classified.resent = Some(resent);
        match earlier.ack {
            None => {
                self.outstanding.on_resend(sending, log, table, cx);
                self.waiting_since.get_or_insert(cx.now.steady);
            }
            Some(ack) if classified.stale.is_none() && !occasion.is_doubled => {
                earlier.resends_after_ack += 1;
                classified.kind = ResponseKind::ResendAfterAck {
                    first: resent.first,
                    ack,
                    times: earlier.resends_after_ack,
                };
            }
            Some(_) => {}
        }
        classified
    }

    fn on_unmatched_ack(
        &mut self,
        sequence: Sequence,
        log: &mut Log,
        cx: &mut Context<'_>,
    ) -> AckMatch {
        let numbering = &log.numbering;
        if !numbering.has_started()
            || numbering.gap_at(sequence, cx.now.steady) == Some(Gap::InFlight)
        {
            return AckMatch::Unknown;
        }
        if numbering.was_missed(sequence, self.outstanding.are_all_settled(), cx) {
            self.on_missed(sequence, *cx.now, log, cx);
        } else {
            self.unmatched_ack = Some((sequence, *cx.now).into());
        }
        AckMatch::Nothing
    }

    fn on_missed(&mut self, sequence: Sequence, ack: Stamp, log: &mut Log, cx: &mut Context<'_>) {
        cx.note_unseen_response(sequence, ack);
        self.outstanding.on_missed_response(log, cx);
        self.waiting_since = None;
        self.has_missed_response = true;
    }
}

fn classify(
    sending: &Sending,
    arrived: Arrived,
    log: &Log,
    table: &Table,
    cx: &Context<'_>,
) -> ResponseKind {
    let Some(jump) = log.numbering.jump_to(sending.sequence) else {
        return ResponseKind::New;
    };
    let earlier = log.numbered(sending.number());
    let is_same = earlier.is_some_and(|earlier| is_same(sending, earlier, table));
    let gap = || log.numbering.gap_at(sending.sequence, cx.now.steady);
    match (arrived, log.numbering.step(sending.sequence), earlier) {
        (Arrived::Late(_), ..) if is_same => ResponseKind::Resend,
        (Arrived::Late(_), ..) => ResponseKind::Late,
        // Any earlier response with this number is from before a wrap.
        (_, Step::Forward(..=NEAR), _) => ResponseKind::New,
        // Section 4.2: a router sends a flush at power-on.
        (Arrived::AfterRestart, Step::Back, _) if sending.flush => ResponseKind::Restart(jump),
        (_, Step::Same, Some(earlier))
            if sending.flush && is_restart(sending, earlier, is_same, cx) =>
        {
            ResponseKind::Restart(jump)
        }
        (Arrived::InOrder, Step::Same, _) | (Arrived::AfterRestart, ..) if is_same => {
            ResponseKind::Resend
        }
        // The responses with higher numbers have turned out to be from before a restart.
        (Arrived::InOrder, ..) => ResponseKind::New,
        (Arrived::AfterRestart, _, Some(earlier)) => ResponseKind::Reuse {
            first: earlier.first.stamp.frame,
        },
        (Arrived::AfterRestart, Step::Back, None) if gap().is_some() => ResponseKind::Late,
        (Arrived::AfterRestart, Step::Back, None) => ResponseKind::Regression(jump),
        (Arrived::AfterRestart, ..) => ResponseKind::New,
    }
}

/// A resend may leave routes out. Rebuilt from the database, it may also repeat what a later response has said.
fn is_same(sending: &Sending, earlier: &SentResponse, table: &Table) -> bool {
    let was_said_since = |route: &RouteEntry| {
        table
            .said(route.destination)
            .is_some_and(|said| said.attributes == route.attributes && said.response > earlier.id())
    };
    let added = || sending.content.absent_from(&earlier.first.content);
    sending.flush == earlier.first.flush && added().iter().all(was_said_since)
}

/// Whether a flush with the same number as the last response comes from a router that has restarted since.
fn is_restart(flush: &Sending, earlier: &SentResponse, is_same: bool, cx: &Context<'_>) -> bool {
    if is_same {
        // At a retransmit timer's pace, it has only crossed its ack.
        let has_paused = cx.since(earlier.latest().stamp.steady) > cx.timers.silence() * 2;
        return earlier.ack.is_some() && flush.follows_own_request() && has_paused;
    }
    // Counters start low, so a low number may match by chance.
    flush.follows_own_request() || flush.sequence.0 < NEAR
}

/// The first route of a resend that a later response has changed (section 3.5).
fn first_outdated(
    resend: &Sending,
    earlier: &SentResponse,
    table: &Table,
) -> Option<OutdatedRoute> {
    resend.content.routes.iter().find_map(|route| {
        let said = table.said(route.destination)?;
        let is_newer = said.position > earlier.latest().position;
        (is_newer && said.attributes != route.attributes).then(|| OutdatedRoute {
            destination: route.destination,
            sent: route.attributes.metric(),
            newer: said.attributes.metric(),
            changed_in: said.frame,
        })
    })
}
