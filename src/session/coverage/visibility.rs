//! When the capture was seeing each link. A router's silence means nothing at other times.

use std::collections::VecDeque;

use foldhash::HashMap;

use crate::capture::{DISORDER, FrameId, Span, Timestamp};
use crate::limits;
use crate::session::{LinkId, Stamp, Timers};

/// A run of frames on one link, with no long gap and no step back in time.
#[derive(Clone, Copy)]
pub(crate) struct Period {
    pub first_frame: FrameId,
    /// The capture's own time for the period's latest frame.
    until: Timestamp,
}

/// The periods of each link that has a plain speaker. A demand circuit is silent as a rule, so it needs none.
#[derive(Default)]
pub(crate) struct Visibility(HashMap<LinkId, VecDeque<Period>>);

impl Period {
    /// How long the period went on after one of its messages.
    pub(crate) fn after(self, message: Stamp) -> Span {
        message.time.map_or(Span::ZERO, |time| self.until - time)
    }
}

impl Visibility {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn follow(&mut self, link: LinkId) {
        self.0.entry(link).or_default();
    }

    pub(crate) fn on_frame(
        &mut self,
        link: LinkId,
        frame: FrameId,
        time: Timestamp,
        timers: &Timers,
    ) {
        let Some(periods) = self.0.get_mut(&link) else {
            return;
        };
        let goes_on = |period: &&mut Period| {
            (Span::ZERO - DISORDER..=timers.between_updates()).contains(&(time - period.until))
        };
        match periods.front_mut().filter(goes_on) {
            Some(period) => period.until = period.until.max(time),
            None => {
                periods.truncate(limits::VISIBLE_PERIODS - 1);
                periods.push_front(Period {
                    first_frame: frame,
                    until: time,
                });
            }
        }
    }

    pub(crate) fn period_of(&self, link: LinkId, frame: FrameId) -> Option<Period> {
        let mut periods = self.0.get(&link)?.iter().copied();
        periods.find(|period| period.first_frame <= frame)
    }
}
