//! A sender's newest sequence number, and the numbers before it that were not seen.

use std::collections::VecDeque;

use crate::capture::{FrameId, Timestamp};
use crate::limits;
use crate::session::{Context, Fact, Jump};
use crate::wire::Sequence;

/// A step across 65535 is a wrap if it is this long at most.
pub(crate) const NEAR: u16 = 256;
/// An ack this far ahead of the newest response may be for one of the next few.
const JUST_AHEAD: u16 = 4;

/// The step from the sender's newest sequence number to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    First,
    Same,
    Forward(u16),
    Back,
}

/// Why a number has not been seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    Skipped,
    /// The number is from before the capture began or the sender restarted, and its response may still be on its way.
    InFlight,
    Discarded,
}

/// Numbers that a late response may still bring.
#[derive(Clone)]
struct Unseen {
    start: Sequence,
    len: u16,
    until: Timestamp,
    gap: Gap,
}

#[derive(Clone, Default)]
pub(crate) struct Numbering {
    newest: Option<(Sequence, FrameId)>,
    /// The runs of numbers that were not seen, newest first.
    unseen: VecDeque<Unseen>,
}

impl Numbering {
    pub(crate) fn step(&self, sequence: Sequence) -> Step {
        let Some((newest, _)) = self.newest else {
            return Step::First;
        };
        match sequence.since(newest) {
            0 => Step::Same,
            steps @ ..=NEAR => Step::Forward(steps),
            steps if sequence > newest && newest.since(sequence) > NEAR => Step::Forward(steps),
            _ => Step::Back,
        }
    }

    pub(crate) fn has_started(&self) -> bool {
        self.newest.is_some()
    }

    pub(crate) fn jump_to(&self, to: Sequence) -> Option<Jump> {
        self.newest
            .map(|(from, previous)| Jump { from, to, previous })
    }

    /// Takes a number as the sender's newest, and notes a wrap or a gap on the way to it.
    pub(crate) fn advance(&mut self, sequence: Sequence, cx: &mut Context<'_>) {
        if let (Step::Forward(_), Some(jump)) = (self.step(sequence), self.jump_to(sequence)) {
            if jump.skipped() > 0 {
                self.leave_gap(jump.from.plus(1), jump.skipped(), Gap::Skipped, cx);
                cx.note_skipped_numbers();
            }
            if jump.skipped() > 0 || jump.to < jump.from {
                cx.emit(Fact::SequenceJumped(jump));
            }
        }
        self.newest = Some((sequence, cx.now.frame));
    }

    /// A discarded response still used up its number, so the next one skips none.
    pub(crate) fn on_discarded(&mut self, sequence: Sequence, cx: &mut Context<'_>) {
        if self.step(sequence) == Step::Forward(1) {
            self.advance(sequence, cx);
            self.leave_gap(sequence, 1, Gap::Discarded, cx);
        }
    }

    /// Starts counting again from this number.
    pub(crate) fn reset(&mut self, sequence: Sequence, cx: &Context<'_>) {
        self.unseen.clear();
        self.newest = Some((sequence, cx.now.frame));
    }

    /// Allows for the responses from `oldest` up to `next`, which are not remembered.
    pub(crate) fn allow_in_flight(&mut self, oldest: Sequence, next: Sequence, cx: &Context<'_>) {
        let len = next.since(oldest).min(NEAR);
        self.leave_gap(next.minus(len), len, Gap::InFlight, cx);
    }

    pub(crate) fn gap_at(&self, sequence: Sequence, now: Timestamp) -> Option<Gap> {
        let holds =
            |unseen: &&Unseen| sequence.since(unseen.start) < unseen.len && now <= unseen.until;
        self.unseen.iter().find(holds).map(|unseen| unseen.gap)
    }

    /// Whether an ack that matches no response shows that the capture missed one. Unless all is
    /// acknowledged, an ack of the next number may instead be a wrong echo of an earlier one.
    pub(crate) fn was_missed(
        &self,
        acked: Sequence,
        is_all_acknowledged: bool,
        cx: &Context<'_>,
    ) -> bool {
        let is_next = matches!(self.step(acked), Step::Forward(..=JUST_AHEAD));
        self.gap_at(acked, cx.now.steady) == Some(Gap::Skipped) || (is_next && is_all_acknowledged)
    }

    fn leave_gap(&mut self, start: Sequence, len: u16, gap: Gap, cx: &Context<'_>) {
        let lifetime = match gap {
            Gap::InFlight => cx.timers.in_flight(),
            Gap::Skipped | Gap::Discarded => cx.timers.give_up,
        };
        self.unseen.truncate(limits::SEQUENCE_GAPS - 1);
        self.unseen.push_front(Unseen {
            start,
            len,
            until: cx.now.steady + lifetime,
            gap,
        });
    }
}
