//! Finds the RIP datagrams among one capture's frames, and gives each a time that timers can run on.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};

use super::settings::Settings;
use super::times::clock::Clock;
use super::times::moment::Bound;
use super::times::steps_back::StepsBack;
use super::times::window::Place;
use super::times::wrong_times::{Timing, WrongTimes};
use crate::capture::{Frame, FrameId, Progress, ReadError, Source, Span, Timestamp};
use crate::circuit::Moment;
use crate::limits::{self, Exceeded};
use crate::link::{
    Candidate, Checksums, Control, Datagram, Dissector, Found, Link, LinkTypeTrial, Skipped,
    Traffic, Unreachable, Unread, Unreadable, WrongLinkType,
};
use crate::session::Sighting;
use crate::wire::Protocol;

/// A datagram to or from a RIP port.
#[derive(Clone, Copy)]
pub(super) struct FoundDatagram<'r, 'a> {
    pub id: FrameId,
    pub frame: &'r Frame<'a>,
    pub datagram: &'r Datagram<'a>,
    pub protocol: Protocol,
    pub steady: Timestamp,
    /// The time of the capture's first frame.
    pub start: Option<Timestamp>,
    /// The time of the frame before, of any kind.
    pub previous_frame: Option<Timestamp>,
    pub sighting: Sighting,
}

/// Packets that the capture lost between two frames, by its own count.
#[derive(Clone, Copy)]
pub(super) struct Dropped {
    pub packets: u64,
    pub before: FrameId,
    pub from: Timestamp,
    pub to: Timestamp,
}

/// Takes what a [`Finder`] finds. Returning `Break` ends the reading.
pub(super) trait Sink {
    fn datagram(&mut self, found: FoundDatagram<'_, '_>) -> ControlFlow<()>;

    fn unreachable(&mut self, _: &Unreachable, _: Timestamp) {}

    /// A statement about the circuit of a link.
    fn control(&mut self, _: &Control, _: &Link, _: Moment) {}

    /// A datagram that is not RIP, if the settings ask for those.
    fn traffic(&mut self, _: &Traffic, _: &Link, _: Moment) {}

    fn dropped(&mut self, _: Dropped) {}

    /// Some of the frames that have no RIP, enough to show when each link was seen.
    fn other_traffic(&mut self, _: &Link, _: FrameId, _: Timestamp) {}

    /// With two captures, takes a frame that only the receiver's has.
    fn missed_by_sender(&mut self, _: FrameId, _: Timestamp) {}

    /// One frame that could not be read.
    fn unread(&mut self, _: Unreadable, _: Unread) {}

    fn limit(&mut self, frame: FrameId, exceeded: Exceeded) -> ControlFlow<()>;

    /// Takes a frame, after all that was found in it.
    fn frame(&mut self, _: &Frame<'_>) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Whether a frame should not wait for the next.
    fn is_live(&self) -> bool {
        false
    }

    /// The next read may block.
    fn idle(&mut self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// What is known of a file once it has been read.
#[derive(Default)]
pub(super) struct FileRead {
    pub frames: u64,
    pub start: Option<Timestamp>,
    pub end: Option<Timestamp>,
    pub steady_start: Option<Timestamp>,
    pub steady_end: Timestamp,
    pub ends_in_mid_frame: bool,
    pub was_stopped: bool,
    pub unread: BTreeMap<Unreadable, Unread>,
    pub incomplete: Option<Unread>,
    /// It is looked for only in a file without RIP.
    pub wrong_link_type: Option<WrongLinkType>,
    pub steps_back: Option<StepsBack>,
    pub error: Option<ReadError>,
}

type IsWanted<'a> = Box<dyn Fn(&Candidate<'_>) -> bool + 'a>;

pub(super) struct Finder<'a> {
    settings: &'a Settings,
    dissector: Dissector<IsWanted<'a>>,
    clock: Clock,
    /// `Settings::as_of`, placed in this capture.
    as_of: Option<Bound>,
    wrong_times: WrongTimes,
    /// It ends at the first RIP message.
    link_type_trial: Option<LinkTypeTrial>,
    read: FileRead,
    previous_frame: Option<Timestamp>,
    /// The present second of the capture, and how many of its frames have been passed on as other traffic.
    sampled: (Range<Timestamp>, u32),
}

impl<'a> Finder<'a> {
    pub(super) fn new(settings: &'a Settings) -> Self {
        let ports = &settings.tracker.ports;
        let checksums = if settings.verify_checksums {
            Checksums::Verify
        } else {
            Checksums::Ignore
        };
        let is_wanted: IsWanted<'a> = Box::new(|candidate| ports.protocol(candidate).is_some());
        let mut dissector = Dissector::new(is_wanted, checksums);
        dissector.finds_traffic = settings.reads_other_traffic;
        Self {
            settings,
            dissector,
            clock: Clock::default(),
            as_of: settings
                .as_of
                .as_ref()
                .filter(|moment| moment.is_frame())
                .and_then(|moment| moment.in_capture(None)),
            wrong_times: WrongTimes::default(),
            link_type_trial: Some(LinkTypeTrial::default()),
            read: FileRead::default(),
            previous_frame: None,
            sampled: Default::default(),
        }
    }

