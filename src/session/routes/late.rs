//! The responses that arrived after a later one, and the routes in which they leave `said` and `held` different.

use std::collections::BTreeMap;

use super::said::LastWord;
use super::table::Table;
use crate::capture::FrameId;
use crate::session::{DestinationId, Harm, LateResponse, Newest, OutdatedRoute, Sending};
use crate::wire::Attributes;

/// This many late responses are kept before those whose routes have been corrected are forgotten.
const FEWEST_TO_PRUNE: usize = 64;

#[derive(Clone, Default)]
pub(crate) struct LateResponses {
    newest: Option<Newest>,
    /// By the frame of its arrival, each late response that may be the cause of a wrong route.
    harms: BTreeMap<FrameId, Harm>,
    /// The latest late flush or RFC 1582 fragment. Either can spoil routes that it does not have.
    table_start: Option<FrameId>,
    /// A response that follows all the others has arrived since `table_start`.
    has_gone_on: bool,
    /// The receiver got a response that the capture missed. It may have set right all that came before this frame.
    missed_before: FrameId,
    /// How many of `harms` were left when the corrected ones were last forgotten.
    standing: usize,
}

fn outdated(destination: DestinationId, held: Attributes, word: LastWord) -> OutdatedRoute {
    OutdatedRoute {
        destination,
        sent: held.metric(),
        newer: word.attributes.metric(),
        changed_in: word.frame,
    }
}

impl LateResponses {
    /// Takes each response that arrives, once its position is sure. It has the stamp of its arrival.
    pub(crate) fn on_received(&mut self, arrived: &Sending, table: &Table) {
        match self.newest {
            Some(newest) if arrived.position < newest.position => {
                self.on_late(arrived, newest, table)
            }
            Some(newest) if arrived.position == newest.position => {}
            _ => {
                self.newest = Some(arrived.as_newest(arrived.position));
                self.has_gone_on = true;
            }
        }
    }

    pub(crate) fn on_missed_response(&mut self, now: FrameId) {
        self.missed_before = now;
    }

    /// Whether the sender has gone on counting since its latest late flush.
    pub(crate) fn has_gone_on(&self) -> bool {
        self.has_gone_on
    }

    /// Each route that the receiver holds otherwise than the sender last advertised it, grouped by the late response to blame.
    pub(crate) fn wrong_routes(&self, table: &Table) -> Vec<Harm> {
        let mut harms = BTreeMap::new();
        if self.harms.is_empty() {
            return Vec::new();
        }
        for row in table.rows() {
            let held = table.lasting(row);
            let word = table.last_word(row).filter(|word| self.has_arrived(word));
            let Some(word) = word.filter(|word| table.as_usable(word.attributes) != held) else {
                continue;
            };
            if let Some(cause) = self.cause(row.held.frame, held == Attributes::UNREACHABLE) {
                let harm = harms
                    .entry(cause.at.frame)
                    .or_insert_with(|| Harm::new(cause, Vec::new()));
                harm.routes.push(outdated(row.destination, held, word));
            }
        }
        for harm in harms.values_mut() {
            harm.routes.sort_by_key(|route| route.destination);
        }
        harms.into_values().collect()
    }

    /// Whether there are enough late responses to justify [`LateResponses::take_set_right`], which visits every route.
    pub(crate) fn are_many(&self, table: &Table) -> bool {
        self.harms.len() > FEWEST_TO_PRUNE.max(table.len() / 16) + 2 * self.standing
    }

    /// Forgets the late responses whose harm later ones have set right, and returns them.
    pub(crate) fn take_set_right(
        &mut self,
        table: &Table,
        kept: impl IntoIterator<Item = FrameId>,
    ) -> Vec<Harm> {
        let wrong = self.wrong_routes(table);
        let causes = wrong.iter().map(|harm| harm.cause.at.frame);
        let standing = causes
            .chain(kept)
            .filter_map(|frame| self.harms.remove_entry(&frame))
            .collect();
        let set_right = std::mem::replace(&mut self.harms, standing);
        self.standing = self.harms.len();
        set_right.into_values().collect()
    }

    /// A late flush or fragment can still do harm until the sender's next response has arrived.
    pub(crate) fn latest_table_start(&self) -> Option<FrameId> {
        self.table_start
    }

    fn on_late(&mut self, late: &Sending, newest: Newest, table: &Table) {
        let frame = late.stamp.frame;
        let undoes = |destination, attributes| {
            let word = table.last_word(table.row(destination)?)?;
            let is_undone = word.position > late.position
                && self.has_arrived(&word)
                && word.attributes != attributes;
            is_undone.then(|| outdated(destination, attributes, word))
        };
        // A fragment by itself changes no route.
        let routes = late
            .content
            .routes
            .iter()
            .filter(|_| late.fragment.is_none());
        let undone: Vec<_> = routes
            .filter_map(|route| undoes(route.destination, route.attributes))
            .collect();
        if late.starts_table() {
            self.table_start = Some(frame);
            self.has_gone_on = false;
        } else if undone.is_empty() {
            return;
        }
        let cause = LateResponse {
            at: late.stamp,
            sequence: late.sequence,
            flush: late.flush,
            fragment: late.fragment,
            newer: newest.sequence,
            newer_frame: newest.frame,
            is_stale_resend: late.is_stale_resend,
        };
        self.harms.insert(frame, Harm::new(cause, undone));
    }

    /// With a capture at each end, the sender's latest advertisement may be lost or still on its way.
    fn has_arrived(&self, word: &LastWord) -> bool {
        self.newest
            .is_some_and(|newest| word.position <= newest.position)
    }

    /// The late response that is to blame for a wrong route, which the receiver last heard of in this frame.
    fn cause(&self, heard_in: FrameId, is_lost: bool) -> Option<LateResponse> {
        let late_in = |frame| Some(self.harms.get(&frame)?.cause);
        let cause = match self.table_start.and_then(late_in) {
            // A late fragment replaces the table, or makes the receiver drop the fragments of the newest update.
            Some(start) if start.fragment.is_some() => Some(start).filter(|_| !self.has_gone_on),
            // A late flush ages a route, or passes for the answer to a receiver that has restarted.
            Some(flush) if is_lost && heard_in < flush.at.frame => Some(flush),
            _ => late_in(heard_in),
        };
        cause.filter(|cause| cause.at.frame >= self.missed_before)
    }
}
