//! A speaker of RFC 2091 that behaves as BIRD 2.0.8 and later do.
//!
//! It differs from the RFC's speaker in ways that matter on a bad link. Every resend has a new
//! number, and only an ack of the latest number counts, so a round trip above 1 s stops it for good.

use std::collections::VecDeque;

use super::database::RouteNumber;
use super::pdu::{Mark, Pdu};
use super::procedures::{Core, Procedures};
use super::target::Target;
use super::timer::{GaveUp, Millis, SECOND};
use crate::wire::Sequence;

/// For requests and responses alike.
pub(crate) const RESEND_INTERVAL: Millis = SECOND;
pub(crate) const ROUTES_PER_PACKET: usize = 24;
/// From a route change to its update.
const UPDATE_DELAY: Millis = 100;
/// The least time from the start of one update of changes to the next.
const UPDATE_SPACING: Millis = 5 * SECOND;

/// The whole table or a set of changes, sent one packet at a time.
struct Update {
    /// Those that are not yet acknowledged. The packet in flight has the first of them.
    targets: VecDeque<Target>,
    /// Whether the packet in flight is a flush.
    flush: bool,
    /// The only number whose ack counts.
    sequence: Sequence,
    resend_at: Millis,
}

#[derive(Default)]
pub(crate) struct Bird {
    update: Option<Update>,
    /// The newest route change that an update has been started for.
    announced: RouteNumber,
    next_update_at: Option<Millis>,
    no_update_before: Millis,
    /// Its latest update answered a request, and so was unicast. Acks go the same way.
    is_unicasting: bool,
}

impl Bird {
    /// Sends the first packet's worth of `targets` under a new number, with their present metrics.
    fn send(&mut self, targets: VecDeque<Target>, mark: Mark, core: &mut Core, now: Millis) {
        let sequence = core.counter.take();
        let routes = targets
            .iter()
            .take(core.routes_per_packet)
            .map(|&target| (target, core.database.advertised(target)))
            .collect();
        core.outbox.push_back(Pdu::Response {
            sequence,
            mark,
            routes,
        });
        self.update = Some(Update {
            targets,
            flush: mark == Mark::Flush(true),
            sequence,
            resend_at: now + RESEND_INTERVAL,
        });
    }

    /// The flush has the table's first routes.
    fn flush(&mut self, core: &mut Core, now: Millis) {
        core.database.delete_held_down(now);
        let targets = changed_after(RouteNumber::default(), core);
        self.send(targets, Mark::Flush(true), core, now);
    }

    fn hear_ack(&mut self, sequence: Sequence, core: &mut Core, now: Millis) {
        let acknowledged = self.update.take_if(|update| update.sequence == sequence);
        let Some(Update { mut targets, .. }) = acknowledged else {
            return;
        };
        targets.drain(..targets.len().min(core.routes_per_packet));
        if !targets.is_empty() {
            self.send(targets, Mark::Flush(false), core, now);
        }
    }

    fn has_changes(&self, core: &Core) -> bool {
        core.database.changed_after(self.announced).next().is_some()
    }

    fn send_changes(&mut self, core: &mut Core, now: Millis) {
        let targets = changed_after(self.announced, core);
        self.announced = core.database.newest();
        self.no_update_before = now + UPDATE_SPACING;
        self.is_unicasting = false;
        self.send(targets, Mark::Flush(false), core, now);
    }
}

/// In the table's order, not in the order of their changes.
fn changed_after(number: RouteNumber, core: &Core) -> VecDeque<Target> {
    let changes = core.database.changed_after(number);
    let mut targets: Vec<_> = changes.map(|(_, (target, _))| target).collect();
    targets.sort_unstable();
    targets.into()
}

impl Procedures for Bird {
    fn send_table(&mut self, core: &mut Core, now: Millis) {
        self.announced = core.database.newest();
        self.flush(core, now);
    }

    /// A request is ignored while any update is being sent.
    fn hear_request(&mut self, core: &mut Core, now: Millis) {
        if self.update.is_none() {
            self.is_unicasting = true;
            self.flush(core, now);
        }
    }

    fn hear(&mut self, pdu: Pdu, core: &mut Core, now: Millis) {
        match pdu {
            Pdu::Response {
                sequence,
                mark,
                routes,
            } => core.apply_update(sequence, mark, routes, now),
            Pdu::Ack { sequence, .. } => self.hear_ack(sequence, core, now),
            Pdu::Request => {}
        }
    }

    fn run(&mut self, core: &mut Core, now: Millis) -> Result<(), GaveUp> {
        let overdue = self.update.take_if(|update| update.resend_at <= now);
        if let Some(update) = overdue {
            self.send(update.targets, Mark::Flush(update.flush), core, now);
        }
        if self.update.is_some() || !self.has_changes(core) {
            self.next_update_at = None;
            return Ok(());
        }
        let soonest = self.no_update_before.max(now + UPDATE_DELAY);
        let due = *self.next_update_at.get_or_insert(soonest);
        if due <= now {
            self.next_update_at = None;
            self.send_changes(core, now);
        }
        Ok(())
    }

    /// Never called: BIRD is not told of the circuit's state.
    fn resume(&mut self, _: &mut Core, _: Millis) {}

    /// One empty flush, with no wait for its ack.
    fn shut_down(&mut self, core: &mut Core) {
        self.is_unicasting = false;
        let sequence = core.counter.take();
        core.outbox.push_back(Pdu::Response {
            sequence,
            mark: Mark::Flush(true),
            routes: Vec::new(),
        });
    }

    fn multicasts(&self, pdu: &Pdu) -> bool {
        *pdu == Pdu::Request || !self.is_unicasting
    }

    fn next_timer(&self) -> Option<Millis> {
        self.update
            .as_ref()
            .map(|update| update.resend_at)
            .or(self.next_update_at)
    }

    fn is_idle(&self, core: &Core) -> bool {
        self.update.is_none() && !self.has_changes(core)
    }
}
