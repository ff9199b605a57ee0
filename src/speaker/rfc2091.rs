//! A speaker of RFC 2091.

use super::database::RouteNumber;
use super::pdu::{Mark, Pdu, Route};
use super::procedures::{Core, Procedures};
use super::timer::{GaveUp, Millis, Timer};
use crate::wire::Sequence;

/// RFC 2091 section 3.5 and appendix A.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResendStyle {
    /// The same packet again, which is safe only with one in flight.
    Same,
    /// The same number, less the routes that have changed.
    Subset,
    /// Everything from the lost packet on, under new numbers.
    Renumber,
}

struct Unacknowledged {
    sequence: Sequence,
    flush: bool,
    routes: Vec<(RouteNumber, Route)>,
    /// Where the cursor stood before this packet.
    after: RouteNumber,
    timer: Timer,
}

pub(crate) struct Triggered {
    style: ResendStyle,
    window: usize,
    /// The newest route that has been sent.
    cursor: RouteNumber,
    /// Oldest first.
    unacknowledged: Vec<Unacknowledged>,
}

impl Unacknowledged {
    fn pdu(&self) -> Pdu {
        let routes = self.routes.iter().map(|&(_, route)| route).collect();
        Pdu::Response {
            sequence: self.sequence,
            mark: Mark::Flush(self.flush),
            routes,
        }
    }
}

impl Triggered {
    pub(crate) fn new(style: ResendStyle, in_flight: usize) -> Self {
        let window = if style == ResendStyle::Same {
            1
        } else {
            in_flight
        };
        Self {
            style,
            window,
            cursor: RouteNumber::default(),
            unacknowledged: Vec::new(),
        }
    }

    fn send_flush(&mut self, timer: Timer, core: &mut Core) {
        let flush = Unacknowledged {
            sequence: core.counter.take(),
            flush: true,
            routes: Vec::new(),
            after: self.cursor,
            timer,
        };
        self.send(flush, core);
    }

    fn send(&mut self, response: Unacknowledged, core: &mut Core) {
        if let Some(&(newest, _)) = response.routes.last() {
            self.cursor = newest;
        }
        core.outbox.push_back(response.pdu());
        self.unacknowledged.push(response);
    }

    fn is_flushing(&self) -> bool {
        self.unacknowledged
            .first()
            .is_some_and(|response| response.flush)
    }

    /// Section 4.2: nothing follows a flush until its ack.
    fn fill_window(&mut self, timer: Timer, core: &mut Core) {
        while self.unacknowledged.len() < self.window && !self.is_flushing() {
            let routes: Vec<_> = core
                .database
                .changed_after(self.cursor)
                .take(core.routes_per_packet)
                .collect();
            if routes.is_empty() {
                return;
            }
            let response = Unacknowledged {
                sequence: core.counter.take(),
                flush: false,
                routes,
                after: self.cursor,
                timer,
            };
            self.send(response, core);
        }
    }

    fn resend_in_place(&mut self, core: &mut Core, now: Millis) -> Result<(), GaveUp> {
        for response in &mut self.unacknowledged {
            if response.timer.is_due(now) {
                response.timer.restart(core.resend_limit, now)?;
                response.routes.retain(|&(number, _)| {
                    self.style == ResendStyle::Same || core.database.is_current(number)
                });
                if response.flush || !response.routes.is_empty() {
                    core.outbox.push_back(response.pdu());
                }
            }
        }
        self.unacknowledged
            .retain(|response| response.flush || !response.routes.is_empty());
        Ok(())
    }

    fn resend_renumbered(&mut self, core: &mut Core, now: Millis) -> Result<(), GaveUp> {
        if let Some(oldest) = self.unacknowledged.first_mut()
            && oldest.timer.is_due(now)
        {
            oldest.timer.restart(core.resend_limit, now)?;
            let flush = oldest.flush;
            let timer = oldest.timer;
            self.cursor = oldest.after;
            self.unacknowledged.clear();
            if flush {
                self.send_flush(timer, core)
            } else {
                self.fill_window(timer, core)
            }
        }
        Ok(())
    }
}

impl Procedures for Triggered {
    fn send_table(&mut self, core: &mut Core, now: Millis) {
        self.unacknowledged.clear();
        self.cursor = RouteNumber::default();
        core.database.delete_held_down(now);
        self.send_flush(core.retransmission_timer(now), core);
    }

    /// A flush that is in flight will answer it.
    fn hear_request(&mut self, core: &mut Core, now: Millis) {
        if !self.is_flushing() {
            self.send_table(core, now);
        }
    }

    fn hear(&mut self, pdu: Pdu, core: &mut Core, now: Millis) {
        match pdu {
            Pdu::Response {
                sequence,
                mark,
                routes,
            } => core.apply_update(sequence, mark, routes, now),
            Pdu::Ack { sequence, .. } => self
                .unacknowledged
                .retain(|response| response.sequence != sequence),
            Pdu::Request => {}
        }
    }

    fn run(&mut self, core: &mut Core, now: Millis) -> Result<(), GaveUp> {
        match self.style {
            ResendStyle::Same | ResendStyle::Subset => self.resend_in_place(core, now)?,
            ResendStyle::Renumber => self.resend_renumbered(core, now)?,
        }
        self.fill_window(core.retransmission_timer(now), core);
        Ok(())
    }

    /// Sections 4.1 and 4.2: a request and a flush follow circuit up.
    fn resume(&mut self, core: &mut Core, now: Millis) {
        core.ask(now);
        self.send_table(core, now);
    }

    fn next_timer(&self) -> Option<Millis> {
        let running = if self.style == ResendStyle::Renumber {
            1
        } else {
            usize::MAX
        };
        self.unacknowledged
            .iter()
            .take(running)
            .map(|response| response.timer.due)
            .min()
    }

    fn is_idle(&self, core: &Core) -> bool {
        self.unacknowledged.is_empty() && core.database.changed_after(self.cursor).next().is_none()
    }
}
