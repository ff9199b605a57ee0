//! Follows an RFC 1582 sender through its fragments, and the acks and requests that it gets.

use std::collections::VecDeque;

use foldhash::HashSet;

use super::update::{Fragment, SentUpdate};
use crate::capture::{FrameId, Timestamp};
use crate::session::content::DestinationId;
use crate::session::context::Context;
use crate::session::event::{
    AckMatch, Acked, Awaited, DEMAND_RESENDS, Fact, FragmentNumber, Open, Response, ResponseKind,
    Settlement,
};
use crate::session::load::Load;
use crate::session::order::Arrived;
use crate::session::packet::Stamp;
use crate::session::sender::{NEAR, Numbering, Sent, Step};
use crate::wire::Sequence;

/// Replaced updates that are remembered, to know their stale fragments and late acks.
const MOST_REPLACED: usize = 16;

/// The update that a fragment belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    NewUpdate,
    KnownUpdate,
    /// Its count contradicts its update's, so the receiver cannot place it.
    Nowhere,
}

/// Whether the receiver has ever had every fragment of the current update at once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Received {
    Whole,
    InPart,
}

/// The sendings since the peer's last ack or request.
#[derive(Clone, Copy)]
struct Unanswered {
    since: Timestamp,
    sendings: u32,
}

/// The answer to a request that found the current update settled.
#[derive(Clone, Copy, Default)]
enum Answer {
    #[default]
    NotDue,
    Due,
    Began(Stamp),
}

#[derive(Clone, Default)]
pub(crate) struct Sender {
    numbering: Numbering,
    current: Option<SentUpdate>,
    /// Newest first.
    replaced: VecDeque<SentUpdate>,
    /// The routes of complete updates, since the last one that was settled.
    unacknowledged_routes: HashSet<DestinationId>,
    /// The start of the first update after that one.
    unacknowledged_since: Option<FrameId>,
    peer_request: Option<Stamp>,
    answer: Answer,
    unanswered: Option<Unanswered>,
    give_up_at: Option<Timestamp>,
}

impl Sender {
    pub(crate) fn on_response(
        &mut self,
        sent: Sent<'_>,
        fragment: FragmentNumber,
        cx: &mut Context<'_>,
    ) -> (Response, Place) {
        self.forget_old(cx);
        let (kind, place) = self.classify(sent, fragment, cx);
        let mut response = Response {
            fragment: Some(fragment),
            ..sent.as_response(kind)
        };
        match (place, kind) {
            (Place::Nowhere, _) => return (response, place),
            (Place::NewUpdate, _) => {
                self.begin_update(sent, fragment, cx);
                self.record_current(&mut response, fragment.number, cx);
            }
            (Place::KnownUpdate, ResponseKind::OfReplacedUpdate { .. }) => {
                self.record_replaced(&mut response, fragment, cx)
            }
            (Place::KnownUpdate, _) => self.record_current(&mut response, fragment.number, cx),
        }
        let unanswered = self.unanswered.get_or_insert(Unanswered {
            since: cx.now.steady,
            sendings: 0,
        });
        unanswered.sendings = unanswered.sendings.saturating_add(1);
        (response, place)
    }

    pub(crate) fn on_discarded_response(&mut self, sequence: Sequence, cx: &mut Context<'_>) {
        self.numbering.on_discarded(sequence, cx);
    }

    /// The peer asks for every fragment again (section 2.8).
    pub(crate) fn on_peer_request(&mut self, cx: &Context<'_>) {
        self.peer_request = Some(cx.now);
        self.unanswered = None;
        let is_settled = self.current.as_ref().is_some_and(SentUpdate::is_settled);
        self.answer = if is_settled {
            Answer::Due
        } else {
            Answer::NotDue
        };
    }

