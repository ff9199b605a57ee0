//! One direction of a Triggered RIP session (RFC 2091).

use super::debts::{Debts, Receipt};
use super::event::Context;
use super::numbering::{GapKind, NEAR, Numbering, Step};
use super::repeats::Repeats;
use super::responses::{Content, Response, Responses};
use super::stream::{Acked, Load, Resent, Sent};
use super::table::{Carried, Table};
use super::{Incident, loops};
use crate::capture::{FrameNumber, Span, Timestamp};
use crate::wire::Sequence;

/// A flush this soon after the last, in answer to a request, is no resend: Cisco asks twice in a row.
const PROMPTLY: Span = Span::millis(500);

/// What a response's number makes it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    New,
    /// New to us, but its number is one that was skipped.
    Late,
    Resend,
    Reuse(FrameNumber),
    Regression,
    Restart,
}

#[derive(Clone, Default)]
pub(crate) struct Triggered {
    responses: Responses,
    numbering: Numbering,
    debts: Debts,
    repeats: Repeats,
    latest_flush: Option<FrameNumber>,
    /// The flush that routes have already been reported to follow too soon.
    overtaken_flush: Option<FrameNumber>,
    /// An ack that matched nothing. A gap may yet show that the capture missed its response.
    stray_ack: Option<Sequence>,
    /// Since when no ack at all has come.
    silent_since: Option<Timestamp>,
    has_given_up: bool,
}

impl Triggered {
    pub(crate) fn awaits(&self, sequence: Sequence) -> bool {
        self.responses
            .numbered(sequence)
            .is_some_and(|response| response.ack.is_none())
    }

    pub(crate) fn time_of(&self, sequence: Sequence) -> Option<Timestamp> {
        self.responses
            .numbered(sequence)
            .map(|response| response.latest.1)
    }

    pub(crate) fn load(&self) -> Load {
        Load {
            updates: self.responses.len().max(self.debts.len()),
            copies: self.responses.routes(),
            routes: 0,
        }
    }

    pub(crate) fn send(
        &mut self,
        sent: Sent<'_>,
        flush: bool,
        table: &mut Table,
        peer: Option<&mut Table>,
        cx: &mut Context<'_>,
    ) -> Option<Resent> {
        let Sent {
            sequence, content, ..
        } = sent;
        self.responses.forget_old(cx);
        let kind = self.classify(sent, flush, table, cx);
        let is_stale = matches!(kind, Kind::Resend | Kind::Late)
            && self.check_stale(sequence, content, table, cx);
        if let Some(peer) = peer {
            loops::check(content.routes, table, peer, cx);
        }
        if flush {
            table.flush(kind == Kind::Resend || self.debts.flush.is_some(), cx);
        }
        if content.is_truncated {
            table.stop_aging();
        }
        if kind == Kind::Resend {
            return self.resend(sent, is_stale, table, cx);
        }
        self.follow_number(kind, sent, flush, table, cx);
        self.repeats.check(sent, flush, self.responses.newest(), cx);
        self.responses.push(sequence, flush, content, cx);
        self.send_new(sent, flush, table, cx)
    }

    fn classify(&self, sent: Sent<'_>, flush: bool, table: &Table, cx: &Context<'_>) -> Kind {
        let step = self.numbering.step(sent.sequence);
        if matches!(step, Step::First | Step::Forward(..=NEAR)) {
            return Kind::New;
        }
        let Some(earlier) = self.responses.numbered(sent.sequence) else {
            return match step {
                Step::Back if flush => Kind::Restart,
                Step::Back if self.numbering.gap_with(sent.sequence, cx).is_some() => Kind::Late,
                Step::Back => Kind::Regression,
                _ => Kind::New,
            };
        };
        // A resend rebuilt from the database may repeat what a later response has already said.
        let is_known = |route: &Carried| {
            table.route(route.id).attributes == route.attributes
                && table.route(route.id).carrier > earlier.first.frame
        };
        let is_same =
            flush == earlier.flush && sent.content.beyond(earlier.content()).iter().all(is_known);
        match (flush, is_same) {
            (true, true) if self.is_new_life(earlier, step, sent.follows_own_request) => {
                Kind::Restart
            }
            (_, true) => Kind::Resend,
            // Counters start low, so a low number on a different flush is a restart that happens to match.
            (true, false)
                if step != Step::Same || sent.follows_own_request || sent.sequence.0 < NEAR =>
            {
                Kind::Restart
            }
            (_, false) => Kind::Reuse(earlier.first.frame),
        }
    }

