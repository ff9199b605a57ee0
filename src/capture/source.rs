//! What a replay reads frames from.

use std::ops::ControlFlow;

use super::{Drops, Frame, ReadError};

/// Where a [`Source`] stands after a turn of reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// There may be more frames, and asking for them may block.
    More,
    /// The visitor asked to stop.
    Stopped,
    /// The capture has ended.
    End { in_mid_frame: bool },
}

/// One capture, or several merged.
pub(crate) trait Source {
    /// Waits for input at most once, then visits every frame that is whole.
    fn read_some(
        &mut self,
        visit: impl FnMut(&Frame<'_>) -> ControlFlow<()>,
    ) -> Result<Progress, ReadError>;

    /// What the statistics blocks read since the last call report as dropped. The same packets may
    /// be counted in [`Frame::dropped_before`] too.
    fn take_drops(&mut self) -> Drops;

    /// Visits every frame that is left.
    fn read_all(
        &mut self,
        mut visit: impl FnMut(&Frame<'_>) -> ControlFlow<()>,
    ) -> Result<Progress, ReadError> {
        loop {
            match self.read_some(&mut visit)? {
                Progress::More => {}
                last => return Ok(last),
            }
        }
    }
}
