//! Follows an RFC 1582 sender through its fragments, and the acks and requests that it gets.

use super::update::{CurrentUpdate, has_other_routes};
use crate::capture::{FrameId, Timestamp};
use crate::session::{
    AckMatch, Acked, Arrived, Awaited, Classified, Context, DEMAND_RESENDS, Fact, FragmentNumber,
    Log, NEAR, Occasion, Open, Reassembly, ResponseKind, ResponseNumber, Sending, SentResponse,
    Settlement, Stale, Stamp, Step,
};
use crate::wire::Sequence;

/// The update that a fragment belongs to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WhichUpdate {
    New,
    Current,
    Replaced,

    /// Its count contradicts its update's, so the receiver cannot place it.
    None,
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
    current: Option<CurrentUpdate>,
    /// The start of the first update after the last one that was settled.
    unacknowledged_since: Option<FrameId>,
    /// When the capture's first update was seen, if that may have begun before the capture did.
    joined_at: Option<Timestamp>,
    peer_request: Option<Stamp>,
    answer: Answer,
    unanswered: Option<Unanswered>,
    give_up_at: Option<Timestamp>,
}

impl Sender {
    /// Puts a fragment in the log, unless its count contradicts its update's.
    pub(crate) fn on_response(
        &mut self,
        sending: &mut Sending,
        fragment: FragmentNumber,
        occasion: Occasion,
        log: &mut Log,
        cx: &mut Context<'_>,
    ) -> (Classified, WhichUpdate) {
        let (mut classified, update) = self.classify(sending, fragment, occasion, log, cx);
        match update {
            WhichUpdate::None => return (classified, update),
            WhichUpdate::New => {
                self.begin_update(sending, fragment, occasion, log, cx);
                self.on_current(sending, fragment.number, log, cx);
            }
            WhichUpdate::Current => {
                classified = self.on_current(sending, fragment.number, log, cx);
                if occasion.is_doubled && classified.kind.is_resend() {
                    classified.kind = ResponseKind::Resend;
                }
            }
            WhichUpdate::Replaced => self.on_replaced(sending, &mut classified, log),
        }
        let unanswered = self.unanswered.get_or_insert(Unanswered {
            since: cx.now.steady,
            sendings: 0,
        });
        unanswered.sendings = unanswered.sendings.saturating_add(1);
        (classified, update)
    }

    /// The peer asks for every fragment again (section 2.8).
    pub(crate) fn on_peer_request(&mut self, cx: &Context<'_>) {
        self.peer_request = Some(*cx.now);
        self.unanswered = None;
        let is_settled = self.current.as_ref().is_some_and(CurrentUpdate::is_settled);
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
        log: &mut Log,
        cx: &mut Context<'_>,
    ) -> AckMatch {
        self.unanswered = None;
        let is_named = |update: &&mut CurrentUpdate| {
            update.sequence == sequence && (1..=update.count).contains(&number)
        };
        let Some(current) = self.current.as_mut().filter(is_named) else {
            return self.match_earlier(sequence, number, log, cx);
        };
        let matched = match current.fragment(number, log) {
            Some(fragment) => AckMatch::Response(fragment.as_acked(cx)),
            None if current.may_predate_capture || current.has_seen(number) => AckMatch::Unknown,
            None => {
                cx.note_unseen_response(sequence, *cx.now);
                AckMatch::Nothing
            }
        };
        if let Some(update) = current.on_ack(number, log, cx) {
            let acknowledged = Some(update.sendings.latest_frame());
            cx.emit(Fact::Settled(Settlement {
                update,
                acknowledged,
            }));
        }
        if current.is_settled() {
            self.unacknowledged_since = None;
        }
        self.give_up_at = None;
        matched
    }

    /// If it is time to give up on the peer (section 7.2), returns when that fell due. This happens once until the sender resends.
    pub(crate) fn run_timer(&mut self, cx: &Context<'_>) -> Option<Timestamp> {
        self.give_up_at
            .take_if(|deadline| *deadline <= cx.now.steady)
    }

