use std::ops::ControlFlow;

use super::clock::Clock;
use super::{Observation, Observer, Settings, replay, replay_on_two_threads};
use crate::capture::{Frame, FrameNumber, Interface, LinkType, Reader, Span};
use crate::session::{Event, Tracker};
use crate::testing::{START, capture};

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
