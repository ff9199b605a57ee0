//! A replay that can be asked how things stand while it runs, and that goes on past a limit.

use std::ops::ControlFlow;
use std::time::{Instant, SystemTime};

use super::ending::{end_capture, pass_on_events};
use super::finder::{Dropped, FileRead, Finder, FoundDatagram, Sink};
use super::observer::Observer;
use super::outcome::Outcome;
use super::run::Replay;
use super::settings::Settings;
use crate::capture::{Frame, FrameId, FrameNumber, Source, Span, Timestamp};
use crate::circuit::Moment;
use crate::limits::Exceeded;
use crate::link::{Address, Control, Link, Unreachable, Unread, Unreadable};
use crate::session::{Analysis, Stamp, StreamId, Tracker};

/// A pipe whose time is this close to the present is being captured now.
const PRESENT: Span = Span::seconds(60);

/// Is told as time passes. All its times are steady ones. Returning `Break` ends the replay.
pub(crate) trait Monitor<O> {
    /// The time has come to `now`: a frame of that time is next, or a live input is silent.
    fn on_time(&mut self, now: Timestamp, replay: &mut Running<'_, O>) -> ControlFlow<()>;

    /// A message has been replayed, or else a circuit's control packet, which has no analysis.
    fn on_packet(&mut self, now: Timestamp, analysis: Option<&Analysis>);

    fn on_limit(&mut self, exceeded: Exceeded, replay: &mut Running<'_, O>) -> ControlFlow<()>;
}

/// The replay so far.
pub(crate) struct Running<'a, O> {
    replay: Replay<'a, O>,
    is_live: bool,
    /// The steady times of the first frame and the latest.
    period: Option<(Timestamp, Timestamp)>,
    /// How far the steady time is ahead of the capture's own.
    offset: Span,
    /// When a live input fell silent.
    silent_since: Option<Instant>,
}

struct Monitored<'a, O, M> {
    running: Running<'a, O>,
    monitor: &'a mut M,
    /// The monitor has ended the replay where a [`Sink`] cannot say so.
    flow: ControlFlow<()>,
}

/// Replays a capture. If it `is_live`, time goes on while no frame comes.
pub(crate) fn monitor<O: Observer>(
    source: &mut impl Source,
    is_live: bool,
    settings: &Settings,
    observer: &mut O,
    monitor: &mut impl Monitor<O>,
) -> Outcome {
    let mut replay = Replay::new(settings, observer);
    replay.passed_limits = Some(Vec::new());
    let mut sink = Monitored {
        running: Running {
            replay,
            is_live,
            period: None,
            offset: Span::ZERO,
            silent_since: None,
        },
        monitor,
        flow: ControlFlow::Continue(()),
    };
    let mut read = Finder::new(settings).read_all(source, &mut sink);
    let mut running = sink.running;
    // What fell due in a live input's last silence is still due at its end.
    if let Some(now) = running
        .now()
        .filter(|&now| now - read.steady_end > Span::seconds(1))
    {
        read.end = Some(running.clock_time(now));
        read.steady_end = now;
    }
    if let Some(time) = running.captured_until(read.steady_end) {
        running.replay.outcome.tracker.on_still_capturing(time);
    }
    running.replay.finish_file(read, &source.take_drops())
}