    pub(crate) fn on_ack(
        &mut self,
        sequence: Sequence,
        number: u8,
        cx: &mut Context<'_>,
    ) -> AckMatch {
        self.unanswered = None;
        let is_named = |update: &SentUpdate| {
            update.sequence == sequence && (1..=update.count).contains(&number)
        };
        let Some(current) = self.current.as_mut().filter(|current| is_named(current)) else {
            // Section 2.5: the sender ignores an ack for a replaced update.
            return match self.replaced.iter().find(|update| is_named(update)) {
                Some(update) => update
                    .fragment(number)
                    .map_or(AckMatch::Unknown, |fragment| {
                        AckMatch::Response(Acked {
                            was_awaited: false,
                            ..acked(fragment, cx)
                        })
                    }),
                None => self.match_unseen(sequence, cx),
            };
        };
        let matched = match current.fragment(number) {
            Some(fragment) => AckMatch::Response(acked(fragment, cx)),
            None if current.may_predate_capture => AckMatch::Unknown,
            None => {
                cx.note_unseen_response(sequence, cx.now);
                AckMatch::Nothing
            }
        };
        let was_complete = current.is_complete();
        if let Some(update) = current.on_ack(number, cx) {
            let acknowledged = Some(update.sendings.latest_frame());
            cx.emit(Fact::Settled(Settlement {
                update,
                acknowledged,
            }));
        }
        if current.is_settled() {
            self.unacknowledged_routes = HashSet::default();
            self.unacknowledged_since = None;
        } else if current.is_complete() && !was_complete {
            self.unacknowledged_routes.extend(current.destinations());
        }
        self.give_up_at = None;
        matched
    }

    /// If it is time to give up on the peer (section 7.2), returns when that fell due. It does so once a silence.
    pub(crate) fn run_timer(&mut self, cx: &Context<'_>) -> Option<Timestamp> {
        self.give_up_at
            .take_if(|deadline| *deadline <= cx.now.steady)
    }

    pub(crate) fn forget_old(&mut self, cx: &Context<'_>) {
        // The oldest update was replaced when the one after it began.
        let is_old = |successor: &SentUpdate| cx.since(successor.first.steady) > cx.timers.give_up;
        self.replaced.truncate(MOST_REPLACED - 1);
        while self.updates().nth_back(1).is_some_and(is_old) {
            self.replaced.pop_back();
        }
    }

    pub(crate) fn open_at_end(&self, received: Received, cx: &Context<'_>) -> Option<Open> {
        let current = self.current.as_ref()?;
        if let Some(mut update) = current.unacknowledged() {
            update.destinations = current.unacknowledged_destinations();
            // Updates that replace one another faster than any is given up on still do not get through.
            let is_ignored = |unanswered: Unanswered| {
                unanswered.sendings > DEMAND_RESENDS
                    && cx.since(unanswered.since) >= cx.timers.give_up
            };
            let is_overdue = update.sendings.is_overdue(cx.now.steady, &cx.timers)
                || self.unanswered.is_some_and(is_ignored);
            return Some(Open {
                awaited: Awaited::Ack(update),
                is_overdue,
            });
        }
        let (first, seen) = match self.answer {
            // A request wants every fragment again (section 2.8). Some may have crossed it.
            Answer::Began(first) => (
                first,
                current.fragments_sent_after(first.steady - cx.timers.retransmit),
            ),
            _ if received == Received::Whole || current.may_predate_capture => return None,
            Answer::NotDue | Answer::Due => (current.first, current.fragments_seen()),
        };
        let is_done = seen == usize::from(current.count) && received == Received::Whole;
        (!is_done).then(|| Open {
            awaited: Awaited::Fragments {
                first,
                sequence: current.sequence,
                seen,
                count: current.count,
            },
            is_overdue: cx.since(first.steady) >= cx.timers.reassembly(),
        })
    }

    pub(crate) fn awaits(&self, sequence: Sequence, number: u8) -> bool {
        self.current_fragment(sequence, number)
            .is_some_and(|fragment| !fragment.is_acknowledged())
    }

    pub(crate) fn last_sent(&self, sequence: Sequence, number: u8) -> Option<Timestamp> {
        self.current_fragment(sequence, number)
            .map(|fragment| fragment.latest_time)
    }

    pub(crate) fn unacknowledged_since(&self) -> Option<FrameId> {
        self.unacknowledged_since
    }

    pub(crate) fn is_unacknowledged(&self, destination: DestinationId) -> bool {
        self.unacknowledged_routes.contains(&destination)
    }

    pub(crate) fn load(&self) -> Load {
        self.updates().map(SentUpdate::load).sum()
    }

