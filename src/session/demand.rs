//! One direction of a Demand RIP session (RFC 1582).
//!
//! Each update is the whole table. Each of its fragments is owed until it is acknowledged or a
//! different number replaces the update, and the receiver applies it only when it has them all.

use std::collections::VecDeque;

use super::debts::{report_at_end, report_undelivered};
use super::event::Context;
use super::fragments::{Fragment, Update};
use super::numbering::{NEAR, Numbering, Step};
use super::sendings::DEMAND_RESENDS;
use super::stream::{Acked, Load, Resent, Sent};
use super::table::Table;
use super::{Change, Incident, Owed, Sendings, Stamp, Unsettled, loops};
use crate::capture::{FrameNumber, Span, Timestamp};
use crate::wire::Sequence;

/// Replaced updates that are remembered, to know their stale fragments and late acks.
const MOST_REPLACED: usize = 16;

#[derive(Clone, Default)]
pub(crate) struct Demand {
    /// The current update is first.
    updates: VecDeque<Update>,
    numbering: Numbering,
    /// The update that the receiver is collecting, which after a stale fragment is not the current one.
    receiving: Option<Sequence>,
    peer_request: Option<Stamp>,
    /// That request found the update settled, so what follows is its answer and no timer's resend.
    is_answer_due: bool,
    answer: Option<Stamp>,
    /// The time of the first sending since the peer's last ack or request, and how many there have been.
    unheeded: Option<(Timestamp, u32)>,
    load: Load,
    give_up_at: Option<Timestamp>,
}

impl Demand {
    fn current_fragment(&self, sequence: Sequence, number: u8) -> Option<&Fragment> {
        self.updates
            .front()
            .filter(|update| update.sequence == sequence)?
            .fragment(number)
    }

    pub(crate) fn awaits(&self, sequence: Sequence, number: u8) -> bool {
        self.current_fragment(sequence, number)
            .is_some_and(|fragment| fragment.ack.is_none())
    }

    pub(crate) fn time_of(&self, sequence: Sequence, number: u8) -> Option<Timestamp> {
        self.current_fragment(sequence, number)
            .map(|fragment| fragment.latest.1)
    }

    pub(crate) fn load(&self) -> Load {
        self.load
    }

    /// The peer asks for every fragment again (RFC 1582 section 2.8).
    pub(crate) fn hear_request(&mut self, cx: &Context<'_>) {
        (self.peer_request, self.answer, self.unheeded) = (Some(cx.now), None, None);
        if let Some(current) = self.updates.front_mut() {
            self.is_answer_due = current.is_settled();
            current.restart_reassembly(cx);
        }
    }

    pub(crate) fn send(
        &mut self,
        sent: Sent<'_>,
        (number, count): (u8, u8),
        table: &mut Table,
        peer: Option<&mut Table>,
        cx: &mut Context<'_>,
    ) -> Option<Resent> {
        let index = self.update_for(sent, number, count, cx)?;
        let was_asked = self.peer_request;
        let update = &mut self.updates[index];
        if index == 0 && self.is_answer_due {
            self.answer.get_or_insert(cx.now);
        }
        let (_, sendings) = self.unheeded.get_or_insert((cx.now.steady, 0));
        *sendings = sendings.saturating_add(1);
        let resent = match update.fragment_mut(number) {
            Some(fragment) if index > 0 => Some(Resent {
                first: fragment.first,
                interval: cx.since(fragment.latest.1),
            }),
            Some(fragment) => resend(fragment, sent.sequence, was_asked, cx),
            None => None,
        };
        if self.receiving.replace(sent.sequence) != Some(sent.sequence) {
            update.drop_fragments();
        }
        self.load = self.load - update.load();
        let fragment = update.hold(number, sent.content, index == 0, cx);
        let deadline = fragment.owed.as_ref().and_then(Sendings::give_up_at);
        self.load = self.load + update.load();
        self.give_up_at = self
            .give_up_at
            .filter(|_| resent.is_some())
            .or(deadline.filter(|&at| at > cx.now.steady));
        apply_if_whole(update, table, peer, cx);
        resent
    }

