//! The link between the routers, with a tap somewhere along it.

use std::collections::{BTreeMap, VecDeque};

use super::side::Side;
use crate::speaker::{Millis, SECOND};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CapturePoint {
    /// On the first router, so that its peer's losses are not seen.
    First,
    Middle,
    Second,
}

/// What the line does to packets besides losing them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Impairments {
    /// The most that is added to a packet's delay. Later packets queue behind it.
    pub jitter: Millis,
    /// The share of packets that are held back while later ones pass.
    pub reorder: f64,
    /// The longest that they are held.
    pub reorder_delay: Millis,
    /// The share of packets that arrive twice.
    pub duplicate: f64,
}

/// A packet as a capture shows it.
#[derive(Clone)]
pub(crate) struct Datagram {
    pub from: Side,
    pub is_multicast: bool,
    /// The number of packets that its sender sent before it.
    pub serial: u64,
    pub payload: Vec<u8>,
}

/// What one copy of a packet takes beyond the line's delay.
#[derive(Clone, Copy, Default)]
pub(crate) struct Lateness {
    jitter: Millis,
    held_back: Millis,
}

/// What the line does to one packet.
#[derive(Clone, Copy)]
pub(crate) enum Fate {
    Delivered(Lateness),
    DeliveredTwice([Lateness; 2]),
    /// This far along the line, from 0 to 1.
    LostAt(f64),
}

/// When a capture at the sender sees a packet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stamping {
    /// As the line takes it, which may be after the router has heard something else.
    AtLine,
    /// As the router sends it.
    AtHost,
}

/// A packet reaching a place on the line.
pub(crate) enum Transit {
    AtTap(Datagram),
    AtReceiver { to: Side, payload: Vec<u8> },
}

pub(crate) struct Line {
    delay: Millis,
    tap: CapturePoint,
    stamping: Stamping,
    /// By time, and then in order of sending.
    transits: BTreeMap<(Millis, u64), Transit>,
    sent: u64,
    /// Packets just sent from the host that has the capture. They come before all else that is due.
    departures: VecDeque<(Millis, Datagram)>,
    /// Each direction takes one packet a millisecond.
    free_at: [Millis; 2],
    /// In each direction, only a packet that was held back arrives out of turn.
    latest_arrival: [Millis; 2],
}

impl CapturePoint {
    pub(crate) fn at(side: Side) -> Self {
        match side {
            Side::First => Self::First,
            Side::Second => Self::Second,
        }
    }
}

impl Fate {
    /// The packet arrives this much after its turn, while later ones pass.
    pub(crate) fn held_back(held_back: Millis) -> Self {
        Self::Delivered(Lateness {
            jitter: 0,
            held_back,
        })
    }
}

impl Impairments {
    pub(crate) const NONE: Self = Self {
        jitter: 0,
        reorder: 0.0,
        reorder_delay: 3 * SECOND,
        duplicate: 0.0,
    };

    /// Whether each packet that arrives does so once, and in turn.
    pub(crate) fn is_orderly(&self) -> bool {
        self.reorder == 0.0 && self.duplicate == 0.0
    }

    pub(crate) fn is_none(&self) -> bool {
        self.is_orderly() && self.jitter == 0
    }

    /// The fate of a packet that is not lost.
    pub(crate) fn draw(&self, rng: &mut fastrand::Rng) -> Fate {
        // Drawing a number here would change all that follows from the seed.
        if self.is_none() {
            return Fate::Delivered(Lateness::default());
        }
        let first = self.draw_lateness(rng);
        let is_duplicated = rng.f64() < self.duplicate;
        if is_duplicated {
            Fate::DeliveredTwice([first, self.draw_lateness(rng)])
        } else {
            Fate::Delivered(first)
        }
    }

    fn draw_lateness(&self, rng: &mut fastrand::Rng) -> Lateness {
        let is_held_back = rng.f64() < self.reorder;
        Lateness {
            jitter: rng.u64(..=self.jitter),
            held_back: if is_held_back {
                rng.u64(..=self.reorder_delay)
            } else {
                0
            },
        }
    }
}

impl Line {
    pub(crate) fn new(delay: Millis, tap: CapturePoint, stamping: Stamping) -> Self {
        Self {
            delay,
            tap,
            stamping,
            transits: BTreeMap::new(),
            sent: 0,
            departures: VecDeque::new(),
            free_at: [0; 2],
            latest_arrival: [0; 2],
        }
    }

    pub(crate) fn round_trip(&self) -> Millis {
        2 * self.delay
    }

    pub(crate) fn send(&mut self, datagram: Datagram, fate: Fate, now: Millis) {
        let from = datagram.from;
        let start = self.free_at[from].max(now);
        self.free_at[from] = start + 1;
        if self.tap == CapturePoint::at(from) {
            match self.stamping {
                Stamping::AtHost => self.departures.push_back((now, datagram.clone())),
                Stamping::AtLine => self.schedule(start, Transit::AtTap(datagram.clone())),
            }
        }
        match fate {
            Fate::Delivered(lateness) => self.deliver(datagram, start, lateness),
            Fate::DeliveredTwice([first, second]) => {
                self.deliver(datagram.clone(), start, first);
                self.deliver(datagram, start, second);
            }
            Fate::LostAt(place) if place >= 0.5 && self.tap == CapturePoint::Middle => {
                let arrival = self.latest_arrival[from].max(start + self.delay);
                self.schedule(start.midpoint(arrival), Transit::AtTap(datagram));
            }
            Fate::LostAt(_) => {}
        }
    }

    fn deliver(&mut self, datagram: Datagram, start: Millis, lateness: Lateness) {
        let from = datagram.from;
        let to = from.peer();
        let in_turn = self.latest_arrival[from].max(start + self.delay + lateness.jitter);
        self.latest_arrival[from] = in_turn;
        let arrival = in_turn + lateness.held_back;
        let payload = datagram.payload.clone();
        if self.tap == CapturePoint::Middle {
            self.schedule(start.midpoint(arrival), Transit::AtTap(datagram));
        } else if self.tap == CapturePoint::at(to) {
            self.schedule(arrival, Transit::AtTap(datagram));
        }
        self.schedule(arrival, Transit::AtReceiver { to, payload });
    }

    fn schedule(&mut self, time: Millis, transit: Transit) {
        self.sent += 1;
        self.transits.insert((time, self.sent), transit);
    }

    pub(crate) fn next_time(&self) -> Option<Millis> {
        let departure = self.departures.front().map(|&(time, _)| time);
        departure.or(self.transits.first_key_value().map(|(&(time, _), _)| time))
    }

    pub(crate) fn take_due(&mut self, now: Millis) -> Option<Transit> {
        if let Some((_, datagram)) = self.departures.pop_front() {
            return Some(Transit::AtTap(datagram));
        }
        self.transits
            .first_entry()
            .filter(|entry| entry.key().0 <= now)
            .map(|entry| entry.remove())
    }

    /// The circuit is cleared, and all that was on it is lost.
    pub(crate) fn cut(&mut self) {
        self.transits.clear();
        self.latest_arrival = [0; 2];
    }
}
