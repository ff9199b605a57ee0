//! Our end of the link: a correct speaker, whose packets a check can add to or hold back.

use std::collections::BTreeSet;
use std::io;

use super::transport::Transport;
use crate::capture::FrameNumber;
use crate::limits;
use crate::speaker::{
    Codec, Import, Mark, Millis, Pdu, Refusal, Route, SECOND, Settings, Speaker, Target, Timers,
};
use crate::wire::{Dialect, Key, Message, Sequence, Signer};

/// RFC 2453 section 3.10.1 lets a router hold back a triggered update for this long.
const LONGEST_UPDATE_DELAY: Millis = 5 * SECOND;

/// A packet from the router that our speaker took.
#[derive(Clone)]
pub(super) struct Heard {
    pub frame: FrameNumber,
    pub time: Millis,
    pub pdu: Pdu,
}

/// Why a probe ends early.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Stop {
    #[error(
        "gave no answer; check its address, that it runs this dialect and version on the link, and its key"
    )]
    NoAnswer,
    #[error("sends packets that {0}; make the options match the router")]
    Refused(Refusal),
    #[error("was not probed to the end, since the probe was interrupted")]
    Interrupted,
    #[error("sent too much: a probe stops at {} packets or {} MiB; give it a smaller table", limits::PROBE_PACKETS, limits::PROBE_OCTETS >> 20)]
    TooMuch,
    #[error("cannot be reached: {0}; check the link and this host's filters")]
    Io(#[from] io::Error),
}

/// What becomes of our speaker's acks.
pub(super) enum Acks {
    Sent,
    /// Acks are held back, and this is the list of them.
    Withheld(Vec<Pdu>),
}

pub(super) struct Peer<'a> {
    transport: &'a mut dyn Transport,
    pub speaker: Speaker,
    /// The router's timers, as the user gave them.
    pub timers: Timers,
    pub acks: Acks,
    pub heard: Vec<Heard>,
    /// Why the router's latest unusable packet was discarded.
    pub refusal: Option<Refusal>,
    /// The user's keys, which are kept until a packet from the router shows how it uses one of
    /// them.
    keys: Vec<Key>,
    /// Every destination that we have ever sent as reachable.
    pub announced: BTreeSet<Target>,
    pub latest_response: FrameNumber,
    /// Whether our routes are being withdrawn. Neither an interruption nor a limit stops that.
    pub is_closing: bool,
    frames: FrameNumber,
    octets_heard: usize,
    latest_packet: Millis,
}

impl<'a> Peer<'a> {
    pub(super) fn new(
        transport: &'a mut dyn Transport,
        codec: Codec,
        timers: Timers,
        keys: Vec<Key>,
        first: Sequence,
    ) -> Self {
        Self {
            transport,
            speaker: Speaker::new(settings(timers), codec, first),
            timers,
            acks: Acks::Sent,
            heard: Vec::new(),
            refusal: None,
            keys,
            announced: BTreeSet::new(),
            latest_response: FrameNumber(0),
            is_closing: false,
            frames: FrameNumber(0),
            octets_heard: 0,
            latest_packet: 0,
        }
    }

    pub(super) fn now(&self) -> Millis {
        self.transport.now()
    }

    pub(super) fn dialect(&self) -> Dialect {
        self.speaker.codec.dialect
    }

    /// How long a router may take to pass on a change.
    pub(super) fn update_delay(&self) -> Millis {
        self.timers.retransmit.max(LONGEST_UPDATE_DELAY) + SECOND
    }

    /// Makes our speaker forget its routes and what is unacknowledged, without telling the router.
    pub(super) fn reset_speaker(&mut self) {
        let next = self.speaker.core.counter.0;
        self.speaker = Speaker::new(settings(self.timers), self.speaker.codec.clone(), next);
    }

    /// A response under the next number: in RFC 1582 a whole update, and in RFC 2091 no flush.
    pub(super) fn next_response(&mut self, routes: Vec<Route>) -> Pdu {
        let mark = match self.dialect() {
            Dialect::Demand => Mark::Fragment(1, 1),
            _ => Mark::Flush(false),
        };
        Pdu::Response {
            sequence: self.speaker.core.counter.take(),
            mark,
            routes,
        }
    }

    /// Sends a message that our speaker knows nothing of.
    pub(super) fn send(&mut self, pdu: &Pdu) -> Result<FrameNumber, Stop> {
        self.send_encoded(pdu, Codec::encode)
    }

    /// Sends a message that our speaker knows nothing of, encoded by `encode`.
    pub(super) fn send_encoded(
        &mut self,
        pdu: &Pdu,
        encode: impl FnOnce(&Codec, &Pdu, Millis) -> Vec<u8>,
    ) -> Result<FrameNumber, Stop> {
        self.run_speaker()?;
        let payload = encode(&self.speaker.codec, pdu, self.now());
        self.transmit(pdu, &payload)
    }

    pub(super) fn withhold_acks(&mut self) {
        self.acks = Acks::Withheld(Vec::new());
    }