    /// Finds or starts the update that a fragment belongs to. `None` if it must be discarded.
    fn update_for(
        &mut self,
        sent: Sent<'_>,
        number: u8,
        count: u8,
        cx: &mut Context<'_>,
    ) -> Option<usize> {
        let Sent {
            sequence,
            content,
            follows_own_request,
            ..
        } = sent;
        self.forget_old(cx);
        let Some(index) = self
            .updates
            .iter()
            .position(|update| update.sequence == sequence)
        else {
            return Some(self.replace(sent, count, cx));
        };
        let (update, current) = (&self.updates[index], &self.updates[0]);
        let first = update.first.frame;
        // To leave a route out is to withdraw it, so a subset is other content too.
        let differs = count != update.count
            || update
                .fragment(number)
                .map(Fragment::content)
                .is_some_and(|earlier| {
                    !content.beyond(earlier).is_empty() || !earlier.beyond(content).is_empty()
                });
        let is_settled = index == 0 && update.is_settled();
        let is_forgotten =
            is_settled && update.fragments_sent_after(cx.now.steady - cx.timers.give_up) == 0;
        // A router that restarts asks for its peer's table, and may count from anywhere.
        let may_be_restart = follows_own_request && (index > 0 || differs);
        if may_be_restart
            || (is_forgotten || is_settled && follows_own_request) && !sent.answers_request
        {
            return Some(self.start_afresh(sent, count, cx));
        } else if count != update.count && index == 0 && !is_settled {
            cx.emit(Incident::BadFragment {
                sequence,
                fragment: number,
                fragments: count,
                earlier: Some((first, update.count)),
            });
            return None;
        } else if differs {
            if !is_forgotten {
                cx.emit(Incident::NumberReused { sequence, first });
            }
            return Some(self.start_afresh(sent, count, cx));
        } else if index > 0 {
            let replaced_by = (current.sequence, current.first.frame);
            cx.emit(Incident::StaleFragment {
                sequence,
                fragment: number,
                replaced_by,
            });
        }
        Some(index)
    }

    fn start_afresh(&mut self, sent: Sent<'_>, count: u8, cx: &mut Context<'_>) -> usize {
        self.numbering.reset(sent.sequence, cx);
        let index = self.replace(sent, count, cx);
        self.updates.truncate(1);
        (self.load, self.receiving) = (Load::default(), None);
        index
    }

    fn replace(&mut self, sent: Sent<'_>, count: u8, cx: &mut Context<'_>) -> usize {
        let is_first =
            !self.numbering.has_started() && cx.since(cx.first_message) < cx.timers.reassembly();
        // A number says nothing of age (RFC 1582 section 2.8), so going back is no fault.
        let goes_up = self
            .numbering
            .jump_to(sent.sequence)
            .is_some_and(|jump| jump.from < jump.to);
        match self.numbering.step(sent.sequence) {
            Step::Forward(2..) if sent.follows_own_request && goes_up => {
                self.numbering.reset(sent.sequence, cx)
            }
            _ => self.numbering.advance(sent.sequence, cx),
        }
        if let Some(replaced) = self.updates.front_mut() {
            if let Some(owed) = replaced
                .take_owed()
                .filter(|owed| owed.sendings.is_given_up(cx))
            {
                report_undelivered(owed, Some(cx.now.frame), cx);
            }
            replaced.check_slow(cx);
        }
        let mut update = Update::new(sent.sequence, count, cx.now);
        update.may_predate_capture = is_first && !sent.answers_request && !sent.follows_own_request;
        update.is_before_peer = sent.follows_own_request && cx.peer_heard.is_none();
        self.updates.push_front(update);
        (self.give_up_at, self.is_answer_due, self.answer) = (None, false, None);
        0
    }

    pub(crate) fn acknowledge(
        &mut self,
        sequence: Sequence,
        number: u8,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) -> Option<Acked> {
        self.unheeded = None;
        let index = self
            .updates
            .iter()
            .position(|update| update.sequence == sequence && (1..=update.count).contains(&number));
        let Some(index) = index else {
            // Acks may still be coming for an update from before the capture.
            let is_early = |update: &Update| {
                update.may_predate_capture && cx.since(update.first.steady) < cx.timers.retransmit
            };
            let is_crowded_out = |oldest: &Update| {
                self.updates.len() >= MOST_REPLACED
                    && (1..=NEAR).contains(&oldest.sequence.since(sequence))
            };
            if self
                .updates
                .back()
                .is_some_and(|oldest| !is_early(oldest) && !is_crowded_out(oldest))
            {
                cx.emit(Incident::UnexpectedAck {
                    sequence,
                    fragment: Some(number),
                });
            }
            return None;
        };
        let update = &mut self.updates[index];
        let is_before_peer = update.is_before_peer;
        let acked = update.fragment(number).map(|fragment| Acked {
            frame: fragment.latest.0,
            after: cx.since(fragment.latest.1),
            flush: false,
            was_awaited: index == 0 && fragment.ack.is_none(),
        });
        // The sender ignores an ack for a replaced update (RFC 1582 section 2.5).
        if index > 0 {
            return acked;
        }
        if acked.is_none() && !update.may_predate_capture {
            cx.emit(Incident::UnexpectedAck {
                sequence,
                fragment: Some(number),
            });
        }
        self.load = self.load - update.load();
        let owed = update.acknowledge(number, cx);
        self.load = self.load + update.load();
        self.give_up_at = None;
        if let Some(owed) = owed {
            report_settled(owed, is_before_peer, cx);
        }
        apply_if_whole(update, table, None, cx);
        if update.is_applied && update.is_acknowledged() {
            table.settled_before = FrameNumber(cx.now.frame.0 + 1);
        }
        acked
    }

    pub(crate) fn pass_over(&mut self, sequence: Sequence, cx: &mut Context<'_>) {
        self.numbering.pass_over(sequence, cx);
    }

