//! How a run ended: what each router holds, beside what its peer last sent.

use std::collections::BTreeMap;

use super::line::Fate;
use super::side::Side;
use crate::speaker::{Mark, Pdu, Target};
use crate::wire::{Metric, Sequence};

/// Reachable routes only.
pub(crate) type Table = BTreeMap<Target, Metric>;

/// The table of a peer that heard each of a router's responses once, in the order of sending.
#[derive(Default)]
pub(crate) struct LastSent {
    pub table: Table,
    sequence: Option<Sequence>,
}

/// Watches for an ack from before a restart that has the number of a response lost since.
///
/// RFC 2091 cannot tell the two apart, so the sender does not resend. The receiver never sees that
/// response, and nor does a capture made there.
#[derive(Default)]
pub(crate) struct AckWatch {
    /// For each number used since power-on, whether the line let any sending of it through.
    got_through: BTreeMap<Sequence, bool>,
    pub has_seen_false_ack: bool,
}

impl AckWatch {
    pub(crate) fn note_sent(&mut self, pdu: &Pdu, fate: Fate) {
        if let Pdu::Response { sequence, .. } = *pdu {
            *self.got_through.entry(sequence).or_default() |= !matches!(fate, Fate::LostAt(_));
        }
    }

    /// Gives the packet's number if it is such an ack.
    pub(crate) fn note_heard(&mut self, pdu: &Pdu) -> Option<Sequence> {
        let Pdu::Ack { sequence, .. } = *pdu else {
            return None;
        };
        let is_false = self.got_through.get(&sequence) == Some(&false);
        self.has_seen_false_ack |= is_false;
        is_false.then_some(sequence)
    }
}

pub(crate) struct Ending {
    /// What each router has learned from its peer, less the aging routes, which will expire.
    pub held: [Table; 2],
    pub last_sent: [Table; 2],
    /// Neither router has anything to send, or waits for anything.
    pub is_settled: bool,
    /// For each router, as [`AckWatch`] describes.
    pub heard_false_ack: [bool; 2],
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
        self.wrong_routes(side).next()
    }

    /// A destination that is in both tables comes twice.
    pub(crate) fn wrong_routes(&self, side: Side) -> impl Iterator<Item = WrongRoute> {
        let held = &self.held[side];
        let sent = &self.last_sent[side.peer()];
        let metric =
            |table: &Table, target| table.get(&target).copied().unwrap_or(Metric::INFINITY);
        held.keys()
            .chain(sent.keys())
            .map(move |&target| WrongRoute {
                target,
                held: metric(held, target),
                sent: metric(sent, target),
            })
            .filter(|route| route.held != route.sent)
    }
}
