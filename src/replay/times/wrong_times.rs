//! Finds the frames whose timestamp is corrupt: it jumps, and the next frame's jumps back.
//!
//! To believe such a time would make everything unacknowledged overdue. So a frame whose time jumps waits for the next.

use std::time::SystemTime;

use super::steps_back::{StepCounter, StepsBack};
use crate::capture::{DISORDER, Frame, OwnedFrame, Span, Timestamp};

/// The last frame has no next one to confirm its time, which is believed if it jumps by no more than this.
const LONGEST_LAST_JUMP: Span = Span::seconds(30 * 24 * 3600);

/// A frame that is shown live is believed at once if it is this close to the frame before, or to the present time.
const LONGEST_LIVE_JUMP: Span = Span::seconds(3600);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::replay) enum Timing {
    Believed,
    Wrong,
}

#[derive(Default)]
pub(in crate::replay) struct WrongTimes {
    /// The last believed time on each interface, and on any.
    by_interface: Vec<Option<Timestamp>>,
    latest: Option<Timestamp>,
    waiting: Option<OwnedFrame>,
    /// Only a time that is believed can step back.
    step_counter: StepCounter,
}

impl WrongTimes {
    /// Keeps a frame whose time jumps, and tells whether it did. Call [`WrongTimes::release`] first.
    #[inline(always)]
    pub(in crate::replay) fn hold(&mut self, frame: &Frame<'_>) -> bool {
        let jumps = self.jump(frame).is_some_and(|jump| jump.abs() > DISORDER);
        if jumps {
            self.waiting = Some(frame.into());
        } else {
            self.believe(frame);
        }
        jumps
    }

    pub(in crate::replay) fn steps_back(&self) -> Option<StepsBack> {
        self.step_counter.steps
    }

    pub(in crate::replay) fn is_holding(&self) -> bool {
        self.waiting.is_some()
    }

    /// Whether the waiting frame can be believed without the next. A demand circuit may be silent for days.
    pub(in crate::replay) fn is_plausible_now(&self) -> bool {
        let Some(frame) = self.waiting.as_ref().map(OwnedFrame::as_frame) else {
            return true;
        };
        let age = |time: Timestamp| {
            SystemTime::from(time)
                .elapsed()
                .unwrap_or_else(|ahead| ahead.duration())
        };
        self.jump(&frame)
            .is_none_or(|jump| jump.abs() <= LONGEST_LIVE_JUMP)
            || frame
                .time
                .is_some_and(|time| age(time).as_secs_f64() <= LONGEST_LIVE_JUMP.as_seconds())
    }

    /// Judges the waiting frame by the next one.
    pub(in crate::replay) fn release(&mut self, next: &Frame<'_>) -> Option<(OwnedFrame, Timing)> {
        let waiting = self.waiting.take()?;
        let is_wrong = self.is_contradicted(&waiting.as_frame(), next) == Some(true);
        Some(self.judged(
            waiting,
            if is_wrong {
                Timing::Wrong
            } else {
                Timing::Believed
            },
        ))
    }

    /// Judges the waiting frame when no next frame is to be had.
    pub(in crate::replay) fn release_last(&mut self) -> Option<(OwnedFrame, Timing)> {
        let waiting = self.waiting.take()?;
        let is_wrong = self
            .jump(&waiting.as_frame())
            .is_some_and(|jump| jump > LONGEST_LAST_JUMP);
        Some(self.judged(
            waiting,
            if is_wrong {
                Timing::Wrong
            } else {
                Timing::Believed
            },
        ))
    }

    fn judged(&mut self, frame: OwnedFrame, timing: Timing) -> (OwnedFrame, Timing) {
        if timing == Timing::Believed {
            self.believe(&frame.as_frame());
        }
        (frame, timing)
    }

    fn is_contradicted(&self, frame: &Frame<'_>, next: &Frame<'_>) -> Option<bool> {
        let own_jump = self.jump(frame)?;
        let before = if next.interface.index == frame.interface.index {
            frame.time? - own_jump
        } else {
            self.latest?
        };
        let jump = (frame.time? - before).abs();
        let step = next.time? - before;
        // Two interfaces may have different clocks. Then the frame's own interface shows no such jump.
        let is_real_jump = jump > DISORDER && jump <= own_jump.abs() + DISORDER;
        Some(is_real_jump && step + DISORDER >= Span::ZERO && step * 2 < jump)
    }

    /// The time since the last frame on the same interface.
    fn jump(&self, frame: &Frame<'_>) -> Option<Span> {
        Some(frame.time? - (*self.by_interface.get(frame.interface.index as usize)?)?)
    }

    fn believe(&mut self, frame: &Frame<'_>) {
        let index = frame.interface.index as usize;
        if let Some(time) = frame.time {
            if let Some(latest) = self.latest
                && time < latest
                && latest - time > DISORDER
            {
                self.step_counter
                    .add(frame, latest - time, self.jump(frame));
            }
            if self.by_interface.len() <= index {
                self.by_interface.resize(index + 1, None);
            }
            self.by_interface[index] = frame.time;
            self.latest = frame.time;
        }
    }
}
