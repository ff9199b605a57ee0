//! The link between the routers, with a tap somewhere along it. It loses and delays, and never reorders.

use std::collections::BTreeMap;

use super::pdu::Pdu;
use super::timer::Millis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CapturePoint {
    /// On the first router, so that its peer's losses are not seen.
    First,
    Middle,
    Second,
}

pub(crate) struct Transit {
    pub from: usize,
    /// `None` for a packet that its receiver cannot read.
    pub pdu: Option<Pdu>,
    pub payload: Vec<u8>,
    pub is_at_tap: bool,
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

    /// `lost_at` is how far along the line the packet is lost, from 0 to 1.
    pub(crate) fn send(
        &mut self,
        from: usize,
        pdu: Option<Pdu>,
        payload: Vec<u8>,
        lost_at: Option<f64>,
        now: Millis,
    ) {
        let start = self.free_at[from].max(now);
        self.free_at[from] = start + 1;
        let halves_to_tap = match (self.tap, from) {
            (CapturePoint::Middle, _) => 1,
            (CapturePoint::First, 0) | (CapturePoint::Second, 1) => 0,
            _ => 2,
        };
        if lost_at.is_none_or(|place| place * 2.0 >= halves_to_tap as f64) {
            self.schedule(
                start + self.delay * halves_to_tap / 2,
                Transit {
                    from,
                    pdu: None,
                    payload,
                    is_at_tap: true,
                },
            );
        }
        if lost_at.is_none() {
            self.schedule(
                start + self.delay,
                Transit {
                    from,
                    pdu,
                    payload: Vec::new(),
                    is_at_tap: false,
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
