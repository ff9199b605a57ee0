//! Counts the places where a capture's time steps back, as it does where files were joined in the wrong order.

use foldhash::HashSet;

use crate::capture::{DISORDER, End, Frame, FrameId, Span, Timestamp};
use crate::words::counted;

/// The first step back, and how many there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct StepsBack {
    /// The frame that is earlier than the one before it, and its time.
    pub frame: FrameId,
    pub time: Option<Timestamp>,
    pub by: Span,
    pub count: u64,
}

impl StepsBack {
    pub(crate) const CAUSE_AND_REMEDY: &str = "files were probably joined in the wrong order, unless a clock was wrong; \
        sort the frames with `reordercap IN OUT`, or read the separate files with --merge";

    pub(crate) fn describe(&self) -> String {
        let more = match self.count - 1 {
            0 => String::new(),
            more => format!(", and in {}", counted(more, "other place")),
        };
        format!(
            "time steps back by {} at frame {}{more}",
            self.by, self.frame
        )
    }

    /// The same steps, in one of two captures. Their times are on another clock than the replay's.
    pub(in crate::replay) fn in_pair(self, end: End) -> Self {
        Self {
            frame: self.frame.in_pair(end, 0),
            time: None,
            ..self
        }
    }

    /// Adds the steps that come later, or in another file.
    pub(in crate::replay) fn and(self, later: Self) -> Self {
        Self {
            count: self.count + later.count,
            ..self
        }
    }
}

#[derive(Default)]
pub(in crate::replay) struct StepCounter {
    pub steps: Option<StepsBack>,
    /// The interfaces that have been behind another. One with a slow clock is behind at every turn,
    /// and counts once.
    behind: HashSet<u32>,
}

impl StepCounter {
    /// Takes a frame that is `by` earlier than the one before it. `own_jump` is the time since the
    /// last frame on its own interface.
    #[cold]
    pub(in crate::replay) fn add(&mut self, frame: &Frame<'_>, by: Span, own_jump: Option<Span>) {
        let is_own_step = own_jump.is_some_and(|jump| jump + DISORDER < Span::ZERO);
        if !is_own_step {
            let is_newly_behind = self.behind.insert(frame.interface.index);
            if !is_newly_behind {
                return;
            }
        }
        let step = StepsBack {
            frame: frame.number.into(),
            time: frame.time,
            by,
            count: 1,
        };
        self.steps = Some(self.steps.map_or(step, |earlier| earlier.and(step)));
    }
}