    /// Newest first.
    fn updates(&self) -> impl DoubleEndedIterator<Item = &SentUpdate> {
        self.current.iter().chain(&self.replaced)
    }

    fn numbered(&self, sequence: Sequence) -> Option<&SentUpdate> {
        self.updates().find(|update| update.sequence == sequence)
    }

    fn current_fragment(&self, sequence: Sequence, number: u8) -> Option<&Fragment> {
        self.current
            .as_ref()
            .filter(|update| update.sequence == sequence)?
            .fragment(number)
    }

    /// Whether a fragment under a known number is the start of a new update.
    fn begins_anew(
        update: &SentUpdate,
        current: &SentUpdate,
        sent: Sent<'_>,
        fragment: FragmentNumber,
        cx: &Context<'_>,
    ) -> bool {
        let is_current = update.sequence == current.sequence;
        let differs = update.differs(fragment, sent.content);
        let is_settled = is_current && update.is_settled();
        let is_old =
            is_settled && update.fragments_sent_after(cx.now.steady - cx.timers.give_up) == 0;
        // At a retransmit timer's pace, a fragment has only crossed its ack.
        let has_paused = update.fragments_sent_after(cx.now.steady - cx.timers.silence() * 2) == 0;
        // A router that restarts asks for its peer's table, and may count from anywhere.
        let has_restarted = sent.follows_own_request
            && !sent.is_doubled
            && (!is_current || differs || (is_settled && !sent.answers_request && has_paused));
        // What seemed to replace it has turned out to be older.
        let is_newest_after_all = !is_current && sent.arrived == Arrived::InOrder;
        has_restarted || is_newest_after_all || (is_old && (differs || !sent.answers_request))
    }

    fn classify(
        &self,
        sent: Sent<'_>,
        fragment: FragmentNumber,
        cx: &Context<'_>,
    ) -> (ResponseKind, Place) {
        if let Arrived::Late { newer, newer_frame } = sent.arrived
            && self
                .current
                .as_ref()
                .is_some_and(|current| current.sequence != sent.sequence)
        {
            let began_in = self
                .numbered(newer)
                .map_or(newer_frame, |newer| newer.first.frame);
            return (
                ResponseKind::OfReplacedUpdate { newer, began_in },
                Place::KnownUpdate,
            );
        }
        let Some((update, current)) = self.numbered(sent.sequence).zip(self.current.as_ref())
        else {
            return (ResponseKind::New, Place::NewUpdate);
        };
        let first = update.first.frame;
        let is_current = update.sequence == current.sequence;
        let differs = update.differs(fragment, sent.content);
        let is_settled = is_current && update.is_settled();
        if Self::begins_anew(update, current, sent, fragment, cx) {
            (ResponseKind::New, Place::NewUpdate)
        } else if fragment.count != update.count && is_current && !is_settled {
            (
                ResponseKind::OtherCount {
                    first,
                    count: update.count,
                },
                Place::Nowhere,
            )
        } else if differs {
            (ResponseKind::Reuse { first }, Place::NewUpdate)
        } else if is_current {
            (ResponseKind::New, Place::KnownUpdate)
        } else {
            (
                ResponseKind::OfReplacedUpdate {
                    newer: current.sequence,
                    began_in: current.first.frame,
                },
                Place::KnownUpdate,
            )
        }
    }

    fn begin_update(&mut self, sent: Sent<'_>, fragment: FragmentNumber, cx: &mut Context<'_>) {
        let is_first =
            !self.numbering.has_started() && cx.since_first_message() < cx.timers.reassembly();
        let is_number_reused = self.numbered(sent.sequence).is_some();
        // A number says nothing of age (section 2.8), and after a restart it may be any.
        let goes_up = self
            .numbering
            .jump_to(sent.sequence)
            .is_some_and(|jump| jump.from < jump.to);
        let skips = matches!(self.numbering.step(sent.sequence), Step::Forward(2..));
        if is_number_reused || (skips && goes_up && sent.follows_own_request) {
            self.numbering.reset(sent.sequence, cx);
        } else {
            self.numbering.advance(sent.sequence, cx);
        }
        let mut update = SentUpdate::new(sent.sequence, fragment.count, cx.now);
        if let Some(mut replaced) = self.current.take() {
            update.take_over(&replaced, fragment.number, cx);
            if let Some(unacknowledged) = replaced.on_replaced() {
                cx.emit(Fact::Replaced(unacknowledged));
            }
            self.replaced.push_front(replaced);
        }
        if is_number_reused {
            self.replaced.clear();
        }
        update.may_predate_capture = is_first && !sent.answers_request && !sent.follows_own_request;
        let is_at_power_on = sent.follows_own_request
            || self
                .replaced
                .front()
                .is_some_and(|before| before.predates_peer);
        update.predates_peer = is_at_power_on && cx.is_before_peer(cx.now.frame);
        self.unacknowledged_since.get_or_insert(cx.now.frame);
        cx.emit(Fact::UpdateBegan {
            sequence: sent.sequence,
            may_predate_capture: update.may_predate_capture,
        });
        self.current = Some(update);
        self.give_up_at = None;
        self.answer = Answer::NotDue;
    }

