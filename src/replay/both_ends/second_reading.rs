//! The second reading: both captures side by side, through the tracker.

use std::ops::ControlFlow;

use super::matcher::{Matched, Matcher, Step};
use super::plan::Plan;
use super::queue::{Item, OwnedDatagram, Waiting};
use super::summary::{BothEnds, EndFile};
use crate::capture::{End, Frame, FrameId, Interface, LinkType, ReadError, Source, Timestamp};
use crate::circuit::Moment;
use crate::limits::{self, Exceeded};
use crate::link::{Unreachable, Unread};
use crate::replay::finder::{Dropped, FileRead, Finder, FoundDatagram, Sink};
use crate::replay::observer::Observer;
use crate::replay::outcome::Outcome;
use crate::replay::pipeline::{self, Feed};
use crate::replay::run::Replay;
use crate::replay::settings::Settings;
use crate::replay::times::steps_back::StepsBack;
use crate::session::Sighting;

/// The last turn that a message may take, since the end of the replay needs one more.
const LAST_TURN: u32 = u32::MAX - 1;

/// A frame's octets are not kept while it waits, so it needs no real interface.
static NO_INTERFACE: Interface = Interface::new(LinkType::RAW);

/// The reading thread's work: it puts the two captures' messages in one order.
struct SecondReading<'a, S> {
    plan: &'a Plan,
    matcher: Matcher<'a>,
    sources: [S; 2],
    finders: [Finder<'a>; 2],
    turn: u32,
    now: Timestamp,
    /// The replay has ended early. The files are still read to their ends, so that what is
    /// reported of them does not depend on how far ahead this thread was.
    is_replay_over: bool,
}

/// `open` gives each capture from its start.
pub(crate) fn replay_both_ends<S: Source>(
    plan: &Plan,
    names: &[String; 2],
    mut open: impl FnMut(End) -> Result<S, ReadError>,
    settings: &Settings,
    observer: &mut (impl Observer + Send),
) -> Outcome {
    let sources = match End::BOTH.map(|end| open(end).map_err(|error| in_file(&names[end], error)))
    {
        [Ok(first), Ok(second)] => [first, second],
        [Err(error), _] | [_, Err(error)] => {
            return Outcome {
                failure: Some(error.into()),
                ..Outcome::default()
            };
        }
    };
    let run = SecondReading {
        plan,
        matcher: Matcher::new(plan),
        sources,
        finders: End::BOTH.map(|_| Finder::new(settings)),
        turn: 0,
        now: Timestamp(i64::MIN),
        is_replay_over: false,
    };
    let mut replay = Replay::new(settings, observer);
    pipeline::run(run, &mut replay).finish(replay, names)
}

fn in_file(name: &str, error: ReadError) -> ReadError {
    ReadError::Member {
        name: name.into(),
        error: error.into(),
    }
}

impl<S: Source> Feed for SecondReading<'_, S> {
    type Read = Self;

    fn feed(mut self, sink: &mut impl Sink) -> Self {
        let mut flow = ControlFlow::Continue(());
        while flow.is_continue() {
            flow = match self.matcher.next_step() {
                Step::Read(end) => self.read_some(end, sink),
                Step::Take(end) => self.take(end, sink),
                Step::Finish => ControlFlow::Break(()),
            };
        }
        self
    }
}