    /// Whether a flush that looks like an earlier one comes from a router that has restarted since.
    fn is_new_life(&self, earlier: &Response, step: Step, follows_own_request: bool) -> bool {
        let flush = Some(earlier.first.frame);
        // A sender that waits for its flush's ack has had that ack if it has gone on to other numbers.
        let had_ack = step != Step::Same && self.overtaken_flush != flush;
        self.latest_flush != flush || earlier.ack.is_some() && (follows_own_request || had_ack)
    }

    /// RFC 2091 section 3.5: a resend must leave out the routes that have changed since.
    fn check_stale(
        &self,
        sequence: Sequence,
        content: Content<'_>,
        table: &Table,
        cx: &mut Context<'_>,
    ) -> bool {
        let own = self
            .responses
            .numbered(sequence)
            .map(|response| response.first.frame);
        let stale = content.routes.iter().find(|carried| {
            let route = table.route(carried.id);
            let is_later = |newer: &Response| matches!(newer.sequence.since(sequence), 1..0x8000);
            route.attributes != carried.attributes
                && self
                    .responses
                    .first_sent_in(route.carrier)
                    .map_or(own.is_some_and(|own| route.carrier > own), is_later)
        });
        if let Some(&Carried { id, attributes }) = stale {
            let (destination, route) = (cx.name(table.route(id)), table.route(id));
            let (sent, newer, changed_by) =
                (attributes.metric, route.attributes.metric, route.frame);
            cx.emit(Incident::StaleRoute {
                sequence,
                destination,
                sent,
                newer,
                changed_by,
            });
        }
        stale.is_some()
    }

    fn follow_number(
        &mut self,
        kind: Kind,
        sent: Sent<'_>,
        flush: bool,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) {
        let Sent {
            sequence, content, ..
        } = sent;
        match (kind, self.numbering.jump_to(sequence)) {
            (Kind::Late | Kind::Resend, _) => return,
            (Kind::New, _) | (_, None) => return self.advance_number(sequence, flush, table, cx),
            (Kind::Reuse(first), _) => cx.emit(Incident::NumberReused { sequence, first }),
            (Kind::Regression, Some(jump)) => cx.emit(Incident::WentBack(jump)),
            (Kind::Restart, Some(jump)) => {
                cx.emit(Incident::Restarted {
                    jump,
                    routes: content.routes.len(),
                });
                self.responses = Responses::default();
                self.numbering.reset(sequence, cx);
                return self.numbering.allow_in_flight(jump.from.plus(1), cx);
            }
        }
        self.numbering.reset(sequence, cx);
    }

    fn advance_number(
        &mut self,
        sequence: Sequence,
        flush: bool,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) {
        match self.numbering.step(sequence) {
            Step::First if !flush => self.numbering.allow_in_flight(sequence, cx),
            Step::Forward(steps @ 2..=NEAR) => {
                (1..steps).for_each(|back| self.responses.forget_number(sequence.minus(back)))
            }
            _ => {}
        }
        self.numbering.advance(sequence, cx);
        if let Some(stray) = self.stray_ack.take() {
            self.excuse_if_skipped(stray, table, cx);
        }
    }

    /// An ack for a skipped number shows that the capture missed a response, which may have carried anything.
    fn excuse_if_skipped(&mut self, acked: Sequence, table: &mut Table, cx: &mut Context<'_>) {
        if self.numbering.gap_with(acked, cx) == Some(GapKind::Skipped) {
            self.settle_before(cx.now.frame, Receipt { sent_in: None }, table, cx);
            table.stop_aging();
        }
    }

