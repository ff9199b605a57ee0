//! Where a sender's sequence numbers have got to, and which it skipped.

use std::collections::VecDeque;

use super::Incident;
use super::event::{Context, Jump};
use crate::capture::{FrameNumber, Timestamp};
use crate::wire::Sequence;

/// A step across 65535 is a wrap if it is this long at most.
pub(crate) const NEAR: u16 = 256;
const MOST_GAPS: usize = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    First,
    Same,
    Forward(u16),
    Back,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GapKind {
    Skipped,
    /// Sent before the capture began or the sender restarted, and perhaps still on its way.
    InFlight,
    Discarded,
}

/// Numbers that were not seen, and that a late response may still bring.
#[derive(Clone)]
struct Gap {
    start: Sequence,
    len: u16,
    until: Timestamp,
    kind: GapKind,
}

#[derive(Clone, Default)]
pub(crate) struct Numbering {
    highest: Option<(Sequence, FrameNumber)>,
    gaps: VecDeque<Gap>,
}

impl Numbering {
    pub(crate) fn step(&self, sequence: Sequence) -> Step {
        let Some((highest, _)) = self.highest else {
            return Step::First;
        };
        match sequence.since(highest) {
            0 => Step::Same,
            steps @ ..=NEAR => Step::Forward(steps),
            steps if sequence > highest && highest.since(sequence) > NEAR => Step::Forward(steps),
            _ => Step::Back,
        }
    }

    pub(crate) fn has_started(&self) -> bool {
        self.highest.is_some()
    }

    pub(crate) fn jump_to(&self, to: Sequence) -> Option<Jump> {
        self.highest
            .map(|(from, previous)| Jump { from, to, previous })
    }

    /// Takes a number as the sender's newest, and reports a wrap or a gap on the way to it.
    pub(crate) fn advance(&mut self, sequence: Sequence, cx: &mut Context<'_>) {
        if let (Step::Forward(steps), Some(jump)) = (self.step(sequence), self.jump_to(sequence)) {
            if jump.to < jump.from {
                cx.emit(Incident::Wrapped(jump));
            }
            // "Wraps round at 65535" can be read as going on to 1.
            if steps > 1 && (jump.from.0, jump.to.0) != (u16::MAX, 1) {
                cx.emit(Incident::Skipped(jump));
                self.leave_gap(jump.from.plus(1), steps - 1, GapKind::Skipped, cx);
            }
        }
        self.highest = Some((sequence, cx.now.frame));
    }

    /// A discarded response still used up its number, so the next one skips none.
    pub(crate) fn pass_over(&mut self, sequence: Sequence, cx: &mut Context<'_>) {
        if self.step(sequence) == Step::Forward(1) {
            self.advance(sequence, cx);
            self.leave_gap(sequence, 1, GapKind::Discarded, cx);
        }
    }

    /// Starts again from a number, with nothing to report.
    pub(crate) fn reset(&mut self, sequence: Sequence, cx: &Context<'_>) {
        self.gaps.clear();
        self.highest = Some((sequence, cx.now.frame));
    }

    /// Allows for the responses before this number, which are not remembered.
    pub(crate) fn allow_in_flight(&mut self, next: Sequence, cx: &Context<'_>) {
        self.leave_gap(next.minus(NEAR), NEAR, GapKind::InFlight, cx);
    }

    fn leave_gap(&mut self, start: Sequence, len: u16, kind: GapKind, cx: &Context<'_>) {
        let lifetime = if kind == GapKind::InFlight {
            cx.timers.reassembly()
        } else {
            cx.timers.give_up
        };
        self.gaps.truncate(MOST_GAPS - 1);
        self.gaps.push_front(Gap {
            start,
            len,
            until: cx.now.steady + lifetime,
            kind,
        });
    }

    pub(crate) fn gap_with(&self, sequence: Sequence, cx: &Context<'_>) -> Option<GapKind> {
        let holds = |gap: &&Gap| sequence.since(gap.start) < gap.len && cx.now.steady <= gap.until;
        self.gaps.iter().find(holds).map(|gap| gap.kind)
    }
}
