//! Turns the timers' times back into the capture's own, which differ once its clock has stepped back.

use std::ops::ControlFlow;

use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::replay::observer::{Observation, Observer};
use crate::session::Tracker;

/// Each frame at which the timers' lead over the capture's clock changed, with the new lead.
#[derive(Default)]
pub(crate) struct RecordedTimes(Vec<(FrameId, Span)>);

impl RecordedTimes {
    /// What the clock that timed `frame` read at a steady time. `None` if no frame up to there has a time.
    pub(crate) fn at(&self, steady: Timestamp, frame: FrameId) -> Option<Timestamp> {
        let steps = self.0.partition_point(|&(first, _)| first <= frame);
        let (_, lead) = self.0[..steps].last()?;
        Some(steady - *lead)
    }
}

impl Observer for RecordedTimes {
    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        let stamp = &observation.packet.stamp;
        if let Some(lead) = stamp.time.map(|time| stamp.steady - time)
            && self.0.last().is_none_or(|&(_, latest)| latest != lead)
            && self.0.len() < limits::CLOCK_STEPS
        {
            self.0.push((stamp.frame, lead));
        }
        ControlFlow::Continue(())
    }
}