    /// A response under a new number: first news, or a resend as BIRD makes them (RFC 2091 appendix A).
    fn send_new(
        &mut self,
        sent: Sent<'_>,
        flush: bool,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) -> Option<Resent> {
        let (frame, routes) = (cx.now.frame, sent.content.routes);
        let (mut resent, mut items) = (None, 0);
        for &carried in routes {
            let route = table.route(carried.id);
            match table.debt_of(route) {
                Some(debt) if debt < frame && route.attributes == carried.attributes => {
                    self.note_resend(debt, &mut resent, cx)
                }
                Some(_) => {}
                None => {
                    table.route_mut(carried.id).owed_from = frame;
                    items += 1;
                }
            }
            table.route_mut(carried.id).carrier = frame;
            table.announce(carried, cx);
        }
        if flush {
            self.latest_flush = Some(frame);
        } else if !routes.is_empty() {
            self.check_early(sent.sequence, cx);
        }
        if flush || routes.is_empty() {
            match *(if flush {
                &mut self.debts.flush
            } else {
                &mut self.debts.bare
            })
            .get_or_insert(frame)
            {
                debt if debt == frame => items += 1,
                debt if flush => self.note_resend(debt, &mut resent, cx),
                _ => {}
            }
        }
        if items > 0 {
            self.debts.owe(
                cx.now,
                (sent.sequence, flush),
                items,
                resent.map(|resent: Resent| resent.first),
                cx,
            );
        }
        self.silent_since.get_or_insert(cx.now.steady);
        resent
    }

    fn note_resend(&mut self, debt: FrameNumber, oldest: &mut Option<Resent>, cx: &Context<'_>) {
        if let Some(interval) = self.debts.resend(debt, cx)
            && oldest.is_none_or(|oldest| debt < oldest.first)
        {
            *oldest = Some(Resent {
                first: debt,
                interval,
            });
        }
    }

    /// RFC 2091 section 4.2: other responses wait for the flush's ack.
    fn check_early(&mut self, sequence: Sequence, cx: &mut Context<'_>) {
        if let Some(flush) = self.debts.flush
            && cx.peer_heard.is_some()
            && self.overtaken_flush.replace(flush) != Some(flush)
        {
            cx.emit(Incident::EarlyUpdate { sequence, flush });
        }
    }

    /// A response under a number that it has had before, whole or as a subset.
    fn resend(
        &mut self,
        sent: Sent<'_>,
        is_stale: bool,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) -> Option<Resent> {
        let Sent {
            sequence,
            content,
            answers_request,
            ..
        } = sent;
        let response = self.responses.numbered_mut(sequence)?;
        let (first, flush, ack) = (response.first.frame, response.flush, response.ack);
        let interval =
            cx.since(std::mem::replace(&mut response.latest, (cx.now.frame, cx.now.steady)).1);
        let was_asked_for = flush && answers_request && interval < PROMPTLY;
        if let Some(ack) = ack
            && !is_stale
            && !was_asked_for
            && !std::mem::replace(&mut response.was_resent_after_ack, true)
        {
            cx.emit(Incident::ResentAfterAck {
                sequence,
                first,
                ack,
            });
        }
        let mut debts: Vec<_> = self.debts.flush.filter(|_| flush).into_iter().collect();
        for &carried in content.routes {
            debts.extend(table.debt_of(table.route(carried.id)));
            let route = table.route_mut(carried.id);
            route.carrier = if route.attributes == carried.attributes {
                route.carrier.max(first)
            } else {
                first
            };
            table.announce(carried, cx);
        }
        if was_asked_for {
            return None;
        }
        if ack.is_none() {
            // Its sender still waits for an ack, even if all that it carries has got through.
            if debts.is_empty() && *self.debts.bare.get_or_insert(cx.now.frame) == cx.now.frame {
                self.debts.owe(cx.now, (sequence, flush), 1, None, cx);
            } else if debts.is_empty() {
                debts.extend(self.debts.bare);
            }
            for debt in debts {
                self.debts.resend(debt, cx);
            }
            self.silent_since.get_or_insert(cx.now.steady);
        }
        Some(Resent { first, interval })
    }