    pub(super) fn read_all(mut self, source: &mut impl Source, sink: &mut impl Sink) -> FileRead {
        while self.read_some(source, sink).is_continue() {}
        self.finish()
    }

    /// Waits for input at most once. After `Break`, only [`Finder::finish`] may follow.
    pub(super) fn read_some(
        &mut self,
        source: &mut impl Source,
        sink: &mut impl Sink,
    ) -> ControlFlow<()> {
        let progress = source.read_some(|frame| self.on_read(frame, sink));
        let flow = match progress {
            Ok(Progress::More) => self.on_pause(sink),
            Ok(Progress::Stopped) => ControlFlow::Break(()),
            Ok(Progress::End { .. }) | Err(_) => self.on_last(sink),
        };
        match progress {
            _ if flow.is_break() => self.read.was_stopped = true,
            Ok(Progress::More | Progress::Stopped) => return flow,
            Ok(Progress::End { in_mid_frame }) => self.read.ends_in_mid_frame = in_mid_frame,
            Err(error) => self.read.error = Some(error),
        }
        ControlFlow::Break(())
    }

    pub(super) fn may_find_wrong_link_type(&self) -> bool {
        let trial = self.link_type_trial.as_ref();
        trial.is_some_and(|trial| trial.wants_more() || trial.result().is_some())
    }

    pub(super) fn finish(mut self) -> FileRead {
        let (end, steady_end) = self.clock.end();
        FileRead {
            start: self.clock.start,
            end,
            steady_start: self.clock.steady_start(),
            steady_end,
            incomplete: self.dissector.finish().filter(|_| !self.read.was_stopped),
            wrong_link_type: self.link_type_trial.and_then(|trial| trial.result()),
            steps_back: self.wrong_times.steps_back(),
            ..self.read
        }
    }

    #[inline(always)]
    fn on_read(&mut self, frame: &Frame<'_>, sink: &mut impl Sink) -> ControlFlow<()> {
        if self.wrong_times.is_holding()
            && let Some((earlier, timing)) = self.wrong_times.release(frame)
        {
            self.find_in(&earlier.as_frame(), timing, sink)?;
        }
        let is_waiting = self.wrong_times.hold(frame);
        if is_waiting {
            ControlFlow::Continue(())
        } else {
            self.find_in(frame, Timing::Believed, sink)
        }
    }

    fn on_pause(&mut self, sink: &mut impl Sink) -> ControlFlow<()> {
        if sink.is_live() && self.wrong_times.is_plausible_now() {
            self.on_last(sink)?;
        }
        sink.idle()
    }

    fn on_last(&mut self, sink: &mut impl Sink) -> ControlFlow<()> {
        match self.wrong_times.release_last() {
            Some((last, timing)) => self.find_in(&last.as_frame(), timing, sink),
            None => ControlFlow::Continue(()),
        }
    }

