//! What a replay shows to those who read it.

use std::ops::ControlFlow;

use crate::capture::{Frame, FrameId, Span, Timestamp};
use crate::circuit::{CallEvent, Moment};
use crate::limits::Exceeded;
use crate::link::{Link, Traffic, Unreachable};
use crate::session::{Analysis, Event, Forgotten, Inspection, Packet, Tracker};

/// A message, with all that is known about it.
#[derive(Clone, Copy)]
pub(crate) struct Observation<'a> {
    pub frame: &'a Frame<'a>,
    pub packet: &'a Packet<'a>,
    pub analysis: &'a Analysis,
    /// The time of the capture's first frame.
    pub start: Option<Timestamp>,
    /// The time of the frame before, of any kind.
    pub previous_frame: Option<Timestamp>,
    /// The observer's [`PacketFilter`] has picked the message, or the observer has none.
    pub is_picked: bool,
}

/// A test of a message by itself. With two threads, the reading one makes it.
pub(crate) type PacketFilter = fn(&Packet<'_>, Inspection) -> bool;

impl Observation<'_> {
    pub(crate) fn relative_time(&self) -> Option<Span> {
        Some(self.frame.time? - self.start?)
    }
}

/// A reader of the replay. Returning `Break` ends it early.
pub(crate) trait Observer {
    fn message(&mut self, _: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Picks the messages that the observer wants a closer look at. It gets the others all the same.
    fn packet_filter(&self) -> Option<PacketFilter> {
        None
    }

    /// Takes an event, after the message that caused it or at the end of the capture.
    fn event(&mut self, _: &Event, _: &Tracker) {}

    /// A call has begun or ended. A call's messages come between its two events.
    fn call(&mut self, _: &CallEvent, _: &Tracker) {}

    /// A datagram that is not RIP. It comes only if the settings ask for other traffic.
    fn traffic(&mut self, _: &Traffic, _: &Link, _: Moment, _: &Tracker) {}

    /// An ICMP error about a datagram to a RIP port. It is not a message.
    fn unreachable(&mut self, _: &Unreachable, _: &Tracker) {}

    /// The tracker is about to use these ids again. Only [`super::monitor`] has it do so.
    fn forget(&mut self, _: &Forgotten) {}

    /// Whether it uses [`Observer::frame`]. To pass every frame to another thread is costly.
    fn wants_frames(&self) -> bool {
        false
    }

    /// Takes a frame, after its message if it has one.
    fn frame(&mut self, _: &Frame<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Whether it shows each frame as it is captured, so that none should wait for the next.
    fn is_live(&self) -> bool {
        false
    }

    /// All that has arrived has been seen, and the next read may block.
    fn idle(&mut self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// A limit was passed. Returning `Continue` reads on without the tracker.
    fn limit(&mut self, _: FrameId, _: Exceeded) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}

impl Observer for () {}

/// Two readers of one replay. Neither reads on past a limit, or is told when the input is idle.
impl<A: Observer, B: Observer> Observer for (A, B) {
    fn message(&mut self, observation: &Observation<'_>, tracker: &Tracker) -> ControlFlow<()> {
        self.0.message(observation, tracker)?;
        self.1.message(observation, tracker)
    }

    /// If both have a filter, every message is picked.
    fn packet_filter(&self) -> Option<PacketFilter> {
        self.0.packet_filter().xor(self.1.packet_filter())
    }

    fn event(&mut self, event: &Event, tracker: &Tracker) {
        self.0.event(event, tracker);
        self.1.event(event, tracker);
    }

    fn call(&mut self, event: &CallEvent, tracker: &Tracker) {
        self.0.call(event, tracker);
        self.1.call(event, tracker);
    }

    fn traffic(&mut self, traffic: &Traffic, link: &Link, now: Moment, tracker: &Tracker) {
        self.0.traffic(traffic, link, now, tracker);
        self.1.traffic(traffic, link, now, tracker);
    }

    fn unreachable(&mut self, error: &Unreachable, tracker: &Tracker) {
        self.0.unreachable(error, tracker);
        self.1.unreachable(error, tracker);
    }

    fn wants_frames(&self) -> bool {
        self.0.wants_frames() || self.1.wants_frames()
    }

    fn frame(&mut self, frame: &Frame<'_>) -> ControlFlow<()> {
        self.0.frame(frame)?;
        self.1.frame(frame)
    }
}

/// A reader that may not be wanted.
impl<O: Observer> Observer for Option<O> {
    fn message(&mut self, observation: &Observation<'_>, tracker: &Tracker) -> ControlFlow<()> {
        self.as_mut().map_or(ControlFlow::Continue(()), |observer| {
            observer.message(observation, tracker)
        })
    }

    fn packet_filter(&self) -> Option<PacketFilter> {
        self.as_ref()?.packet_filter()
    }

    fn event(&mut self, event: &Event, tracker: &Tracker) {
        self.iter_mut()
            .for_each(|observer| observer.event(event, tracker));
    }

    fn call(&mut self, event: &CallEvent, tracker: &Tracker) {
        if let Some(observer) = self {
            observer.call(event, tracker);
        }
    }

    fn traffic(&mut self, traffic: &Traffic, link: &Link, now: Moment, tracker: &Tracker) {
        if let Some(observer) = self {
            observer.traffic(traffic, link, now, tracker);
        }
    }

    fn unreachable(&mut self, error: &Unreachable, tracker: &Tracker) {
        if let Some(observer) = self {
            observer.unreachable(error, tracker);
        }
    }

    fn wants_frames(&self) -> bool {
        self.as_ref().is_some_and(O::wants_frames)
    }

    fn frame(&mut self, frame: &Frame<'_>) -> ControlFlow<()> {
        self.as_mut()
            .map_or(ControlFlow::Continue(()), |observer| observer.frame(frame))
    }
}