impl<O: Observer> Running<'_, O> {
    pub(crate) fn tracker(&self) -> &Tracker {
        &self.replay.outcome.tracker
    }

    pub(crate) fn observer(&mut self) -> &mut O {
        self.replay.observer
    }

    /// A steady time, on the capture's own clock.
    pub(crate) fn clock_time(&self, steady: Timestamp) -> Timestamp {
        steady - self.offset
    }

    /// The time of the latest frame, on the capture's own clock.
    pub(crate) fn latest_frame(&self) -> Option<Timestamp> {
        self.period.map(|(_, latest)| self.clock_time(latest))
    }

    /// The observer and the outcome that a capture would give if it ended at this time. The replay is not changed.
    pub(crate) fn as_if_ended(&self, end: Timestamp) -> (O, Outcome)
    where
        O: Clone,
    {
        let Replay {
            outcome, reached, ..
        } = &self.replay;
        let mut copy = Outcome {
            tracker: outcome.tracker.clone(),
            messages: outcome.messages,
            truncated: outcome.truncated,
            interface_names: outcome.interface_names.clone(),
            key_use: outcome.key_use,
            ..Outcome::default()
        };
        if let Some(time) = self.captured_until(end) {
            copy.tracker.on_still_capturing(time);
        }
        let start = self.period.map(|(start, _)| start);
        let read = FileRead {
            frames: reached.frames,
            start,
            steady_start: start,
            end: Some(self.clock_time(end)),
            steady_end: end,
            unread: reached.unread.clone(),
            ..FileRead::default()
        };
        let mut observer = self.replay.observer.clone();
        let outcome = end_capture(copy, &mut observer, read, self.last_frame(), None);
        (observer, outcome)
    }

    /// Forgets the sessions of these streams, and all else that is no longer needed. Returns a limit that is still passed.
    pub(crate) fn forget(&mut self, sessions: &[StreamId]) -> Option<Exceeded> {
        let now = Stamp {
            frame: self.last_frame(),
            time: self.latest_frame(),
            steady: self.period.map(|(_, latest)| latest).unwrap_or_default(),
            src: Address::FIRST,
            dst: Address::FIRST,
        };
        let replay = &mut self.replay;
        let tracker = &mut replay.outcome.tracker;
        let gone = tracker.prepare_to_forget(sessions, now);
        pass_on_events(tracker, replay.observer);
        replay.observer.forget(&gone);
        replay.checker.forget(&gone);
        tracker.forget(&gone);
        tracker.check_limits(&now).err()
    }

    fn last_frame(&self) -> FrameId {
        FrameNumber(self.replay.reached.frames).into()
    }

    /// The latest frame's time, and the length of the silence since.
    fn now(&self) -> Option<Timestamp> {
        let (_, latest) = self.period?;
        Some(latest + Span::from(self.silent_since?.elapsed()))
    }

    /// The clock time of `end`, if the capture is running now. A link that has no frames is then truly silent.
    fn captured_until(&self, end: Timestamp) -> Option<Timestamp> {
        let time = self.clock_time(end);
        let age = SystemTime::from(time).elapsed();
        let age = Span::from(age.unwrap_or_else(|ahead| ahead.duration()));
        (self.is_live && age <= PRESENT).then_some(time)
    }
}

impl<O: Observer, M: Monitor<O>> Monitored<'_, O, M> {
    /// A frame of this steady time is about to be replayed.
    fn advance(&mut self, now: Timestamp) {
        if self.running.period.is_some() && self.flow.is_continue() {
            self.flow = self.monitor.on_time(now, &mut self.running);
        }
        let (_, latest) = self.running.period.get_or_insert((now, now));
        *latest = now.max(*latest);
        self.running.silent_since = None;
    }

    fn advance_to(&mut self, time: Option<Timestamp>, steady: Timestamp) {
        self.advance(steady);
        if let Some(time) = time {
            self.running.offset = steady - time;
        }
    }

    fn pass_on_limits(&mut self) -> ControlFlow<()> {
        while let Some(exceeded) = self
            .running
            .replay
            .passed_limits
            .as_mut()
            .and_then(Vec::pop)
        {
            self.monitor.on_limit(exceeded, &mut self.running)?;
        }
        self.flow
    }
}

impl<O: Observer, M: Monitor<O>> Sink for Monitored<'_, O, M> {
    fn datagram(&mut self, found: FoundDatagram<'_, '_>) -> ControlFlow<()> {
        // A frame with a wrong time gets the steady time of the one before.
        let is_timed = self
            .running
            .period
            .is_none_or(|(_, latest)| latest != found.steady);
        self.advance_to(found.frame.time.filter(|_| is_timed), found.steady);
        self.running.replay.datagram(found)?;
        let analysis = self.running.tracker().analysis();
        self.monitor.on_packet(found.steady, Some(analysis));
        self.pass_on_limits()
    }

    fn control(&mut self, control: &Control, link: &Link, now: Moment) {
        self.advance(now.steady);
        self.running.replay.control(control, link, now);
        self.monitor.on_packet(now.steady, None);
    }

    fn other_traffic(&mut self, link: &Link, frame: FrameId, time: Timestamp) {
        self.advance(time + self.running.offset);
        self.running.replay.other_traffic(link, frame, time);
    }

    fn unreachable(&mut self, error: &Unreachable, time: Timestamp) {
        self.running.replay.unreachable(error, time);
    }

    fn dropped(&mut self, dropped: Dropped) {
        self.running.replay.dropped(dropped);
    }

    fn unread(&mut self, what: Unreadable, frame: Unread) {
        self.running.replay.unread(what, frame);
    }

    fn limit(&mut self, frame: FrameId, exceeded: Exceeded) -> ControlFlow<()> {
        self.running.replay.limit(frame, exceeded)?;
        self.pass_on_limits()
    }

    fn frame(&mut self, frame: &Frame<'_>) -> ControlFlow<()> {
        self.running.replay.frame(frame)?;
        self.flow
    }

    fn is_live(&self) -> bool {
        self.running.is_live
    }

    fn idle(&mut self) -> ControlFlow<()> {
        if self.running.is_live {
            self.running.silent_since.get_or_insert_with(Instant::now);
        }
        match self.running.now() {
            Some(now) => self.monitor.on_time(now, &mut self.running),
            None => ControlFlow::Continue(()),
        }
    }
}