    pub(crate) fn open(
        &self,
        reassembly: &Reassembly,
        log: &Log,
        cx: &Context<'_>,
    ) -> Option<Open> {
        let current = self.current.as_ref()?;
        if let Some(update) = current.unacknowledged(log, cx.timers) {
            // Updates that replace one another faster than any is given up on still do not get through.
            let is_ignored = |unanswered: Unanswered| {
                unanswered.sendings > DEMAND_RESENDS
                    && cx.since(unanswered.since) >= cx.timers.give_up
            };
            let is_overdue = update.sendings.is_overdue(cx.now.steady, cx.timers)
                || self.unanswered.is_some_and(is_ignored);
            return Some(Open {
                awaited: Awaited::Ack(update),
                is_overdue,
            });
        }
        let is_whole = reassembly.has_had_newest_update();
        let (first, seen) = match self.answer {
            // A request wants every fragment again (section 2.8). Some may have crossed it.
            Answer::Began(first) => (
                first,
                current.fragments_sent_after(first.steady - cx.timers.retransmit, log),
            ),
            _ if is_whole || current.may_predate_capture => return None,
            Answer::NotDue | Answer::Due => (current.first, current.fragments_seen()),
        };
        let is_done = seen == usize::from(current.count) && is_whole;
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

    /// The fragment of the current update that has these numbers.
    pub(crate) fn current_fragment<'a>(
        &self,
        number: ResponseNumber,
        log: &'a Log,
    ) -> Option<&'a SentResponse> {
        let current = self.current.as_ref()?;
        let fragment = current.fragment(number.fragment?, log);
        fragment.filter(|_| current.sequence == number.sequence)
    }

    pub(crate) fn unacknowledged_since(&self) -> Option<FrameId> {
        self.unacknowledged_since
    }

    fn classify(
        &self,
        sending: &Sending,
        fragment: FragmentNumber,
        occasion: Occasion,
        log: &Log,
        cx: &Context<'_>,
    ) -> (Classified, WhichUpdate) {
        let new = (ResponseKind::New.into(), WhichUpdate::New);
        let Some(current) = &self.current else {
            return new;
        };
        if current.sequence == sending.sequence {
            let (kind, update) = classify_current(current, sending, fragment, occasion, log, cx);
            return (kind.into(), update);
        }
        let replaced_by = |newer, began_in| {
            let mut classified = Classified::from(ResponseKind::OfReplacedUpdate);
            classified.stale = Some(Stale::Update { newer, began_in });
            (classified, WhichUpdate::Replaced)
        };
        let update = |sequence: Sequence| log.numbered(sequence.into());
        match (occasion.arrived, update(sending.sequence)) {
            (Arrived::Late(newer), _) => {
                let began_in = update(newer.sequence).map_or(newer.frame, |newer| newer.began_in);
                replaced_by(newer.sequence, began_in)
            }
            // If it is in order under a known number, what seemed to replace it has turned out to be older.
            (Arrived::InOrder, _) | (_, None) => new,
            // A router that restarts asks for its peer's table, and may count from anywhere.
            _ if sending.follows_own_request() && !occasion.is_doubled => new,
            (Arrived::AfterRestart, Some(earlier)) => {
                let count = earlier.first.fragment.map(|earlier| earlier.count);
                let has_other_count = count.is_some_and(|count| count != fragment.count);
                let same_number = log.numbered(sending.number());
                if has_other_count
                    || same_number
                        .is_some_and(|earlier| has_other_routes(earlier, &sending.content))
                {
                    let first = earlier.began_in;
                    (ResponseKind::Reuse { first }.into(), WhichUpdate::New)
                } else {
                    replaced_by(current.sequence, current.first.frame)
                }
            }
        }
    }

    fn begin_update(
        &mut self,
        sending: &Sending,
        fragment: FragmentNumber,
        occasion: Occasion,
        log: &mut Log,
        cx: &mut Context<'_>,
    ) {
        let sequence = sending.sequence;
        let has_asked = sending.follows_own_request();
        let is_first =
            !log.numbering.has_started() && cx.since_first_message() < cx.timers.reassembly();
        let current = self.current.as_ref().map(|current| current.sequence);
        let is_number_reused = log.numbered(sequence.into()).is_some() || current == Some(sequence);
        // A number says nothing of age (section 2.8), and after a restart it may be any.
        let jump = log.numbering.jump_to(sequence);
        let goes_up = jump.is_some_and(|jump| jump.from < jump.to);
        let skips = matches!(log.numbering.step(sequence), Step::Forward(2..));
        if is_number_reused {
            log.forget_numbers();
        }
        if is_number_reused || (skips && goes_up && has_asked) {
            log.numbering.reset(sequence, cx);
        } else {
            log.numbering.advance(sequence, cx);
        }

        let mut update = CurrentUpdate::new(sequence, fragment.count, *cx.now);
        let mut is_at_power_on = has_asked;
        if let Some(replaced) = self.current.take() {
            update.take_over(&replaced, fragment.number, log, cx);
            if let Some(unacknowledged) = replaced.on_replaced(log, cx.timers) {
                cx.emit(Fact::Replaced(unacknowledged));
            }
            is_at_power_on |= replaced.predates_peer;
        }
        update.may_predate_capture = is_first && !occasion.answers_request && !has_asked;
        update.predates_peer = is_at_power_on && cx.is_before_peer(cx.now.frame);
        if update.may_predate_capture {
            self.joined_at = Some(cx.now.steady);
        }
        cx.emit(Fact::UpdateBegan {
            sequence,
            may_predate_capture: update.may_predate_capture,
        });
        self.unacknowledged_since.get_or_insert(cx.now.frame);
        self.current = Some(update);
        self.answer = Answer::NotDue;
    }

    fn on_current(
        &mut self,
        sending: &mut Sending,
        number: u8,
        log: &mut Log,
        cx: &Context<'_>,
    ) -> Classified {
        let Some(current) = &mut self.current else {
            return ResponseKind::New.into();
        };
        if let Answer::Due = self.answer {
            self.answer = Answer::Began(*cx.now);
        }
        let classified = current.on_sent(sending, number, self.peer_request, log, cx);
        // While a sender resends, it has not given up.
        let awaited = log
            .get(sending.response)
            .and_then(|fragment| fragment.unacknowledged.as_ref());
        let deadline = awaited.and_then(|awaited| awaited.sendings.as_ref()?.give_up_at());
        self.give_up_at = deadline.filter(|&deadline| deadline > cx.now.steady);
        classified
    }

    fn on_replaced(&mut self, sending: &mut Sending, classified: &mut Classified, log: &mut Log) {
        let began_in = log
            .numbered(sending.sequence.into())
            .map(|update| update.began_in);
        let is_same = |earlier: &&mut SentResponse| earlier.first.fragment == sending.fragment;
        let has_ack = if let Some(earlier) = log.numbered_mut(sending.number()).filter(is_same) {
            classified.resent = Some(earlier.add_resend(sending));
            earlier.ack.is_some()
        } else {
            log.add(sending).began_in = began_in.unwrap_or(sending.stamp.frame);
            self.give_up_at = None;
            false
        };
        if !has_ack {
            self.unacknowledged_since.get_or_insert(sending.stamp.frame);
        }
    }

    /// Matches an ack that names no fragment of the current update. The sender ignores such an ack (section 2.5).
    fn match_earlier(
        &self,
        sequence: Sequence,
        number: u8,
        log: &Log,
        cx: &mut Context<'_>,
    ) -> AckMatch {
        let Some(current) = &self.current else {
            return AckMatch::Unknown;
        };
        let fragment = Some(number);
        if let Some(fragment) = log.numbered(ResponseNumber { sequence, fragment }) {
            return AckMatch::Response(Acked {
                was_awaited: false,
                ..fragment.as_acked(cx)
            });
        }
        let count = log
            .numbered(sequence.into())
            .and_then(|update| update.first.fragment)
            .map_or(0, |fragment| fragment.count);
        let may_predate_capture = self
            .joined_at
            .is_some_and(|time| cx.since(time) < cx.timers.retransmit);
        let may_be_forgotten = log
            .forgotten_until()
            .is_some_and(|time| cx.since(time) < cx.timers.give_up)
            && (1..=NEAR).contains(&current.sequence.since(sequence));
        if (1..=count).contains(&number) || may_predate_capture || may_be_forgotten {
            return AckMatch::Unknown;
        }
        if log.numbering.was_missed(sequence, current.is_settled(), cx) {
            cx.note_unseen_response(sequence, *cx.now);
        }
        AckMatch::Nothing
    }
}

