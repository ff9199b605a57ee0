//! What a router asks of each dialect's implementation, and the state that they share.

use std::collections::VecDeque;

use super::database::Database;
use super::pdu::{Counter, Mark, Pdu, Route};
use super::timer::{GaveUp, Millis, ResendLimit, Timer, Timers};
use crate::wire::Sequence;

/// Whose behaviour the speakers have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Implementation {
    Rfc,
    /// Only RFC 2091 over IP.
    Bird,
}

/// The state of a router that does not depend on its dialect.
pub(crate) struct Core {
    pub database: Database,
    pub counter: Counter,
    pub outbox: VecDeque<Pdu>,
    pub routes_per_packet: usize,
    pub timers: Timers,
    pub resend_limit: ResendLimit,
    /// Runs while a request is unanswered.
    pub request: Option<Timer>,
}

/// The part of a router that differs between the dialects.
pub(crate) trait Procedures {
    /// Starts to tell the peer everything.
    fn send_table(&mut self, core: &mut Core, now: Millis);
    fn hear_request(&mut self, core: &mut Core, now: Millis);
    /// Takes a response or an ack.
    fn hear(&mut self, pdu: Pdu, core: &mut Core, now: Millis);
    /// Runs its timers, and sends what there is to send.
    fn run(&mut self, core: &mut Core, now: Millis) -> Result<(), GaveUp>;
    /// After a circuit that was down for longer than the over-subscription timer.
    fn resume(&mut self, core: &mut Core, now: Millis);
    /// Says what it says, if anything, at an orderly shutdown.
    fn shut_down(&mut self, _: &mut Core) {}
    /// Whether this packet, which it has just put in the outbox, goes to the group address.
    fn multicasts(&self, _: &Pdu) -> bool {
        false
    }
    fn next_timer(&self) -> Option<Millis>;
    fn is_idle(&self, core: &Core) -> bool;
}

impl Core {
    /// Acknowledges and applies an RFC 2091 response. Nothing checks its number, so an old one counts too.
    pub(crate) fn apply_update(
        &mut self,
        sequence: Sequence,
        mark: Mark,
        routes: Vec<Route>,
        now: Millis,
    ) {
        self.outbox.push_back(Pdu::Ack { sequence, mark });
        if mark == Mark::Flush(true) {
            self.request = None;
            self.database.start_aging(now);
        }
        for route in routes {
            self.database.learn(route, now);
        }
    }

    pub(crate) fn retransmission_timer(&self, now: Millis) -> Timer {
        Timer::every(self.timers.retransmit, now)
    }

    pub(crate) fn ask(&mut self, now: Millis) {
        self.request = Some(self.retransmission_timer(now));
        self.outbox.push_back(Pdu::Request);
    }
}