impl<S: Source> SecondReading<'_, S> {
    fn finish(mut self, mut replay: Replay<'_, impl Observer>, names: &[String; 2]) -> Outcome {
        for end in End::BOTH {
            for report in self.sources[end].take_drops().reports() {
                replay.losses().on_statistics(
                    FrameId::from(report.before).in_pair(end, self.turn + 1),
                    report.count,
                );
            }
        }
        let coverage = &self.plan.coverage;
        let start = *coverage.files[End::First].start();
        let end = replay
            .stopped_at()
            .map_or(coverage.end(), |time| time.max(start));
        let ends = self.summary(names);
        let read = FileRead {
            start: Some(start),
            steady_start: Some(start.min(*coverage.files[End::Second].start())),
            end: Some(end),
            steady_end: end,
            ..together(self.finders.map(Finder::finish), names)
        };
        let last_frame = FrameId::default().in_pair(End::First, self.turn + 1);
        let file_ends = End::BOTH.map(|file| end.min(*coverage.files[file].end()));
        Outcome {
            both_ends: Some(ends),
            ..replay.finish(read, last_frame, Some(file_ends))
        }
    }

    fn read_some(&mut self, end: End, sink: &mut impl Sink) -> ControlFlow<()> {
        let queues = &mut self.matcher.queues;
        if queues.iter().map(|queue| queue.footprint).sum::<usize>() > limits::MATCHING_MEMORY {
            let fuller = End::BOTH
                .into_iter()
                .max_by_key(|&end| queues[end].footprint)
                .unwrap_or(end);
            let frame = queues[fuller]
                .waiting
                .front()
                .map(|head| head.frame)
                .unwrap_or_default();
            return self.stop(
                frame.in_pair(fuller, self.turn),
                Exceeded::MatchingMemory,
                sink,
            );
        }
        if self.finders[end]
            .read_some(&mut self.sources[end], &mut queues[end])
            .is_break()
        {
            self.matcher.on_end_of_file(end);
        }
        ControlFlow::Continue(())
    }

    fn take(&mut self, end: End, sink: &mut impl Sink) -> ControlFlow<()> {
        self.turn += 1;
        let Some(Waiting { frame, time, item }) = self.matcher.take(end, self.turn) else {
            return ControlFlow::Break(());
        };
        if self.turn == LAST_TURN {
            return self.stop(frame, Exceeded::PairedFrames, sink);
        }
        self.now = self.now.max(time);
        match item {
            Item::Limit(exceeded) => return self.stop(frame, exceeded, sink),
            Item::Message(datagram, part) => {
                match self.matcher.judge(end, (frame, time), &datagram, part) {
                    _ if self.is_replay_over => {}
                    Matched::Seen(sighting) => self.pass_on(frame, &datagram, sighting, sink),
                    Matched::MissedBySender => {
                        sink.missed_by_sender(frame, self.now);
                        self.pass_on(frame, &datagram, Sighting::Only, sink);
                    }
                }
            }
            _ if self.is_replay_over => {}
            Item::OtherTraffic(link) => sink.other_traffic(&link, frame, self.now),
            Item::Unreachable(error) => sink.unreachable(&Unreachable { frame, ..error }, self.now),
            Item::Control(found) => {
                let (control, link) = &*found;
                let now = Moment {
                    frame,
                    time: Some(self.now),
                    steady: self.now,
                };
                sink.control(control, link, now);
            }
            Item::Dropped(dropped) => sink.dropped(Dropped {
                before: frame,
                ..dropped
            }),
        }
        ControlFlow::Continue(())
    }

    fn stop(&self, frame: FrameId, exceeded: Exceeded, sink: &mut impl Sink) -> ControlFlow<()> {
        if !self.is_replay_over {
            _ = sink.limit(frame, exceeded);
        }
        ControlFlow::Break(())
    }

    fn pass_on(
        &mut self,
        id: FrameId,
        datagram: &OwnedDatagram,
        sighting: Sighting,
        sink: &mut impl Sink,
    ) {
        let flow = sink.datagram(FoundDatagram {
            id,
            previous_frame: None,
            frame: &Frame::new(id.number, self.now, &NO_INTERFACE, &[]),
            datagram: &datagram.as_datagram(),
            protocol: datagram.protocol,
            steady: self.now,
            start: Some(*self.plan.coverage.files[End::First].start()),
            sighting,
        });
        self.is_replay_over = flow.is_break();
    }

    fn summary(&self, names: &[String; 2]) -> BothEnds {
        let Plan {
            clocks,
            coverage,
            routers,
            ..
        } = self.plan;
        let lost = self.matcher.lost_after_end;
        BothEnds {
            files: End::BOTH.map(|end| EndFile {
                name: names[end].clone(),
                routers: routers[end].iter().copied().collect(),
                outside: self.matcher.outside[end],
            }),
            offset: clocks.offset,
            is_offset_guessed: self.plan.is_offset_guessed,
            drift: clocks.drift * 1e6,
            common_time: coverage.common_time(),
            lost_after_end: (lost > 0).then_some((coverage.shorter(), lost)),
        }
    }
}

/// What could not be read of either file.
fn together(files: [FileRead; 2], names: &[String; 2]) -> FileRead {
    let mut both = FileRead::default();
    for (end, file) in End::BOTH.into_iter().zip(files) {
        let in_pair = |unread: Unread| Unread {
            first: unread.first.in_pair(end, 0),
            time: None,
            ..unread
        };
        both.frames += file.frames;
        both.ends_in_mid_frame |= file.ends_in_mid_frame;
        both.incomplete = both
            .incomplete
            .into_iter()
            .chain(file.incomplete.map(in_pair))
            .reduce(Unread::and);
        let steps_back = file.steps_back.map(|steps| steps.in_pair(end));
        both.steps_back = both
            .steps_back
            .into_iter()
            .chain(steps_back)
            .reduce(StepsBack::and);
        both.error = both
            .error
            .or(file.error.map(|error| in_file(&names[end], error)));
        for (what, unread) in file.unread {
            let unread = in_pair(unread);
            both.unread
                .entry(what)
                .and_modify(|known| *known = known.and(unread))
                .or_insert(unread);
        }
    }
    both
}
