//! What the routers really sent, and which of those packets each frame of the capture is.

use crate::capture::Timestamp;
use crate::simulate::Side;
use crate::simulate::line::Datagram;
use crate::simulate::recorder::Recorder;
use crate::speaker::{Millis, Pdu};
use crate::wire::Sequence;

/// One transmission by a router.
#[derive(PartialEq)]
pub(super) struct Sending {
    pub from: Side,
    /// The number of packets that its sender sent before it.
    pub serial: usize,
    /// The number of restarts that its sender had begun.
    pub restarts: u32,
    pub time: Millis,
    pub pdu: Pdu,
    /// The line lost it, and its sender then heard an older ack with its number.
    pub is_falsely_acknowledged: bool,
}

pub(super) struct Frame {
    pub time: Timestamp,
    pub data: Vec<u8>,
    /// Its sender and its serial, if it is RIP or SAP.
    origin: Option<(Side, usize)>,
}

/// A response at the capture point.
pub(super) struct Arrival<'a> {
    pub sending: &'a Sending,
    /// Of the responses that arrived before it, the one that was sent last.
    newest_before: Option<&'a Sending>,
}

#[derive(Default)]
pub(super) struct History {
    pub frames: Vec<Frame>,
    /// Each router's packets, in the order of sending.
    pub sendings: [Vec<Sending>; 2],
    restarts: [u32; 2],
}

impl Arrival<'_> {
    /// A response that was sent later and arrived sooner.
    pub(super) fn overtaken_by(&self) -> Option<&Sending> {
        self.newest_before
            .filter(|newest| newest.serial > self.sending.serial)
    }
}

impl History {
    /// Frames are numbered from 1.
    pub(super) fn sending_in(&self, frame: u64) -> Option<&Sending> {
        let (from, serial) = self.frames[frame as usize - 1].origin?;
        Some(&self.sendings[from][serial])
    }

    /// How many of one router's packets the capture has.
    pub(super) fn seen_from(&self, sender: Side) -> u64 {
        let origins = self.frames.iter().filter_map(|frame| frame.origin);
        origins.filter(|&(from, _)| from == sender).count() as u64
    }

    /// One router's responses, in the capture's order.
    pub(super) fn arrivals_from(&self, sender: Side) -> Vec<Arrival<'_>> {
        let mut arrivals = Vec::new();
        let mut newest: Option<&Sending> = None;
        for (from, serial) in self.frames.iter().filter_map(|frame| frame.origin) {
            let sending = &self.sendings[from][serial];
            if from != sender || !sending.pdu.is_response() {
                continue;
            }
            arrivals.push(Arrival {
                sending,
                newest_before: newest,
            });
            if newest.is_none_or(|newest| newest.serial < serial) {
                newest = Some(sending);
            }
        }
        arrivals
    }
}

impl Recorder for History {
    fn on_frame(&mut self, time: Timestamp, frame: &[u8], datagram: Option<&Datagram>) {
        self.frames.push(Frame {
            time,
            data: frame.to_vec(),
            origin: datagram.map(|datagram| (datagram.from, datagram.serial as usize)),
        });
    }

    fn on_sent(&mut self, from: Side, pdu: &Pdu, time: Millis) {
        let sendings = &mut self.sendings[from];
        sendings.push(Sending {
            from,
            serial: sendings.len(),
            restarts: self.restarts[from],
            time,
            pdu: pdu.clone(),
            is_falsely_acknowledged: false,
        });
    }

    fn on_restart(&mut self, side: Side) {
        self.restarts[side] += 1;
    }

    fn on_false_ack(&mut self, side: Side, sequence: Sequence) {
        for sending in &mut self.sendings[side] {
            if sending.restarts == self.restarts[side] && sending.pdu.sequence() == Some(sequence) {
                sending.is_falsely_acknowledged = true;
            }
        }
    }
}
