//! Tells which routes a plain speaker has left out of three whole updates.

use std::ops::Range;

use crate::capture::{FrameId, Span, Timestamp};
use crate::session::Stamp;

/// One packet of a long update may be lost twice by chance.
const UPDATES_TO_BE_SURE: usize = 3;

#[derive(Clone, Default)]
pub(super) struct WholeUpdates {
    /// Where each of the latest updates began, oldest first. The last may not be whole yet.
    starts: [Option<(FrameId, Timestamp)>; UPDATES_TO_BE_SURE],
    /// The entries in the last update so far, and in the one before.
    entries: usize,
    previous_entries: usize,
    /// The routes that were last sent before this frame have been judged.
    judged_before: FrameId,
}

impl WholeUpdates {
    /// An update that began with `began` is whole, and `now` begins the next. Starts that are closer than `spacing` count as one.
    /// Returns the frames whose routes are now shown to be left out, unless they were sent again.
    pub(super) fn on_whole(
        &mut self,
        began: Stamp,
        now: Stamp,
        spacing: Span,
    ) -> Option<Range<FrameId>> {
        if self.is_new_start(began, spacing) {
            self.push(began);
        }
        if !self.is_new_start(now, spacing) {
            return None;
        }
        let left_out = self.judge();
        self.push(now);
        left_out
    }

    pub(super) fn on_entries(&mut self, count: usize) {
        self.entries += count;
    }

    /// The capture may lack some of the routes that were sent about now, so the count begins again.
    pub(super) fn on_unknown_routes(&mut self, now: FrameId) {
        self.starts = [None; UPDATES_TO_BE_SURE];
        self.judged_before = now;
    }

    /// The capture may end within an update. It is whole if it is as long as the one before.
    pub(super) fn finish(&mut self) -> Option<Range<FrameId>> {
        (self.entries >= self.previous_entries).then(|| self.judge())?
    }

    pub(super) fn has_judged(&self, frame: FrameId) -> bool {
        frame < self.judged_before
    }

    fn is_new_start(&self, start: Stamp, spacing: Span) -> bool {
        let [.., last] = self.starts;
        !self.has_judged(start.frame)
            && last
                .is_none_or(|(frame, time)| start.frame > frame && start.steady - time >= spacing)
    }

    fn push(&mut self, start: Stamp) {
        self.starts.rotate_left(1);
        self.starts[UPDATES_TO_BE_SURE - 1] = Some((start.frame, start.steady));
        self.previous_entries = std::mem::take(&mut self.entries);
    }

    fn judge(&mut self) -> Option<Range<FrameId>> {
        let (oldest, _) = self.starts[0]?;
        Some(std::mem::replace(&mut self.judged_before, oldest)..oldest)
    }
}
