//! A speaker of RFC 1582.

use std::collections::{BTreeMap, BTreeSet};

use super::database::RouteNumber;
use super::pdu::{Mark, Pdu, Route};
use super::procedures::{Core, Procedures};
use super::timer::{GaveUp, Millis, Timer};
use crate::wire::Sequence;

struct Update {
    sequence: Sequence,
    fragments: Vec<Vec<Route>>,
    unacknowledged: BTreeSet<u8>,
    timer: Timer,
    /// The newest route change that it includes.
    as_of: RouteNumber,
}

struct Reassembly {
    sequence: Sequence,
    fragments: BTreeMap<u8, Vec<Route>>,
    discard_at: Millis,
}

#[derive(Default)]
pub(crate) struct Demand {
    update: Option<Update>,
    next_update_at: Option<Millis>,
    reassembly: Option<Reassembly>,
    /// The update that was applied last. A repeated fragment of it is only acknowledged.
    applied: Option<Sequence>,
}

impl Update {
    fn send_unacknowledged(&self, core: &mut Core) {
        core.outbox
            .extend(self.unacknowledged.iter().map(|&number| Pdu::Response {
                sequence: self.sequence,
                mark: Mark::Fragment(number, self.fragments.len() as u8),
                routes: self.fragments[usize::from(number) - 1].clone(),
            }));
    }

    fn send_all(&mut self, core: &mut Core, now: Millis) {
        self.unacknowledged = (1..=self.fragments.len() as u8).collect();
        self.timer = core.retransmission_timer(now);
        self.send_unacknowledged(core);
    }
}

impl Demand {
    fn is_outdated(&self, core: &Core) -> bool {
        self.update
            .as_ref()
            .is_some_and(|update| update.as_of < core.database.newest())
    }

    /// Section 2.8.
    fn reassemble(
        &mut self,
        sequence: Sequence,
        (number, count): (u8, u8),
        routes: Vec<Route>,
        core: &mut Core,
        now: Millis,
    ) {
        let reassembly = self
            .reassembly
            .take()
            .filter(|reassembly| reassembly.sequence == sequence);
        let mut reassembly = reassembly.unwrap_or(Reassembly {
            sequence,
            fragments: BTreeMap::new(),
            discard_at: now + core.timers.reassembly(),
        });
        reassembly.fragments.insert(number, routes);
        if reassembly.fragments.len() < count.into() {
            self.reassembly = Some(reassembly);
            return;
        }
        let table: BTreeMap<_, _> = reassembly.fragments.into_values().flatten().collect();
        core.database
            .unlearn(|target| table.contains_key(&target), now);
        table
            .into_iter()
            .for_each(|route| core.database.learn(route, now));
        self.applied = Some(sequence);
    }
}

impl Procedures for Demand {
    fn send_table(&mut self, core: &mut Core, now: Millis) {
        core.database.delete_held_down(now);
        let mut table: Vec<_> = core
            .database
            .changed_after(RouteNumber::default())
            .map(|(_, route)| route)
            .collect();
        table.sort_unstable();
        let mut fragments: Vec<_> = table
            .chunks(core.routes_per_packet)
            .map(<[Route]>::to_vec)
            .collect();
        // Section 2.7: a response is sent even if there are no routes.
        fragments.resize(fragments.len().max(1), Vec::new());
        let sequence = core.counter.take();
        let as_of = core.database.newest();
        let update = Update {
            sequence,
            fragments,
            unacknowledged: BTreeSet::new(),
            timer: core.retransmission_timer(now),
            as_of,
        };
        self.update.insert(update).send_all(core, now);
        self.next_update_at = None;
    }

    fn hear_request(&mut self, core: &mut Core, now: Millis) {
        // Section 2.8 has an update that is still in flight resent whole.
        let is_delivered = self
            .update
            .as_ref()
            .is_none_or(|update| update.unacknowledged.is_empty());
        let is_outdated =
            self.is_outdated(core) || is_delivered && core.database.has_ended_hold_down(now);
        match &mut self.update {
            Some(update) if !is_outdated => update.send_all(core, now),
            _ => self.send_table(core, now),
        }
    }

    fn hear(&mut self, pdu: Pdu, core: &mut Core, now: Millis) {
        match pdu {
            Pdu::Response {
                sequence,
                mark: Mark::Fragment(number, count),
                routes,
            } if (1..=count).contains(&number) => {
                core.outbox.push_back(Pdu::Ack {
                    sequence,
                    mark: Mark::Fragment(number, 0),
                });
                let was_requested = core.request.is_some();
                core.request = None;
                if was_requested || self.applied != Some(sequence) {
                    self.applied = None;
                    self.reassemble(sequence, (number, count), routes, core, now);
                }
            }
            // Section 2.5: an ack for an older update is ignored.
            Pdu::Ack {
                sequence,
                mark: Mark::Fragment(number, _),
            } => {
                if let Some(update) = self
                    .update
                    .as_mut()
                    .filter(|update| update.sequence == sequence)
                {
                    update.unacknowledged.remove(&number);
                }
            }
            _ => {}
        }
    }

    fn run(&mut self, core: &mut Core, now: Millis) -> Result<(), GaveUp> {
        if let Some(reassembly) = &self.reassembly
            && reassembly.discard_at <= now
        {
            self.reassembly = None;
            core.ask(now);
        }
        if self.is_outdated(core) {
            let due = *self
                .next_update_at
                .get_or_insert(now + core.timers.grouping);
            if due <= now {
                self.send_table(core, now);
            }
        }
        if let Some(update) = self
            .update
            .as_mut()
            .filter(|update| !update.unacknowledged.is_empty())
            && update.timer.is_due(now)
        {
            update.timer.restart(core.resend_limit, now)?;
            update.send_unacknowledged(core);
        }
        Ok(())
    }

    /// Section 7.1: routes that are still aging are reinstated, and otherwise asked for.
    fn resume(&mut self, core: &mut Core, now: Millis) {
        if core.database.is_aging() {
            core.database.make_permanent()
        } else {
            core.ask(now)
        }
        self.send_table(core, now);
    }

    fn next_timer(&self) -> Option<Millis> {
        let retransmission = self
            .update
            .as_ref()
            .filter(|update| !update.unacknowledged.is_empty())
            .map(|update| update.timer.due);
        [
            retransmission,
            self.next_update_at,
            self.reassembly
                .as_ref()
                .map(|reassembly| reassembly.discard_at),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    fn is_idle(&self, core: &Core) -> bool {
        self.next_timer().is_none() && !self.is_outdated(core)
    }
}