    fn find_in(
        &mut self,
        frame: &Frame<'_>,
        timing: Timing,
        sink: &mut impl Sink,
    ) -> ControlFlow<()> {
        if self.settings.as_of.is_some() && matches!(timing, Timing::Believed) {
            self.stop_if_late(frame)?;
        }
        self.read.frames = frame.number.0;
        // For the timers, a frame with a wrong time has none.
        let timed = match timing {
            Timing::Believed => frame,
            Timing::Wrong => &Frame {
                time: None,
                ..*frame
            },
        };
        if frame.dropped_before > 0 {
            sink.dropped(self.dropped_before(timed));
        }
        self.clock.see(timed);
        let ports = &self.settings.tracker.ports;
        let mut flow = ControlFlow::Continue(());
        let mut is_rip = false;
        let moment = |steady| Moment {
            frame: frame.number.into(),
            time: frame.time,
            steady,
        };
        let dissected = self.dissector.dissect(frame, |found| match found {
            _ if flow.is_break() => {}
            Found::Datagram(datagram) => {
                is_rip = true;
                let steady = self.clock.read(timed);
                if let Some(protocol) =
                    ports.protocol(&datagram.envelope.candidate(datagram.payload))
                {
                    flow = sink.datagram(FoundDatagram {
                        id: frame.number.into(),
                        frame,
                        datagram,
                        protocol,
                        steady,
                        start: self.clock.start,
                        previous_frame: self.previous_frame,
                        sighting: Sighting::Only,
                    });
                }
            }
            Found::Unreachable(error) if ports.is_destination(error.dst, error.ports.dst) => {
                sink.unreachable(error, self.clock.read(timed));
            }
            Found::Unreachable(_) => {}
            Found::Control(control, link) => {
                sink.control(control, link, moment(self.clock.read(timed)))
            }
            Found::Traffic(traffic, link) => {
                sink.traffic(traffic, link, moment(self.clock.read(timed)))
            }
        });
        if let Some(trial) = &mut self.link_type_trial {
            if is_rip {
                self.link_type_trial = None;
            } else if trial.wants_more() {
                trial.add(frame);
            }
        }
        match dissected {
            Ok(()) if is_rip => {}
            Ok(()) => self.sample(timed, sink),
            Err(Skipped::Limit(exceeded)) => flow = sink.limit(frame.number.into(), exceeded),
            Err(Skipped::Unreadable(what)) => self.count_unread(what, frame, sink),
        }
        self.previous_frame = frame.time;
        flow?;
        sink.frame(frame)?;
        if self.as_of == Some(Bound::Frame(frame.number)) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Ends the reading before the first frame that is later than `Settings::as_of`. The timers run up to that time.
    #[cold]
    fn stop_if_late(&mut self, frame: &Frame<'_>) -> ControlFlow<()> {
        if self.clock.start.is_none() && frame.time.is_some() {
            let moment = self.settings.as_of.as_ref();
            self.as_of = moment.and_then(|moment| moment.in_capture(frame.time));
        }
        let place = Place {
            frame: frame.number.into(),
            time: frame.time,
        };
        let Some(Bound::Time(time)) = self.as_of.filter(|bound| bound.is_before(place)) else {
            return ControlFlow::Continue(());
        };
        // The capture keeps its own start, even if that is too late.
        let time = self.clock.start.map(|_| time).or(frame.time);
        self.clock.see(&Frame { time, ..*frame });
        ControlFlow::Break(())
    }

    fn dropped_before(&mut self, frame: &Frame<'_>) -> Dropped {
        let (last_time, before) = self.clock.end();
        self.clock.see(frame);
        let to = self.clock.read(frame);
        Dropped {
            packets: frame.dropped_before,
            before: frame.number.into(),
            from: if last_time.is_some() { before } else { to },
            to,
        }
    }

    fn count_unread(&mut self, what: Unreadable, frame: &Frame<'_>, sink: &mut impl Sink) {
        let one = Unread::one(frame.number.into(), frame.time);
        count_unread(&mut self.read.unread, what, one);
        sink.unread(what, one);
    }

    fn sample(&mut self, frame: &Frame<'_>, sink: &mut impl Sink) {
        let Some(time) = frame.time.filter(|_| frame.block.non_packet_type.is_none()) else {
            return;
        };
        if !self.sampled.0.contains(&time) {
            let (_, nanos) = time.split();
            let start = time - Span(nanos.into());
            self.sampled = (start..start + Span::seconds(1), 0);
        }
        if self.sampled.1 < limits::OTHER_FRAMES_A_SECOND {
            self.sampled.1 += 1;
            sink.other_traffic(self.dissector.link(), frame.number.into(), time);
        }
    }
}

pub(super) fn count_unread(
    counts: &mut BTreeMap<Unreadable, Unread>,
    what: Unreadable,
    one: Unread,
) {
    counts
        .entry(what)
        .and_modify(|unread| *unread = unread.and(one))
        .or_insert(one);
}