    /// Sends the acks that were withheld, and stops withholding.
    pub(super) fn resume_acks(&mut self) -> Result<(), Stop> {
        if let Acks::Withheld(acks) = std::mem::replace(&mut self.acks, Acks::Sent) {
            for ack in acks {
                self.send(&ack)?;
            }
        }
        Ok(())
    }

    /// Waits this long for a wanted packet. Its ack has not yet been sent, so it can still be
    /// withheld.
    pub(super) fn wait_for(
        &mut self,
        time: Millis,
        is_wanted: impl Fn(&Pdu) -> bool,
    ) -> Result<Option<Heard>, Stop> {
        let deadline = self.now() + time;
        while self.now() < deadline {
            if let Some(heard) = self.step(deadline)?.filter(|heard| is_wanted(&heard.pdu)) {
                return Ok(Some(heard.clone()));
            }
        }
        Ok(None)
    }

    pub(super) fn wait(&mut self, time: Millis) -> Result<(), Stop> {
        self.wait_for(time, |_| false).map(drop)
    }

    /// Waits for a pause in the traffic, though not for ever.
    pub(super) fn settle(&mut self) -> Result<(), Stop> {
        let pause = self.timers.retransmit * 2 / 5;
        let deadline = self.now() + limits::PROBE_SETTLING_DELAYS * self.update_delay();
        self.run_speaker()?;
        while self.now() < deadline.min(self.latest_packet + pause) {
            self.step(self.latest_packet + pause)?;
        }
        Ok(())
    }

    /// Whether the router acknowledges what our speaker has to send, by its third sending.
    /// If not, our speaker is reset.
    pub(super) fn deliver(&mut self) -> Result<bool, Stop> {
        let deadline = self.now() + self.timers.retransmit * 5 / 2;
        self.run_speaker()?;
        while !self.speaker.is_idle() {
            if self.now() >= deadline {
                self.reset_speaker();
                return Ok(false);
            }
            self.step(deadline)?;
        }
        Ok(true)
    }

    /// Sends what is due, and hears at most one packet.
    fn step(&mut self, deadline: Millis) -> Result<Option<&Heard>, Stop> {
        self.run_speaker()?;
        let is_too_much =
            self.frames.0 >= limits::PROBE_PACKETS || self.octets_heard >= limits::PROBE_OCTETS;
        if !self.is_closing && self.transport.is_interrupted() {
            return Err(Stop::Interrupted);
        } else if !self.is_closing && is_too_much {
            return Err(Stop::TooMuch);
        }
        let deadline = self
            .speaker
            .poll_timeout()
            .map_or(deadline, |due| due.min(deadline));
        let Some(payload) = self.transport.receive(deadline)? else {
            return Ok(None);
        };
        let frame = self.frames.advance();
        let time = self.now();
        self.latest_packet = time;
        self.octets_heard += payload.len();
        self.learn_scheme(&payload);
        if is_too_much {
            // Only the ack of our withdrawal still matters.
            self.heard.clear();
        }
        let heard = if is_too_much {
            self.speaker.codec.decode(&payload)
        } else {
            self.speaker.handle_datagram(&payload, time)
        };
        match heard {
            Ok(pdu) => {
                self.heard.push(Heard { frame, time, pdu });
                Ok(self.heard.last())
            }
            Err(refusal) => {
                self.refusal = Some(refusal);
                Ok(None)
            }
        }
    }

    fn learn_scheme(&mut self, payload: &[u8]) {
        let message = Message::decode(self.speaker.codec.encoding.protocol(), payload);
        if let Some(signer) = self
            .keys
            .iter()
            .find_map(|key| Signer::of_message(key, &message))
        {
            self.speaker.codec.signer = Some(signer);
            self.keys.clear();
        }
    }

    fn run_speaker(&mut self) -> Result<(), Stop> {
        self.speaker.handle_timeout(self.now());
        while let Some(transmit) = self.speaker.poll_transmit(self.now()) {
            match (&mut self.acks, &transmit.pdu) {
                (Acks::Withheld(withheld), Pdu::Ack { .. }) => {
                    withheld.retain(|ack| *ack != transmit.pdu);
                    withheld.push(transmit.pdu);
                }
                _ => _ = self.transmit(&transmit.pdu, &transmit.payload)?,
            }
        }
        Ok(())
    }

    fn transmit(&mut self, pdu: &Pdu, payload: &[u8]) -> Result<FrameNumber, Stop> {
        let reachable = pdu.routes().iter().filter(|route| route.1.is_reachable());
        self.announced.extend(reachable.map(|route| route.0));
        self.transport.send(payload)?;
        self.latest_packet = self.now();
        let frame = self.frames.advance();
        if pdu.is_response() {
            self.latest_response = frame;
        }
        Ok(frame)
    }
}

/// Our speaker keeps none of the router's routes, so it never names one.
fn settings(timers: Timers) -> Settings {
    Settings {
        timers: Timers {
            grouping: 0,
            ..timers
        },
        import: Import::Nothing,
        ..Settings::SUGGESTED
    }
}
