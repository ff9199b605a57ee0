//! The link between the routers, with a tap somewhere along it. It loses and delays, and never reorders.

use std::collections::BTreeMap;

use super::pdu::{Pdu, Side};
use super::timer::Millis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CapturePoint {
    /// On the first router, so that its peer's losses are not seen.
    First,
    Middle,
    Second,
}

pub(crate) struct Packet {
    /// `None` if its receiver cannot read it.
    pub pdu: Option<Pdu>,
    pub payload: Vec<u8>,
}

/// What the line does to one packet.
#[derive(Clone, Copy)]
pub(crate) enum Fate {
    Delivered,
    /// This far along the line, from 0 to 1.
    LostAt(f64),
}

/// A packet reaching a place on the line.
pub(crate) enum Transit {
    AtTap { from: Side, payload: Vec<u8> },
    AtReceiver { to: Side, pdu: Option<Pdu> },
}

pub(crate) struct Line {
    delay: Millis,
    tap: CapturePoint,
    /// By time, and then in order of sending.
    transits: BTreeMap<(Millis, u64), Transit>,
    sent: u64,
    /// Each direction takes one packet a millisecond.
    free_at: [Millis; 2],
}

impl Line {
    pub(crate) fn new(delay: Millis, tap: CapturePoint) -> Self {
        Self {
            delay,
            tap,
            transits: BTreeMap::new(),
            sent: 0,
            free_at: [0; 2],
        }
    }

    pub(crate) fn send(&mut self, from: Side, packet: Packet, fate: Fate, now: Millis) {
        let start = self.free_at[from].max(now);
        self.free_at[from] = start + 1;
        let halves_to_tap = match (self.tap, from) {
            (CapturePoint::Middle, _) => 1,
            (CapturePoint::First, Side::First) | (CapturePoint::Second, Side::Second) => 0,
            _ => 2,
        };
        let reaches_tap = match fate {
            Fate::Delivered => true,
            Fate::LostAt(place) => place * 2.0 >= halves_to_tap as f64,
        };
        let Packet { pdu, payload } = packet;
        if reaches_tap {
            self.schedule(
                start + self.delay * halves_to_tap / 2,
                Transit::AtTap { from, payload },
            );
        }
        if let Fate::Delivered = fate {
            self.schedule(
                start + self.delay,
                Transit::AtReceiver {
                    to: from.peer(),
                    pdu,
                },
            );
        }
    }

    fn schedule(&mut self, time: Millis, transit: Transit) {
        self.sent += 1;
        self.transits.insert((time, self.sent), transit);
    }

    pub(crate) fn next_time(&self) -> Option<Millis> {
        self.transits.first_key_value().map(|(&(time, _), _)| time)
    }

    pub(crate) fn take_due(&mut self, now: Millis) -> Option<Transit> {
        self.transits
            .first_entry()
            .filter(|entry| entry.key().0 <= now)
            .map(|entry| entry.remove())
    }

    /// The circuit is cleared, and all that was on it is lost.
    pub(crate) fn cut(&mut self) {
        self.transits.clear();
    }
}
