//! How a run ended: what each router holds, beside what its peer last sent.

use std::collections::BTreeMap;

use super::pdu::{Mark, Pdu, Side, Target};
use crate::wire::{Metric, Sequence};

/// Reachable routes only.
pub(crate) type Table = BTreeMap<Target, Metric>;

/// The table of a peer that heard each of a router's responses once, in the order of sending.
#[derive(Default)]
pub(crate) struct LastSent {
    pub table: Table,
    sequence: Option<Sequence>,
}

pub(crate) struct Ending {
    /// What each router has learned from its peer, less the aging routes, which will expire.
    pub held: [Table; 2],
    pub last_sent: [Table; 2],
    /// Neither router has anything to send, or waits for anything.
    pub is_settled: bool,
}

/// A destination for which a router does not hold what its peer last sent.
pub(crate) struct WrongRoute {
    pub target: Target,
    pub held: Metric,
    pub sent: Metric,
}

impl LastSent {
    pub(crate) fn note(&mut self, pdu: &Pdu) {
        let Pdu::Response {
            sequence,
            mark,
            routes,
        } = pdu
        else {
            return;
        };
        let replaces_all = match *mark {
            Mark::Flush(flush) => flush,
            // Each RFC 1582 update is the whole table.
            Mark::Fragment(..) => self.sequence != Some(*sequence),
        };
        if replaces_all {
            self.table.clear();
        }
        self.sequence = Some(*sequence);
        for &(target, metric) in routes {
            if metric.is_reachable() {
                self.table.insert(target, metric);
            } else {
                self.table.remove(&target);
            }
        }
    }
}

impl Ending {
    /// The first of a router's wrong routes.
    pub(crate) fn wrong_route(&self, side: Side) -> Option<WrongRoute> {
        let held = &self.held[side];
        let sent = &self.last_sent[side.peer()];
        let metric =
            |table: &Table, target| table.get(&target).copied().unwrap_or(Metric::INFINITY);
        held.keys()
            .chain(sent.keys())
            .map(|&target| WrongRoute {
                target,
                held: metric(held, target),
                sent: metric(sent, target),
            })
            .find(|route| route.held != route.sent)
    }
}
