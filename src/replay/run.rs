//! Takes each datagram through the tracker, to the observer.

use std::ops::ControlFlow;
use std::sync::LazyLock;

use super::checker::{Checked, Checker};
use super::ending::{end_capture, pass_on_calls, pass_on_events};
use super::finder::{Dropped, FileRead, Finder, FoundDatagram, Sink, count_unread};
use super::keys::KeyUse;
use super::observer::{Observation, Observer};
use super::outcome::{Failure, Outcome};
use super::settings::Settings;
use crate::capture::{Drops, Frame, FrameId, FrameNumber, Source, Timestamp};
use crate::circuit::Moment;
use crate::limits::Exceeded;
use crate::link::{Control, Link, Traffic, Unreachable, Unread, Unreadable};
use crate::session::{Analysis, Losses, Tracker};

pub(super) struct Replay<'a, O> {
    pub checker: Checker,
    key_doubt: Option<String>,
    pub observer: &'a mut O,
    is_tracking: bool,
    /// How much of the file has reached the tracker. The reading thread may be further on.
    pub reached: FileRead,
    pub outcome: Outcome,
    /// If there is a list, a limit that is passed is put on it, and the replay goes on.
    pub passed_limits: Option<Vec<Exceeded>>,
}

/// Replays a capture on the calling thread alone.
pub(crate) fn replay(
    source: &mut impl Source,
    settings: &Settings,
    observer: &mut impl Observer,
) -> Outcome {
    let mut replay = Replay::new(settings, observer);
    let read = Finder::new(settings).read_all(source, &mut replay);
    replay.finish_file(read, &source.take_drops())
}

impl<'a, O: Observer> Replay<'a, O> {
    pub(super) fn new(settings: &Settings, observer: &'a mut O) -> Self {
        let outcome = Outcome {
            tracker: Tracker::new(settings.tracker.clone()),
            key_use: KeyUse {
                has_keys: !settings.keys.0.is_empty(),
                ..KeyUse::default()
            },
            ..Outcome::default()
        };
        Self {
            checker: Checker::new(settings, observer.packet_filter()),
            key_doubt: None,
            observer,
            is_tracking: true,
            reached: FileRead::default(),
            outcome,
            passed_limits: None,
        }
    }

    pub(super) fn checker(&self) -> Checker {
        self.checker.clone()
    }

    /// Takes a datagram that a [`Checker`] has decoded and checked.
    pub(super) fn checked_datagram(&mut self, checked: &Checked<'_>) -> ControlFlow<()> {
        let stamp = &checked.packet.stamp;
        self.reached.end = stamp.time.or(self.reached.end);
        self.reached.steady_end = self.reached.steady_end.max(stamp.steady);
        let flow = self.on_message(checked);
        self.note_flow(stamp.frame, flow)
    }

    fn on_message(&mut self, checked: &Checked<'_>) -> ControlFlow<()> {
        let packet = &checked.packet;
        self.key_doubt.clone_from(&checked.key_doubt);
        if !packet.sighting.is_receipt() {
            self.outcome.messages += 1;
            self.outcome.truncated += u64::from(packet.message.is_truncated());
            self.outcome.key_use.count(&packet.message, packet.verified);
        }
        let interface = checked.frame.interface;
        if let Some(name) = &interface.name {
            let names = &mut self.outcome.interface_names;
            names.entry(interface.index).or_insert_with(|| name.clone());
        }
        if self.is_tracking
            && let Err(exceeded) = self.outcome.tracker.observe(packet, &checked.inspected)
        {
            self.limit(packet.stamp.frame, exceeded)?;
        }
        if self.outcome.tracker.lines().has_events() {
            pass_on_calls(&mut self.outcome.tracker, self.observer);
        }
        static UNTRACKED: LazyLock<Analysis> = LazyLock::new(Analysis::default);
        let observation = Observation {
            frame: &checked.frame,
            packet,
            analysis: if self.is_tracking {
                self.outcome.tracker.analysis()
            } else {
                &UNTRACKED
            },
            start: checked.start,
            previous_frame: checked.previous_frame,
            is_picked: checked.is_picked,
        };
        let flow = self.observer.message(&observation, &self.outcome.tracker);
        pass_on_events(&mut self.outcome.tracker, self.observer);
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
        self.finish(read, last_frame.into(), None)
    }

    fn note_flow(&mut self, frame: FrameId, flow: ControlFlow<()>) -> ControlFlow<()> {
        self.reached.frames = frame.number.0;
        self.reached.was_stopped |= flow.is_break();
        flow
    }

    /// With a capture at each end, `file_ends` has the time at which each ended.
    pub(super) fn finish(
        mut self,
        read: FileRead,
        last_frame: FrameId,
        file_ends: Option<[Timestamp; 2]>,
    ) -> Outcome {
        let failure = self.outcome.failure.take();
        self.outcome.failure = failure.or(self.key_doubt.map(Failure::Key));
        end_capture(self.outcome, self.observer, read, last_frame, file_ends)
    }
}

impl<O: Observer> Sink for Replay<'_, O> {
    fn datagram(&mut self, found: FoundDatagram<'_, '_>) -> ControlFlow<()> {
        let checked = self.checker.check(found);
        self.checked_datagram(&checked)
    }

    fn unreachable(&mut self, error: &Unreachable, _: Timestamp) {
        self.observer.unreachable(error, &self.outcome.tracker);
    }

    fn control(&mut self, control: &Control, link: &Link, now: Moment) {
        if self.is_tracking {
            self.outcome.tracker.on_control(control, link, now);
            pass_on_calls(&mut self.outcome.tracker, self.observer);
        }
    }

    fn traffic(&mut self, traffic: &Traffic, link: &Link, now: Moment) {
        self.observer
            .traffic(traffic, link, now, &self.outcome.tracker);
    }

    fn other_traffic(&mut self, link: &Link, frame: FrameId, time: Timestamp) {
        self.outcome.tracker.on_other_traffic(link, frame, time);
    }

    fn dropped(&mut self, dropped: Dropped) {
        self.outcome.tracker.on_capture_loss(dropped.to);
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
        if let Some(passed) = &mut self.passed_limits {
            passed.push(exceeded);
            return ControlFlow::Continue(());
        }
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

    fn is_live(&self) -> bool {
        self.observer.is_live()
    }

    fn idle(&mut self) -> ControlFlow<()> {
        self.observer.idle()
    }
}
