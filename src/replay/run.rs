//! Takes each datagram through the tracker, to the observer.

use std::ops::ControlFlow;

use super::keys::KeyChecker;
use super::observer::{Observation, Observer};
use super::outcome::{Failure, Outcome};
use super::settings::Settings;
use super::sifter::{Dropped, FileRead, Sifted, Sifter, Sink, count_unread};
use crate::capture::{Drops, Frame, FrameId, FrameNumber, Source, Timestamp};
use crate::limits::Exceeded;
use crate::link::{Address, Link, Unreachable, Unread, Unreadable};
use crate::session::{Analysis, Losses, Packet, Stamp, Tracker};
use crate::wire::Message;

pub(super) struct Replay<'a, O> {
    keys: KeyChecker,
    observer: &'a mut O,
    is_tracking: bool,
    /// How much of the file has come this far. The sifter may be further on.
    reached: FileRead,
    outcome: Outcome,
}

/// On the calling thread alone.
pub(crate) fn replay(
    source: &mut impl Source,
    settings: &Settings,
    observer: &mut impl Observer,
) -> Outcome {
    let mut replay = Replay::new(settings, observer);
    let read = Sifter::new(settings).read_all(source, &mut replay);
    replay.finish_file(read, &source.take_drops())
}

impl<'a, O: Observer> Replay<'a, O> {
    pub(super) fn new(settings: &Settings, observer: &'a mut O) -> Self {
        let outcome = Outcome {
            tracker: Tracker::new(settings.tracker.clone()),
            ..Outcome::default()
        };
        Self {
            keys: KeyChecker::new(&settings.keys),
            observer,
            is_tracking: true,
            reached: FileRead::default(),
            outcome,
        }
    }

    fn on_message(&mut self, sifted: Sifted<'_>) -> ControlFlow<()> {
        let Sifted {
            frame,
            datagram,
            sighting,
            ..
        } = sifted;
        let message = Message::from_datagram(sifted.protocol, datagram);
        let stamp = Stamp {
            frame: sifted.id,
            time: frame.time,
            steady: sifted.steady,
            src: datagram.envelope.src,
            dst: datagram.envelope.dst,
        };
        let packet = Packet {
            stamp,
            datagram: *datagram,
            verified: self.keys.verify(&message),
            message,
            sighting,
        };
        if !sighting.is_receipt() {
            self.outcome.messages += 1;
            self.outcome.truncated += u64::from(packet.message.is_truncated());
            self.keys.count(&packet.message, packet.verified);
        }
        let analysis = self.track(&packet)?;
        let observation = Observation {
            frame,
            packet: &packet,
            analysis: &analysis,
            start: sifted.start,
            previous_frame: sifted.previous_frame,
        };
        let flow = self.observer.message(&observation, &self.outcome.tracker);
        self.pass_on_events();
        flow
    }

    pub(super) fn wants_frames(&self) -> bool {
        self.observer.wants_frames()
    }

    /// The time of the last message, if the replay was ended early.
    pub(super) fn stopped_at(&self) -> Option<Timestamp> {
        self.reached.was_stopped.then_some(self.reached.steady_end)
    }

    pub(super) fn losses(&mut self) -> &mut Losses {
        self.outcome.tracker.losses_mut()
    }

    /// If the observer stopped the replay, whatever was read beyond that frame does not count.
    pub(super) fn finish_file(mut self, read: FileRead, drops: &Drops) -> Outcome {
        let read = if self.reached.was_stopped {
            FileRead {
                start: read.start,
                steady_start: read.steady_start,
                ..std::mem::take(&mut self.reached)
            }
        } else {
            read
        };
        let last_frame = FrameNumber(read.frames);
        for report in drops.reports() {
            if !read.was_stopped || report.before <= last_frame {
                self.losses()
                    .on_statistics(report.before.into(), report.count);
            }
        }
        self.finish(read, last_frame.into())
    }

    fn note_flow(&mut self, frame: FrameId, flow: ControlFlow<()>) -> ControlFlow<()> {
        self.reached.frames = frame.number.0;
        self.reached.was_stopped |= flow.is_break();
        flow
    }

    pub(super) fn finish(mut self, read: FileRead, last_frame: FrameId) -> Outcome {
        let end = Stamp {
            frame: last_frame,
            time: read.end,
            steady: read.steady_end,
            src: Address::FIRST,
            dst: Address::FIRST,
        };
        for id in Vec::from_iter(self.outcome.tracker.ids()) {
            self.outcome.tracker.finish(id, end);
            self.pass_on_events();
        }
        Outcome {
            frames: read.frames,
            start: read.start,
            steady_start: read.steady_start,
            end: read.steady_end,
            ends_in_mid_frame: read.ends_in_mid_frame,
            was_stopped: read.was_stopped,
            unread: read.unread,
            incomplete: read.incomplete,
            failure: read
                .error
                .map(Failure::from)
                .or(self.outcome.failure)
                .or(self.keys.doubt().map(Failure::Key)),
            key_use: self.keys.key_use,
            ..self.outcome
        }
    }

    fn track(&mut self, packet: &Packet<'_>) -> ControlFlow<(), Analysis> {
        if self.is_tracking {
            match self.outcome.tracker.observe(packet) {
                Ok(analysis) => return ControlFlow::Continue(analysis),
                Err(exceeded) => self.limit(packet.stamp.frame, exceeded)?,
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
}

impl<O: Observer> Sink for Replay<'_, O> {
    fn datagram(&mut self, sifted: Sifted<'_>) -> ControlFlow<()> {
        self.reached.end = sifted.frame.time.or(self.reached.end);
        self.reached.steady_end = self.reached.steady_end.max(sifted.steady);
        let flow = self.on_message(sifted);
        self.note_flow(sifted.id, flow)
    }

    fn unreachable(&mut self, error: &Unreachable, _: Timestamp) {
        self.observer.unreachable(error, &self.outcome.tracker);
    }

    fn other_traffic(&mut self, link: &Link, frame: FrameId, time: Timestamp) {
        self.outcome.tracker.on_other_traffic(link, frame, time);
    }

    fn dropped(&mut self, dropped: Dropped) {
        self.losses()
            .on_dropped_before(dropped.before, dropped.packets, dropped.from, dropped.to);
    }

    fn missed_by_sender(&mut self, frame: FrameId, time: Timestamp) {
        self.losses().on_missed_by_other_capture(frame, time);
    }

    fn unread(&mut self, what: Unreadable, frame: Unread) {
        count_unread(&mut self.reached.unread, what, frame);
    }

    fn limit(&mut self, frame: FrameId, exceeded: Exceeded) -> ControlFlow<()> {
        if !self.is_tracking {
            return ControlFlow::Continue(());
        }
        self.is_tracking = false;
        let flow = self.observer.limit(frame, exceeded);
        if flow.is_break() {
            self.outcome.failure = Some(Failure::Limit(frame, exceeded));
        }
        self.note_flow(frame, flow)
    }

    fn frame(&mut self, frame: &Frame<'_>) -> ControlFlow<()> {
        let flow = self.observer.frame(frame);
        self.note_flow(frame.number.into(), flow)
    }

    fn idle(&mut self) -> ControlFlow<()> {
        self.observer.idle()
    }
}
