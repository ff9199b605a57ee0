use std::ops::ControlFlow;

use super::times::clock::Clock;
use super::{Observation, Observer, Settings, replay, replay_on_two_threads};
use crate::capture::{Frame, FrameNumber, Interface, LinkType, Reader, Span, Timestamp};
use crate::session::{Event, Tracker};
use crate::testing::{START, audit, capture};

#[test]
fn a_frame_from_before_the_first_time_is_no_older_than_that() {
    let mut clock = Clock::default();
    let interface = Interface::new(LinkType::ETHERNET);
    let later = START + Span::seconds(9);
    let [untimed, first, second] = [None, Some(START), Some(later)].map(|time| {
        let frame = Frame {
            time,
            ..Frame::new(FrameNumber(1), START, &interface, &[])
        };
        clock.see(&frame);
        clock.read(&frame)
    });
    assert_eq!(
        [first - untimed, second - first],
        [Span::ZERO, Span::seconds(9)]
    );
    assert_eq!(
        (clock.steady_start(), clock.end()),
        (Some(first), (Some(later), second))
    );
}

/// Writes down all that it is shown, and stops after so many messages.
struct Transcript {
    lines: Vec<String>,
    messages_left: usize,
}

impl Observer for Transcript {
    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        let Observation {
            frame,
            packet,
            analysis,
            start,
            previous_frame,
            ..
        } = observation;
        let offset = frame.offset_of(packet.datagram.payload);
        self.lines.push(format!(
            "{frame:?} {packet:?} {offset:?} {analysis:?} {start:?} {previous_frame:?}"
        ));
        self.messages_left -= 1;
        if self.messages_left == 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn event(&mut self, event: &Event, _: &Tracker) {
        self.lines.push(format!("{event:?}"));
    }

    fn wants_frames(&self) -> bool {
        true
    }

    fn frame(&mut self, frame: &Frame<'_>) -> ControlFlow<()> {
        self.lines.push(format!("{frame:?}"));
        ControlFlow::Continue(())
    }
}

#[test]
fn two_threads_show_just_what_one_does() {
    let many_batches =
        capture(&String::from_iter((0..2000).map(|number| {
            format!("A update {number} 1=2; B ack {number};")
        })));
    let files = ["testdata/field", "testdata/spec"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let files = files.map(|file| std::fs::read(file.unwrap().path()).unwrap());
    let captures: Vec<_> = files
        .filter(|octets| Reader::new(&octets[..]).is_ok())
        .chain([many_batches])
        .collect();
    assert!(captures.len() > 100);
    for octets in &captures {
        for messages_left in [3, usize::MAX] {
            let [one, two] = [replay, replay_on_two_threads].map(|replay| {
                let mut transcript = Transcript {
                    lines: Vec::new(),
                    messages_left,
                };
                let outcome = replay(
                    &mut Reader::new(&octets[..]).unwrap(),
                    &Settings::default(),
                    &mut transcript,
                );
                let counts = (
                    outcome.frames,
                    outcome.messages,
                    outcome.end,
                    outcome.was_stopped,
                );
                (
                    transcript.lines,
                    counts,
                    format!("{:?} {:?}", outcome.unread, outcome.failure),
                )
            });
            assert_eq!(one, two);
        }
    }
}

/// Gives a few octets at a time, so that the replay must wait after every frame.
struct SlowPipe<'a>(&'a [u8]);

impl std::io::Read for SlowPipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let most = buffer.len().min(16);
        self.0.read(&mut buffer[..most])
    }
}

/// The time that the timers have for each message.
struct Times {
    seen: Vec<Timestamp>,
    is_live: bool,
}

impl Observer for Times {
    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        self.seen.push(observation.packet.stamp.steady);
        ControlFlow::Continue(())
    }

    fn is_live(&self) -> bool {
        self.is_live
    }
}

#[test]
fn a_slow_pipe_believes_no_time_that_a_file_does_not() {
    for (jump, is_live) in [(200, false), (9999, false), (9999, true), (-9999, true)] {
        let octets = capture(&format!(
            "A update 1 1=2; wait {jump}; B update 1 9=2; wait {}; B ack 1; A ack 1",
            -jump
        ));
        let mut from_pipe = Times {
            seen: Vec::new(),
            is_live,
        };
        replay(
            &mut Reader::new(SlowPipe(&octets)).unwrap(),
            &Settings::default(),
            &mut from_pipe,
        );
        assert_eq!(
            from_pipe.seen,
            [0, 0, 40, 60].map(|millis| START + Span::millis(millis)),
            "{jump} s"
        );
    }
}

#[test]
fn each_step_back_in_time_counts_once() {
    let steps = |story: &str| {
        let (_, outcome) = audit(&capture(story));
        let steps = outcome.steps_back?;
        Some((steps.frame.number.0, steps.by, steps.count))
    };
    let at_third = |count| Some((3, Span::millis(59_980), count));
    assert_eq!(steps("end; end; wait -60; end; A query"), at_third(1));
    assert_eq!(
        steps("end; end; wait -60; end; end; wait -9; end"),
        at_third(2)
    );
    assert_eq!(
        steps("end; end @1; wait -60; end; end @1; end"),
        at_third(1)
    );
    // The earlier file has an interface of its own.
    assert_eq!(steps("end; end; wait -60; end @1; end @1"), at_third(1));
    let slow_clock = "end; end; wait -60; end @1; wait 60;".repeat(3);
    assert_eq!(steps(&slow_clock), at_third(1));
    assert_eq!(
        steps("end; wait -1.5; end @1; wait 3; end; wait -1; end @1"),
        None
    );
    // One corrupt time is ignored, whichever way it jumps.
    assert_eq!(steps("end; wait 900; end; wait -900; end"), None);
    assert_eq!(steps("end; wait -900; end; wait 900; end"), None);
}
