//! Makes a clock that timers can run on out of a capture's times, which may step back or be missing.

use crate::capture::{Frame, Span, Timestamp};

/// dumpcap writes its interfaces' frames out of order by less than this.
const DISORDER: Span = Span::seconds(2);

#[derive(Default)]
pub(crate) struct Clock {
    /// The capture's first time, from which relative times count.
    pub start: Option<Timestamp>,
    /// The latest time since the last reading, and the interface that gave it.
    latest: Option<(Timestamp, u32)>,
    /// What each interface's steps back add up to.
    offsets: Vec<Span>,
    highest: Option<Timestamp>,
    /// Readings before the first time are zero, and then the clock must count from zero.
    counts_from_zero: bool,
}

impl Clock {
    /// For every frame, so it does little.
    #[inline]
    pub(crate) fn see(&mut self, frame: &Frame<'_>) {
        if let Some(time) = frame.time {
            self.start.get_or_insert(time);
            if self.latest.is_none_or(|(latest, _)| latest < time) {
                self.latest = Some((time, frame.interface.index));
            }
        }
    }

    /// The steady time of a frame that has just been seen.
    #[inline]
    pub(crate) fn read(&mut self, frame: &Frame<'_>) -> Timestamp {
        match frame.time {
            Some(time) => self.steady(time, frame.interface.index),
            None => {
                self.counts_from_zero |= self.start.is_none();
                self.end().1
            }
        }
    }

    pub(crate) fn steady_start(&self) -> Option<Timestamp> {
        self.start.map(|start| start + self.first_offset())
    }

    fn first_offset(&self) -> Span {
        self.start.filter(|_| self.counts_from_zero).map_or(Span::ZERO, |start| Timestamp::default() - start)
    }

    /// The capture's latest time, as it has it and steady.
    pub(crate) fn end(&mut self) -> (Option<Timestamp>, Timestamp) {
        if let Some((time, interface)) = self.latest {
            self.steady(time, interface);
        }
        let steady = self.highest.unwrap_or_default();
        (
            self.highest.map(|_| steady + Span(self.offsets.first().map_or(0, |offset| offset.0.saturating_neg()))),
            steady,
        )
    }

    #[inline]
    fn steady(&mut self, time: Timestamp, interface: u32) -> Timestamp {
        let interface = interface as usize;
        if self.offsets.len() <= interface {
            self.offsets.resize(interface + 1, self.first_offset());
        }
        let offset = &mut self.offsets[interface];
        let highest = self.highest.get_or_insert(time + *offset);
        let lag = *highest - (time + *offset);
        if lag > DISORDER {
            *offset = *offset + lag;
        }
        self.latest = None;
        *highest = (*highest).max(time + *offset);
        time + *offset
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::capture::{FrameNumber, Interface, LinkType};
    use crate::testing::START;

    #[test]
    fn a_frame_from_before_the_first_time_is_no_older_than_that() {
        let (mut clock, interface) = (Clock::default(), Interface::new(LinkType::ETHERNET));
        let later = START + Span::seconds(9);
        let [untimed, first, second] = [None, Some(START), Some(later)].map(|time| {
            let frame = Frame { time, ..Frame::new(FrameNumber(1), START, &interface, &[]) };
            clock.see(&frame);
            clock.read(&frame)
        });
        assert_eq!([first - untimed, second - first], [Span::ZERO, Span::seconds(9)]);
        assert_eq!((clock.steady_start(), clock.end()), (Some(first), (Some(later), second)));
    }
}
