//! What both dialects' speakers do alike: requests, giving up, polling, and the circuit's state.

use super::bird::{self, Bird};
use super::database::Database;
use super::pdu::{Counter, Pdu, Route};
use super::procedures::{Core, Implementation, Procedures};
use super::rfc1582::Demand;
use super::rfc2091::{ResendStyle, Triggered};
use super::timer::{
    GaveUp, Millis, OVER_SUBSCRIPTION_TIMER, POLL_INTERVAL, RETRANSMISSION_TIMER, ResendLimit,
    Timer,
};
use crate::wire::{Dialect, Sequence};

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub implementation: Implementation,
    pub dialect: Dialect,
    pub routes_per_packet: usize,
    pub resend_style: ResendStyle,
    pub in_flight: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Circuit {
    Up,
    /// Until the over-subscription timer runs out, it may only be waiting for a channel.
    Waiting(Millis),
    Down,
}

pub(crate) struct Speaker {
    pub core: Core,
    settings: Settings,
    procedures: Box<dyn Procedures>,
    circuit: Circuit,
    /// It has given up on its peer, and only polls.
    is_polling: bool,
}

impl Settings {
    fn request_interval(self) -> Millis {
        match self.implementation {
            Implementation::Rfc => RETRANSMISSION_TIMER,
            Implementation::Bird => bird::RESEND_INTERVAL,
        }
    }

    fn resend_limit(self) -> ResendLimit {
        match self.dialect {
            _ if self.implementation == Implementation::Bird => ResendLimit::Unlimited,
            // RFC 1582 section 7.2.
            Dialect::Demand => ResendLimit::AtMost(10),
            // RFC 2091 section 6.3: it gives up after 180 s.
            _ => ResendLimit::AtMost(35),
        }
    }

    fn procedures(self) -> Box<dyn Procedures> {
        match self.dialect {
            _ if self.implementation == Implementation::Bird => Box::new(Bird::default()),
            Dialect::Demand => Box::new(Demand::default()),
            _ => Box::new(Triggered::new(self.resend_style, self.in_flight)),
        }
    }
}

impl Speaker {
    pub(crate) fn power_on(
        settings: Settings,
        routes: &[Route],
        first: Sequence,
        now: Millis,
    ) -> Self {
        let mut database = Database::default();
        routes
            .iter()
            .for_each(|&(target, metric)| database.set_local(target, Some(metric), now));
        let core = Core {
            database,
            counter: Counter(first),
            outbox: Vec::new(),
            routes_per_packet: settings.routes_per_packet,
            request_interval: settings.request_interval(),
            resend_limit: settings.resend_limit(),
            request: None,
        };
        let mut router = Self {
            core,
            settings,
            procedures: settings.procedures(),
            circuit: Circuit::Up,
            is_polling: false,
        };
        router.core.ask(now);
        router.procedures.send_table(&mut router.core, now);
        router
    }

    pub(crate) fn receive(&mut self, pdu: Pdu, now: Millis) {
        // Any packet from a peer that was given up starts a complete exchange (RFC 2091 section 6.3, RFC 1582 section 2.7).
        if self.is_polling {
            self.is_polling = false;
            self.core.ask(now);
            self.procedures.send_table(&mut self.core, now);
        }
        match pdu {
            Pdu::Request => self.procedures.hear_request(&mut self.core, now),
            other => self.procedures.hear(other, &mut self.core, now),
        }
    }

    pub(crate) fn shut_down(&mut self) {
        self.procedures.shut_down(&mut self.core);
    }

    pub(crate) fn multicasts(&self, pdu: &Pdu) -> bool {
        self.procedures.multicasts(pdu)
    }

    /// BIRD has no circuit manager, and sees an outage only as loss.
    pub(crate) fn circuit_down(&mut self, now: Millis) {
        if self.circuit == Circuit::Up && self.settings.implementation == Implementation::Rfc {
            self.circuit = Circuit::Waiting(now + OVER_SUBSCRIPTION_TIMER);
        }
    }

    pub(crate) fn circuit_up(&mut self, now: Millis) {
        let was_down = self.circuit == Circuit::Down;
        self.circuit = Circuit::Up;
        if was_down && !self.is_polling {
            self.procedures.resume(&mut self.core, now);
        }
    }

    pub(crate) fn run(&mut self, now: Millis) {
        self.core.database.run_database_timer(now);
        match self.circuit {
            Circuit::Waiting(until) if until <= now => {
                self.circuit = Circuit::Down;
                self.core.database.start_aging(now);
            }
            // Retransmissions wait for the circuit (RFC 1582 section 7.2).
            Circuit::Waiting(_) | Circuit::Down => {}
            Circuit::Up if self.is_polling => self.poll(now),
            Circuit::Up => {
                let result = self
                    .repeat_request(now)
                    .and_then(|()| self.procedures.run(&mut self.core, now));
                if result.is_err() {
                    self.give_up(now);
                }
            }
        }
    }

    fn repeat_request(&mut self, now: Millis) -> Result<(), GaveUp> {
        if let Some(timer) = &mut self.core.request
            && timer.is_due(now)
        {
            timer.restart(self.core.resend_limit, now)?;
            self.core.outbox.push(Pdu::Request);
        }
        Ok(())
    }

    fn give_up(&mut self, now: Millis) {
        self.core.database.unlearn(|_| false, now);
        self.core.request = Some(Timer::every(POLL_INTERVAL, now));
        self.procedures = self.settings.procedures();
        self.is_polling = true;
    }

    fn poll(&mut self, now: Millis) {
        if let Some(timer) = self.core.request.as_mut().filter(|timer| timer.is_due(now)) {
            timer.due = now + POLL_INTERVAL;
            self.core.outbox.push(Pdu::Request);
        }
    }

    pub(crate) fn next_timer(&self) -> Option<Millis> {
        let timers = match self.circuit {
            Circuit::Up => [
                self.core.request.map(|timer| timer.due),
                self.procedures.next_timer(),
            ],
            Circuit::Waiting(until) => [Some(until), None],
            Circuit::Down => [None, None],
        };
        timers
            .into_iter()
            .chain([self.core.database.next_expiry()])
            .flatten()
            .min()
    }

    /// Whether it has nothing to send and waits for nothing.
    pub(crate) fn is_idle(&self) -> bool {
        self.core.request.is_none() && self.procedures.is_idle(&self.core)
    }
}
