//! A speaker: datagrams and time go in, and datagrams and the next deadline come out.
//!
//! Here is what both dialects do alike: requests, giving up, polling, and the circuit's state.

use std::collections::VecDeque;

use super::bird::{self, Bird};
use super::codec::{Codec, Refusal};
use super::database::{Database, Import};
use super::pdu::{Counter, Pdu, Route};
use super::procedures::{Core, Implementation, Procedures};
use super::rfc1582::Demand;
use super::rfc2091::{ResendStyle, Triggered};
use super::timer::{GaveUp, Millis, ResendLimit, Timer, Timers};
use crate::wire::{Dialect, Sequence};

/// RFC 1582 section 7.2.
const DEMAND_RESENDS: u32 = 10;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub implementation: Implementation,
    pub timers: Timers,
    pub import: Import,
    pub resend_style: ResendStyle,
    pub in_flight: usize,
}

/// A datagram to send.
pub(crate) struct Transmit {
    pub payload: Vec<u8>,
    /// What it says.
    pub pdu: Pdu,
    /// It goes to the group address, and not to the peer's.
    pub is_multicast: bool,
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
    pub codec: Codec,
    settings: Settings,
    procedures: Box<dyn Procedures>,
    circuit: Circuit,
    /// It has given up on its peer, and only polls.
    is_polling: bool,
}

impl Settings {
    /// As the RFCs advise.
    pub(crate) const SUGGESTED: Self = Self {
        implementation: Implementation::Rfc,
        timers: Timers::SUGGESTED,
        import: Import::All,
        resend_style: ResendStyle::Subset,
        in_flight: 1,
    };

    fn core(self, codec: &Codec, first: Sequence) -> Core {
        let Timers {
            retransmit,
            give_up,
            ..
        } = self.timers;
        let resends = match codec.dialect {
            Dialect::Demand => DEMAND_RESENDS,
            _ => (give_up / retransmit).saturating_sub(1) as u32,
        };
        let by_rfc = Core {
            database: Database::new(self.timers, self.import),
            counter: Counter(first),
            outbox: VecDeque::new(),
            routes_per_packet: codec.routes_per_packet(),
            timers: self.timers,
            resend_limit: ResendLimit::AtMost(resends),
            request: None,
        };
        match self.implementation {
            Implementation::Rfc => by_rfc,
            Implementation::Bird => Core {
                routes_per_packet: bird::ROUTES_PER_PACKET,
                timers: Timers {
                    retransmit: bird::RESEND_INTERVAL,
                    ..self.timers
                },
                resend_limit: ResendLimit::Unlimited,
                ..by_rfc
            },
        }
    }

    fn procedures(self, dialect: Dialect) -> Box<dyn Procedures> {
        match (self.implementation, dialect) {
            (Implementation::Bird, _) => Box::new(Bird::default()),
            (Implementation::Rfc, Dialect::Demand) => Box::new(Demand::default()),
            (Implementation::Rfc, _) => Box::new(Triggered::new(self.resend_style, self.in_flight)),
        }
    }
}

impl Speaker {
    /// It has no routes, and has sent nothing.
    pub(crate) fn new(settings: Settings, codec: Codec, first: Sequence) -> Self {
        Self {
            core: settings.core(&codec, first),
            procedures: settings.procedures(codec.dialect),
            codec,
            settings,
            circuit: Circuit::Up,
            is_polling: false,
        }
    }

    /// Asks for the peer's table, and starts to send these routes.
    pub(crate) fn power_on(&mut self, routes: &[Route], now: Millis) {
        for &(target, metric) in routes {
            self.core.database.set_local(target, Some(metric), now);
        }
        self.core.ask(now);
        self.send_table(now);
    }

    pub(crate) fn send_table(&mut self, now: Millis) {
        self.procedures.send_table(&mut self.core, now);
    }

    /// Gives what the datagram said, or why it was discarded.
    pub(crate) fn handle_datagram(&mut self, payload: &[u8], now: Millis) -> Result<Pdu, Refusal> {
        let pdu = self.codec.decode(payload)?;
        self.hear(pdu.clone(), now);
        Ok(pdu)
    }

    pub(crate) fn poll_transmit(&mut self, now: Millis) -> Option<Transmit> {
        let pdu = self.core.outbox.pop_front()?;
        Some(Transmit {
            payload: self.codec.encode(&pdu, now),
            is_multicast: self.procedures.multicasts(&pdu),
            pdu,
        })
    }

    fn hear(&mut self, pdu: Pdu, now: Millis) {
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

    /// BIRD has no circuit manager, and sees an outage only as loss.
    pub(crate) fn circuit_down(&mut self, now: Millis) {
        if self.circuit == Circuit::Up && self.settings.implementation == Implementation::Rfc {
            self.circuit = Circuit::Waiting(now + self.core.timers.over_subscription);
        }
    }

    pub(crate) fn circuit_up(&mut self, now: Millis) {
        let was_down = self.circuit == Circuit::Down;
        self.circuit = Circuit::Up;
        if was_down && !self.is_polling {
            self.procedures.resume(&mut self.core, now);
        }
    }

    /// Call it at the deadline, and after any datagram or route change.
    pub(crate) fn handle_timeout(&mut self, now: Millis) {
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
            self.core.outbox.push_back(Pdu::Request);
        }
        Ok(())
    }

    fn give_up(&mut self, now: Millis) {
        self.core.database.unlearn(|_| false, now);
        self.core.request = Some(Timer::every(self.core.timers.poll, now));
        self.procedures = self.settings.procedures(self.codec.dialect);
        self.is_polling = true;
    }

    fn poll(&mut self, now: Millis) {
        if let Some(timer) = self.core.request.as_mut().filter(|timer| timer.is_due(now)) {
            timer.due = now + self.core.timers.poll;
            self.core.outbox.push_back(Pdu::Request);
        }
    }

    /// The next deadline.
    pub(crate) fn poll_timeout(&self) -> Option<Millis> {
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
