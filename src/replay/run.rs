//! Takes each frame through the dissector and the tracker, to the observer.

use std::ops::ControlFlow;

use super::clock::Clock;
use super::observer::{Observation, Observer};
use super::outcome::{Failure, KeyUse, Outcome};
use super::settings::Settings;
use super::wild::{Timing, WildTimes};
use crate::capture::{Frame, FrameNumber, Progress, Source, Timestamp};
use crate::limits::Exceeded;
use crate::link::{Address, Candidate, Checksums, Datagram, Dissector, Found, Skipped, Unread};
use crate::session::{Analysis, Packet, Stamp, Tracker};
use crate::wire::Message;

/// Tells the dissector which datagrams are ours.
trait Wanted: Fn(&Candidate<'_>) -> bool {}

impl<T: Fn(&Candidate<'_>) -> bool> Wanted for T {}

struct Replay<'a, O> {
    settings: &'a Settings,
    observer: &'a mut O,
    clock: Clock,
    wild_times: WildTimes,
    is_tracking: bool,
    outcome: Outcome,
}

pub(crate) fn replay(
    source: &mut impl Source,
    settings: &Settings,
    observer: &mut impl Observer,
) -> Outcome {
    let ports = &settings.tracker.ports;
    let checksums = if settings.verify_checksums {
        Checksums::Verify
    } else {
        Checksums::Ignore
    };
    let mut dissector = Dissector::new(
        |candidate: &Candidate<'_>| ports.protocol(candidate).is_some(),
        checksums,
    );
    let mut replay = Replay::new(settings, observer);
    let progress = loop {
        match source.read_some(|frame| replay.on_read(frame, &mut dissector)) {
            Ok(Progress::More) if replay.on_pause(&mut dissector).is_continue() => {}
            Ok(Progress::More | Progress::Stopped) => break Ok(Progress::Stopped),
            end if replay.on_last(&mut dissector).is_continue() => break end,
            _ => break Ok(Progress::Stopped),
        }
    };
    match progress {
        Ok(Progress::More | Progress::Stopped) => replay.outcome.was_stopped = true,
        Ok(Progress::End { in_mid_frame }) => replay.outcome.ends_in_mid_frame = in_mid_frame,
        Err(error) => replay.outcome.failure = Some(error.into()),
    }
    for report in source.take_drops().reports() {
        replay
            .outcome
            .tracker
            .losses_mut()
            .on_statistics(report.before, report.count);
    }
    let incomplete = dissector.finish().filter(|_| !replay.outcome.was_stopped);
    Outcome {
        incomplete,
        ..replay.finish()
    }
}

impl<'a, O: Observer> Replay<'a, O> {
    fn new(settings: &'a Settings, observer: &'a mut O) -> Self {
        let outcome = Outcome {
            tracker: Tracker::new(settings.tracker.clone()),
            key_use: KeyUse {
                has_keys: !settings.keys.0.is_empty(),
                ..KeyUse::default()
            },
            ..Outcome::default()
        };
        Self {
            settings,
            observer,
            clock: Clock::default(),
            wild_times: WildTimes::default(),
            is_tracking: true,
            outcome,
        }
    }

    fn on_read(
        &mut self,
        frame: &Frame<'_>,
        dissector: &mut Dissector<impl Wanted>,
    ) -> ControlFlow<()> {
        if let Some((earlier, timing)) = self.wild_times.release(frame) {
            self.frame(&earlier.as_frame(), timing, dissector)?;
        }
        let is_waiting = self.wild_times.hold(frame);
        if is_waiting {
            ControlFlow::Continue(())
        } else {
            self.frame(frame, Timing::Believed, dissector)
        }
    }

    /// The next read may block.
    fn on_pause(&mut self, dissector: &mut Dissector<impl Wanted>) -> ControlFlow<()> {
        if self.settings.is_live {
            self.on_last(dissector)?;
        }
        self.observer.idle()
    }

    fn on_last(&mut self, dissector: &mut Dissector<impl Wanted>) -> ControlFlow<()> {
        match self.wild_times.release_last() {
            Some((last, timing)) => self.frame(&last.as_frame(), timing, dissector),
            None => ControlFlow::Continue(()),
        }
    }

    fn frame(
        &mut self,
        frame: &Frame<'_>,
        timing: Timing,
        dissector: &mut Dissector<impl Wanted>,
    ) -> ControlFlow<()> {
        self.outcome.frames = frame.number.0;
        // For the timers, a frame with a wild time has none.
        let timed = Frame {
            time: frame.time.filter(|_| timing == Timing::Believed),
            ..*frame
        };
        if frame.dropped_before > 0 {
            self.note_dropped(&timed);
        }
        self.clock.see(&timed);
        let mut flow = ControlFlow::Continue(());
        let dissected = dissector.dissect(frame, |found| flow = self.found(frame, &timed, found));
        if let Err(skipped) = dissected {
            flow = self.skip(frame, skipped);
        }
        self.observer.frame(frame)?;
        if self.settings.last_frame == Some(frame.number) {
            ControlFlow::Break(())
        } else {
            flow
        }
    }

    fn note_dropped(&mut self, frame: &Frame<'_>) {
        let (last_time, before) = self.clock.end();
        self.clock.see(frame);
        let now = self.clock.read(frame);
        let from = if last_time.is_some() { before } else { now };
        let losses = self.outcome.tracker.losses_mut();
        losses.on_dropped_before(frame.number, frame.dropped_before, from, now);
    }

    fn found(&mut self, frame: &Frame<'_>, timed: &Frame<'_>, found: Found<'_>) -> ControlFlow<()> {
        match found {
            Found::Datagram(datagram) => {
                let steady = self.clock.read(timed);
                self.datagram(frame, steady, datagram)
            }
            Found::Unreachable(error) => {
                let ports = &self.settings.tracker.ports;
                if ports.is_destination(error.dst, error.ports.dst) {
                    self.observer.unreachable(error, &self.outcome.tracker);
                }
                ControlFlow::Continue(())
            }
        }
    }

    fn datagram(
        &mut self,
        frame: &Frame<'_>,
        steady: Timestamp,
        datagram: &Datagram<'_>,
    ) -> ControlFlow<()> {
        let envelope = &datagram.envelope;
        let ports = &self.settings.tracker.ports;
        let Some(protocol) = ports.protocol(&envelope.candidate(datagram.payload)) else {
            return ControlFlow::Continue(());
        };
        let message = Message::from_datagram(protocol, datagram);
        let stamp = Stamp {
            frame: frame.number,
            time: frame.time,
            steady,
            src: envelope.src,
            dst: envelope.dst,
        };
        let packet = Packet {
            stamp,
            datagram: *datagram,
            verified: self.settings.keys.verify(&message),
            message,
        };
        self.outcome.messages += 1;
        self.outcome.key_use.count(&packet);
        let analysis = self.track(frame, &packet)?;
        let observation = Observation {
            frame,
            packet: &packet,
            analysis: &analysis,
            start: self.clock.start,
        };
        let flow = self.observer.message(&observation, &self.outcome.tracker);
        self.pass_on_events();
        flow
    }

    fn track(&mut self, frame: &Frame<'_>, packet: &Packet<'_>) -> ControlFlow<(), Analysis> {
        if self.is_tracking {
            match self.outcome.tracker.observe(packet) {
                Ok(analysis) => return ControlFlow::Continue(analysis),
                Err(exceeded) => self.exceed(frame, exceeded)?,
            }
        }
        ControlFlow::Continue(Analysis::default())
    }

    fn pass_on_events(&mut self) {
        let tracker = &mut self.outcome.tracker;
        for event in tracker.events() {
            self.observer.event(event, tracker);
        }
        tracker.clear_events();
    }

    fn skip(&mut self, frame: &Frame<'_>, skipped: Skipped) -> ControlFlow<()> {
        match skipped {
            Skipped::Limit(exceeded) if self.is_tracking => return self.exceed(frame, exceeded),
            Skipped::Limit(_) => {}
            Skipped::Unreadable(what) => {
                let one = Unread::one(frame.number, frame.time);
                self.outcome
                    .unread
                    .entry(what)
                    .and_modify(|unread| *unread = unread.and(one))
                    .or_insert(one);
            }
        }
        ControlFlow::Continue(())
    }

    fn exceed(&mut self, frame: &Frame<'_>, exceeded: Exceeded) -> ControlFlow<()> {
        self.is_tracking = false;
        let flow = self.observer.limit(frame.number, exceeded);
        if flow.is_break() {
            self.outcome.failure = Some(Failure::Limit(frame.number, exceeded));
        }
        flow
    }

    fn finish(mut self) -> Outcome {
        let (time, steady) = self.clock.end();
        let frame = FrameNumber(self.outcome.frames);
        let end = Stamp {
            frame,
            time,
            steady,
            src: Address::FIRST,
            dst: Address::FIRST,
        };
        for id in Vec::from_iter(self.outcome.tracker.ids()) {
            self.outcome.tracker.finish(id, end);
            self.pass_on_events();
        }
        Outcome {
            start: self.clock.start,
            steady_start: self.clock.steady_start(),
            end: steady,
            ..self.outcome
        }
    }
}