    fn record_current(&mut self, response: &mut Response, number: u8, cx: &Context<'_>) {
        let Some(current) = &mut self.current else {
            return;
        };
        if let Answer::Due = self.answer {
            self.answer = Answer::Began(cx.now);
        }
        if let Some(fragment) = current.fragment_mut(number) {
            let (kind, resent) = fragment.on_sent_again(self.peer_request, cx);
            response.kind = if response.is_doubled {
                ResponseKind::Resend
            } else {
                kind
            };
            response.resent = resent;
        }
        let was_complete = current.is_complete();
        current.on_sent(number, &response.content, cx);
        if current.is_complete() && !was_complete {
            self.unacknowledged_routes.extend(current.destinations());
        }
        // While a sender resends, it has not given up.
        let deadline = current.fragment(number).and_then(Fragment::give_up_at);
        self.give_up_at = deadline.filter(|&deadline| deadline > cx.now.steady);
    }

    fn record_replaced(
        &mut self,
        response: &mut Response,
        fragment: FragmentNumber,
        cx: &Context<'_>,
    ) {
        let FragmentNumber { number, count } = fragment;
        self.replaced
            .retain(|update| update.sequence != response.sequence || update.count == count);
        if self.numbered(response.sequence).is_none() {
            self.replaced
                .push_front(SentUpdate::new(response.sequence, count, cx.now));
        }
        let Some(update) = self
            .replaced
            .iter_mut()
            .find(|update| update.sequence == response.sequence)
        else {
            return;
        };
        response.resent = update.fragment(number).map(|fragment| fragment.resent(cx));
        update.on_sent_after_replacement(number, &response.content, cx);
        if update.is_settled() {
            update
                .destinations()
                .for_each(|destination| _ = self.unacknowledged_routes.remove(&destination));
        } else if update.is_complete() {
            self.unacknowledged_since.get_or_insert(cx.now.frame);
            self.unacknowledged_routes.extend(update.destinations());
        }
        self.give_up_at = self.give_up_at.filter(|_| response.resent.is_some());
    }

    /// For an ack that names no update that is remembered.
    fn match_unseen(&self, sequence: Sequence, cx: &mut Context<'_>) -> AckMatch {
        let Some(oldest) = self.updates().next_back() else {
            return AckMatch::Unknown;
        };
        let may_predate_capture =
            oldest.may_predate_capture && cx.since(oldest.first.steady) < cx.timers.retransmit;
        let may_be_forgotten = self.replaced.len() + 1 >= MOST_REPLACED
            && (1..=NEAR).contains(&oldest.sequence.since(sequence));
        if may_predate_capture || may_be_forgotten {
            return AckMatch::Unknown;
        }
        let unacknowledged = self
            .current
            .iter()
            .filter(|current| !current.is_settled())
            .count();
        if self.numbering.was_missed(sequence, unacknowledged, cx) {
            cx.note_unseen_response(sequence, cx.now);
        }
        AckMatch::Nothing
    }
}

fn acked(fragment: &Fragment, cx: &Context<'_>) -> Acked {
    Acked {
        frame: fragment.latest_frame,
        after: cx.since(fragment.latest_time),
        flush: false,
        was_awaited: !fragment.is_acknowledged(),
        is_repeat: fragment.is_acknowledged_since_sent(),
    }
}
