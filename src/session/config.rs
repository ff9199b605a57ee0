//! What the tracker must be told, since no capture shows it.

use crate::capture::Span;
use crate::limits;
use crate::link::Names;
use crate::wire::{RipPorts, Selection};

/// No router's retransmit timer is shorter than this, so a closer packet was not resent by a timer.
pub(crate) const SHORTEST_TIMER: Span = Span::millis(500);
/// No link is taken to delay a packet for longer than this.
pub(crate) const LONGEST_DELAY: Span = Span::seconds(60);

/// The routers' timers (RFC 2091 section 6, RFC 1582 section 7).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timers {
    pub retransmit: Span,
    pub give_up: Span,
    /// The user has stated the give-up time, so it holds even for a sender that goes on resending.
    pub is_give_up_stated: bool,
    pub database: Span,
    pub hold_down: Span,
}

impl Timers {
    /// A sender that has been silent for this long has stopped resending. Timers are jittered, so it allows half as much again.
    pub(crate) fn silence(&self) -> Span {
        self.retransmit + Span(self.retransmit.0 / 2)
    }

    /// The longest that a plain router goes without an update. IPX sends every third of the database timer.
    pub(crate) fn between_updates(&self) -> Span {
        Span(self.database.0 / 5 * 2)
    }

    /// How long a change may take to be sent on all a router's links. Each may hold it back for 5 s (RFC 2453 section 3.10.1).
    pub(crate) fn propagation(&self) -> Span {
        self.retransmit * 2
    }

    /// How long a packet, its first few resends or their answer may well be on the way.
    pub(crate) fn in_flight(&self) -> Span {
        self.retransmit * 4
    }

    /// How long a response may still come: its sender resends it until it gives up, and the link may delay it.
    pub(crate) fn longest_absence(&self) -> Span {
        self.give_up.max(LONGEST_DELAY)
    }

    /// How long a receiver waits for the rest of an update's fragments (RFC 1582 section 7.3).
    pub(crate) fn reassembly(&self) -> Span {
        self.retransmit * 4
    }
}

impl Default for Timers {
    fn default() -> Self {
        let [retransmit, give_up, database, hold_down] = [5, 180, 180, 120].map(Span::seconds);
        Self {
            retransmit,
            give_up,
            is_give_up_stated: false,
            database,
            hold_down,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Config {
    pub timers: Timers,
    pub ports: RipPorts,
    pub max_sessions: usize,
    pub max_routes: usize,
    /// The tracker only keeps these for its readers. They change no session.
    pub names: Names,
    /// The destinations whose every change is an event.
    pub watch: Option<Selection>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            timers: Timers::default(),
            ports: RipPorts::default(),
            max_sessions: limits::SESSIONS,
            max_routes: limits::ROUTES,
            names: Names::default(),
            watch: None,
        }
    }
}
