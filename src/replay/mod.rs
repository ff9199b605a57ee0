//! The one replay. Every command reads a capture through here, and so sees the same events.

mod clock;
mod observer;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use crate::capture::{Frame, FrameNumber, Progress, ReadError, Source, Timestamp};
use crate::limits::Exceeded;
use crate::link::{Address, Checksums, Datagram, Dissector, Skipped, Unread, Unreadable};
use crate::session::{Analysis, Config, Packet, Stamp, Tracker};
use crate::wire::{Keyring, Message};
use clock::Clock;
pub(crate) use observer::{Observation, Observer};

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub tracker: Config,
    pub keys: Keyring,
    pub verify_checksums: bool,
    /// Read as if the capture ended at this frame.
    pub last_frame: Option<FrameNumber>,
}

/// Why a capture was not read to its end.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("cannot be followed past frame {0}: {1}")]
    Limit(FrameNumber, Exceeded),
}

/// How far the user's keys reached.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct KeyUse {
    pub has_keys: bool,
    pub checked: u64,
    /// Whole, authenticated messages for which there was no key.
    pub unchecked: u64,
}

/// What a replay leaves, however it ended.
#[derive(Default)]
pub(crate) struct Outcome {
    pub tracker: Tracker,
    pub frames: u64,
    pub messages: u64,
    pub start: Option<Timestamp>,
    /// This and `end` are on the clock that the timers ran on.
    pub steady_start: Option<Timestamp>,
    pub end: Timestamp,
    pub ends_in_mid_frame: bool,
    /// The observer, or `last_frame`, wanted no more.
    pub was_stopped: bool,
    pub unread: BTreeMap<Unreadable, Unread>,
    /// The first fragments of messages that never became whole.
    pub incomplete: Option<Unread>,
    pub key_use: KeyUse,
    pub failure: Option<Failure>,
}

struct Replay<'a, O> {
    settings: &'a Settings,
    observer: &'a mut O,
    clock: Clock,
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
        |transport, pair| ports.protocol(transport, pair).is_some(),
        checksums,
    );
    let key_use = KeyUse {
        has_keys: !settings.keys.0.is_empty(),
        ..KeyUse::default()
    };
    let outcome = Outcome {
        tracker: Tracker::new(settings.tracker.clone()),
        key_use,
        ..Outcome::default()
    };
    let mut replay = Replay {
        settings,
        observer,
        clock: Clock::default(),
        is_tracking: true,
        outcome,
    };
    loop {
        let progress = source.read_some(|frame| {
            replay.outcome.frames = frame.number.0;
            replay.clock.see(frame);
            let mut flow = ControlFlow::Continue(());
            if let Err(skipped) =
                dissector.dissect(frame, |datagram| flow = replay.datagram(frame, datagram))
            {
                flow = replay.skip(frame, skipped);
            }
            replay.observer.frame(frame)?;
            if settings.last_frame == Some(frame.number) {
                ControlFlow::Break(())
            } else {
                flow
            }
        });
        match progress {
            Ok(Progress::More) if replay.observer.idle().is_continue() => continue,
            Ok(Progress::More | Progress::Stopped) => replay.outcome.was_stopped = true,
            Ok(Progress::End { in_mid_frame }) => replay.outcome.ends_in_mid_frame = in_mid_frame,
            Err(error) => replay.outcome.failure = Some(error.into()),
        }
        let incomplete = dissector.finish().filter(|_| !replay.outcome.was_stopped);
        return Outcome {
            incomplete,
            ..replay.finish()
        };
    }
}

impl<O: Observer> Replay<'_, O> {
    fn datagram(&mut self, frame: &Frame<'_>, datagram: &Datagram<'_>) -> ControlFlow<()> {
        let envelope = &datagram.envelope;
        let Some(protocol) = self
            .settings
            .tracker
            .ports
            .protocol(envelope.transport(), envelope.ports)
        else {
            return ControlFlow::Continue(());
        };
        let message = Message::from_datagram(protocol, datagram);
        let steady = self.clock.read(frame);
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
        match packet.verified {
            Some(_) => self.outcome.key_use.checked += 1,
            None => {
                self.outcome.key_use.unchecked +=
                    u64::from(packet.message.auth.is_some() && !packet.message.is_truncated())
            }
        }
        let analysis = match self
            .is_tracking
            .then(|| self.outcome.tracker.observe(&packet))
        {
            Some(Ok(analysis)) => analysis,
            Some(Err(exceeded)) => self
                .exceed(frame, exceeded)
                .map_continue(|()| Analysis::default())?,
            None => Analysis::default(),
        };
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
        let ((time, steady), frame) = (self.clock.end(), FrameNumber(self.outcome.frames));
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