    pub(crate) fn acknowledge(
        &mut self,
        sequence: Sequence,
        flush: bool,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) -> Option<Acked> {
        let Some(response) = self.responses.numbered_mut(sequence) else {
            self.acknowledge_unseen(sequence, table, cx);
            return None;
        };
        let acked = Acked {
            frame: response.latest.0,
            after: cx.since(response.latest.1),
            flush: response.flush,
            was_awaited: response.ack.is_none(),
        };
        if flush != response.flush {
            cx.emit(Incident::FlushMismatch {
                sequence,
                response: acked.frame,
                flush: response.flush,
            });
        }
        (self.silent_since, self.has_given_up) = (None, false);
        if !acked.was_awaited {
            return Some(acked);
        }
        response.ack = Some(cx.now.frame);
        let (first, is_truncated, receipt) = (
            response.first.frame,
            response.is_truncated,
            Receipt {
                sent_in: Some(acked.frame),
            },
        );
        self.settle_routes(sequence, receipt, table, cx);
        if let Some(debt) = self
            .debts
            .flush
            .filter(|&debt| acked.flush && debt == first)
        {
            self.debts.settle(debt, 1, receipt, cx);
            self.debts.flush = None;
        }
        if let Some(debt) = self.debts.bare.filter(|&debt| debt <= acked.frame) {
            self.debts.settle(debt, 1, receipt, cx);
        }
        // The whole table follows a flush; and routes that the capture cut off are unknown, not absent.
        if acked.flush || is_truncated {
            self.settle_before(first, receipt, table, cx);
        }
        Some(acked)
    }

    fn acknowledge_unseen(&mut self, sequence: Sequence, table: &mut Table, cx: &mut Context<'_>) {
        if self.numbering.has_started()
            && self.numbering.gap_with(sequence, cx) != Some(GapKind::InFlight)
        {
            cx.emit(Incident::UnexpectedAck {
                sequence,
                fragment: None,
            });
            self.stray_ack = Some(sequence);
            self.excuse_if_skipped(sequence, table, cx);
        }
    }

    fn settle_routes(
        &mut self,
        sequence: Sequence,
        receipt: Receipt,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) {
        let Some(response) = self.responses.numbered(sequence) else {
            return;
        };
        let (mut own, mut older) = (0, Vec::new());
        for carried in &response.routes {
            let route = table.route(carried.id);
            let Some(debt) = table.debt_of(route) else {
                continue;
            };
            // If the route has changed since, the news is still owed, by the response that brought it.
            let newer = (route.attributes != carried.attributes)
                .then(|| self.responses.first_sent_in(route.carrier))
                .flatten();
            let newer = newer
                .filter(|newer| newer.ack.is_none() && newer.first.frame >= table.settled_before);
            if newer.is_some_and(|newer| newer.first.frame == debt) {
                continue;
            }
            table.route_mut(carried.id).owed_from =
                newer.map_or(FrameNumber(0), |newer| newer.first.frame);
            if let Some(newer) = newer {
                self.debts
                    .owe(newer.first, (newer.sequence, newer.flush), 1, None, cx);
            }
            if debt == response.first.frame {
                own += 1
            } else {
                older.push(debt)
            }
        }
        // Newest first, so that a debt still finds the one that it rides on.
        older.sort_unstable_by(|a, b| b.cmp(a));
        if own > 0 {
            self.debts.settle(response.first.frame, own, receipt, cx);
        }
        for debt in older {
            self.debts.settle(debt, 1, receipt, cx);
        }
    }

    fn settle_before(
        &mut self,
        frame: FrameNumber,
        receipt: Receipt,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) {
        self.debts.settle_before(frame, receipt, cx);
        table.settled_before = table.settled_before.max(frame);
    }

    pub(crate) fn pass_over(&mut self, sequence: Sequence, cx: &mut Context<'_>) {
        self.numbering.pass_over(sequence, cx);
    }

    /// The time at which the sender gave up on its peer (RFC 2091 section 6.3), once.
    pub(crate) fn give_up(&mut self, cx: &Context<'_>) -> Option<Timestamp> {
        let deadline = self.silent_since? + cx.timers.give_up;
        (deadline <= cx.now.steady && !std::mem::replace(&mut self.has_given_up, true))
            .then_some(deadline)
    }

    pub(crate) fn forget_old(&mut self, cx: &Context<'_>) {
        self.responses.forget_old(cx);
    }

    pub(crate) fn finish(&mut self, farewell: Option<FrameNumber>, cx: &mut Context<'_>) {
        self.debts.finish(farewell, cx);
    }
}
