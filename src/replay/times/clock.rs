//! Makes a clock that timers can run on out of a capture's times, which may step back or be missing.

use crate::capture::{DISORDER, Frame, Span, Timestamp};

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
    /// Takes a frame's time. It is called for every frame, so it does little.
    pub(crate) fn see(&mut self, frame: &Frame<'_>) {
        if let Some(time) = frame.time {
            self.start.get_or_insert(time);
            if self.latest.is_none_or(|(latest, _)| latest < time) {
                self.latest = Some((time, frame.interface.index));
            }
        }
    }

    /// The steady time of a frame that has just been seen.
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
        self.start
            .filter(|_| self.counts_from_zero)
            .map_or(Span::ZERO, |start| Timestamp::default() - start)
    }

    /// The capture's latest time: as recorded, and on the timers' clock.
    pub(crate) fn end(&mut self) -> (Option<Timestamp>, Timestamp) {
        if let Some((time, interface)) = self.latest {
            self.steady(time, interface);
        }
        let steady = self.highest.unwrap_or_default();
        (
            self.highest
                .map(|_| steady - self.offsets.first().copied().unwrap_or(Span::ZERO)),
            steady,
        )
    }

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
