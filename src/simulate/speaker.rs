//! What a router asks of each dialect's implementation, and the state that they share.

use super::database::Database;
use super::pdu::{Counter, Pdu};
use super::timer::{GaveUp, Millis, ResendLimit, Timer};

/// The state of a router that does not depend on its dialect.
pub(crate) struct Core {
    pub database: Database,
    pub counter: Counter,
    pub outbox: Vec<Pdu>,
    pub routes_per_packet: usize,
    pub resend_limit: ResendLimit,
    /// Runs while a request is unanswered.
    pub request: Option<Timer>,
}

/// The part of a router that differs between the dialects.
pub(crate) trait Speaker {
    /// Starts to tell the peer everything.
    fn send_table(&mut self, core: &mut Core, now: Millis);
    fn hear_request(&mut self, core: &mut Core, now: Millis);
    /// Takes a response or an ack.
    fn hear(&mut self, pdu: Pdu, core: &mut Core, now: Millis);
    /// Runs its timers, and sends what there is to send.
    fn run(&mut self, core: &mut Core, now: Millis) -> Result<(), GaveUp>;
    /// After a circuit that was down for longer than the over-subscription timer.
    fn resume(&mut self, core: &mut Core, now: Millis);
    fn next_timer(&self) -> Option<Millis>;
    fn is_idle(&self, core: &Core) -> bool;
}

impl Core {
    pub(crate) fn ask(&mut self, now: Millis) {
        self.request = Some(Timer::start(now));
        self.outbox.push(Pdu::Request);
    }
}