/// Classifies a fragment that has the sequence number of the current update.
fn classify_current(
    current: &CurrentUpdate,
    sending: &Sending,
    fragment: FragmentNumber,
    occasion: Occasion,
    log: &Log,
    cx: &Context<'_>,
) -> (ResponseKind, WhichUpdate) {
    let first = current.first.frame;
    let differs = current.differs(fragment, &sending.content, log);
    let is_quiet_for =
        |time| current.is_settled() && current.fragments_sent_after(cx.now.steady - time, log) == 0;
    // A router that restarts asks for its peer's table. At a retransmit timer's pace, a fragment has only crossed its ack.
    let has_restarted = sending.follows_own_request()
        && !occasion.is_doubled
        && (differs || (!occasion.answers_request && is_quiet_for(cx.timers.silence() * 2)));
    let is_number_free = (differs || !occasion.answers_request) && is_quiet_for(cx.timers.give_up);
    if has_restarted || is_number_free {
        (ResponseKind::New, WhichUpdate::New)
    } else if fragment.count != current.count && !current.is_settled() {
        let count = current.count;
        (ResponseKind::OtherCount { first, count }, WhichUpdate::None)
    } else if differs {
        (ResponseKind::Reuse { first }, WhichUpdate::New)
    } else {
        (ResponseKind::New, WhichUpdate::Current)
    }
}