    /// The time at which the sender gave up on its peer, once.
    pub(crate) fn give_up(&mut self, cx: &Context<'_>) -> Option<Timestamp> {
        self.give_up_at
            .take_if(|deadline| *deadline <= cx.now.steady)
    }

    /// The receiver has dropped the routes, so the same update again is news.
    pub(crate) fn forget_applied(&mut self) {
        if let Some(current) = self.updates.front_mut() {
            current.is_applied = false;
        }
    }

    pub(crate) fn forget_old(&mut self, cx: &Context<'_>) {
        while let Some(successor) = self.updates.iter().nth_back(1)
            && (self.updates.len() > MOST_REPLACED
                || cx.since(successor.first.steady) > cx.timers.give_up)
        {
            self.load = self.load
                - self
                    .updates
                    .pop_back()
                    .map_or_else(Load::default, |update| update.load());
        }
    }

    pub(crate) fn finish(&mut self, cx: &mut Context<'_>) {
        let Some(current) = self.updates.front_mut() else {
            return;
        };
        let (sequence, first) = (current.sequence, current.first);
        // Updates that replace one another faster than any is given up on still do not get through.
        let is_unheeded =
            |(since, sendings)| sendings > DEMAND_RESENDS && cx.since(since) >= cx.timers.give_up;
        if let Some(owed) = current.take_owed() {
            return if self.unheeded.is_some_and(is_unheeded) {
                report_undelivered(owed, None, cx)
            } else {
                report_at_end(owed, cx)
            };
        }
        // A request wants every fragment again (RFC 1582 section 2.8). Some may have crossed it.
        let (first, seen) = match self.answer {
            Some(answer) => (
                answer,
                current.fragments_sent_after(answer.steady - cx.timers.retransmit),
            ),
            None if current.was_whole || current.may_predate_capture => return,
            None => (first, current.fragments_seen()),
        };
        if seen == usize::from(current.count) && current.was_whole {
            return;
        }
        if cx.since(first.steady) >= cx.timers.reassembly() {
            cx.emit_at(
                first,
                Incident::Incomplete {
                    sequence,
                    seen,
                    fragments: current.count,
                },
            );
        } else {
            cx.emit_at(first, Incident::Pending(Unsettled::Fragments(sequence)));
        }
    }
}

/// Another sending of a fragment of the current update.
fn resend(
    fragment: &mut Fragment,
    sequence: Sequence,
    request: Option<Stamp>,
    cx: &mut Context<'_>,
) -> Option<Resent> {
    // Two requests in a row bring two rounds of fragments.
    let is_recent = |request: &Stamp| cx.since(request.steady) < Span(cx.timers.retransmit.0 / 2);
    let request = request.filter(|request| request.frame > fragment.latest.0 || is_recent(request));
    match (&mut fragment.owed, fragment.ack, request) {
        (Some(sendings), _, Some(_)) => sendings.send_on_request(cx),
        (Some(sendings), _, None) => {
            return Some(Resent {
                first: fragment.first,
                interval: sendings.resend(cx),
            });
        }
        (None, ack, Some(request)) if ack < Some(request.frame) => {
            (fragment.owed, fragment.ack) = (Some(Sendings::new(cx.now, cx)), None);
        }
        (None, Some(ack), None) => {
            if !std::mem::replace(&mut fragment.was_resent_after_ack, true) {
                cx.emit(Incident::ResentAfterAck {
                    sequence,
                    first: fragment.first,
                    ack,
                });
            }
            return Some(Resent {
                first: fragment.first,
                interval: cx.since(fragment.latest.1),
            });
        }
        (None, ..) => {}
    }
    None
}

fn report_settled(owed: Owed, is_before_peer: bool, cx: &mut Context<'_>) {
    if owed.sendings.is_given_up(cx) {
        report_undelivered(owed, Some(cx.now.frame), cx);
    } else if let Some(resend) = owed
        .sendings
        .first_resend
        .as_deref()
        .copied()
        .filter(|_| !is_before_peer)
    {
        cx.emit_at(
            resend,
            Incident::Recovered {
                owed,
                ack: cx.now.frame,
            },
        );
    }
}

/// RFC 1582 section 2.6: a whole update withdraws what it leaves out.
fn apply_if_whole(
    update: &mut Update,
    table: &mut Table,
    mut peer: Option<&mut Table>,
    cx: &mut Context<'_>,
) {
    if update.is_applied || !update.is_held_whole() {
        return;
    }
    update.check_slow(cx);
    (update.is_applied, update.was_whole) = (true, true);
    let owed_from = if update.is_acknowledged() {
        FrameNumber(0)
    } else {
        cx.now.frame
    };
    for content in update.contents() {
        if let Some(peer) = &mut peer {
            loops::check(content.routes, table, peer, cx);
        }
        for &carried in content.routes {
            table.announce(carried, cx);
            table.route_mut(carried.id).owed_from = owed_from;
        }
    }
    if update.contents().all(|content| !content.is_truncated) {
        table.hold_down_before(cx.now.frame, Change::Omitted, cx.now.steady, cx);
    }
}
