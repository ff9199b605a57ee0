//! When to audit again. An audit copies all that the tracker holds, so audits are rationed.

use crate::capture::{Span, Timestamp};

/// An audit follows a packet this soon.
const SHORTEST_STEP: Span = Span::seconds(1);
/// In a silence, each step is this fraction of the silence so far.
const STEPS_A_SILENCE: i64 = 16;
/// A live input is audited at least this often.
const LONGEST_LIVE_STEP: Span = Span::seconds(60);

// Work is counted in rows of a table, and not in time, so that a file always gives the same lines.

/// The work of an audit, apart from what the tracker holds.
const OF_AN_AUDIT: i64 = 300;
/// The work that each packet allows. It is less than the work of replaying the packet.
const FOR_A_PACKET: i64 = 8;
/// The work that each minute between two packets allows, up to an hour's, so that a sparse file has some.
const FOR_A_MINUTE: i64 = 30;
/// The work that each second of a live input allows. It is about 1% of a core.
const FOR_A_LIVE_SECOND: i64 = 100_000;
/// The most work that is saved up. Half is kept for times of trouble.
const MOST_SAVED: i64 = 4_000_000;

pub(super) struct Schedule {
    pub is_live: bool,
    due: Option<Timestamp>,
    latest_packet: Timestamp,
    /// The time up to which a live input's seconds have been counted.
    counted_until: Option<Timestamp>,
    allowance: i64,
    /// Something was pending at the last audit, or a packet since may open or clear a finding.
    is_in_trouble: bool,
}

impl Schedule {
    pub(super) fn new(is_live: bool) -> Self {
        Self {
            is_live,
            due: None,
            latest_packet: Timestamp::default(),
            counted_until: None,
            allowance: MOST_SAVED,
            is_in_trouble: false,
        }
    }

    pub(super) fn on_packet(&mut self, now: Timestamp, may_matter: bool) {
        let pause = now - std::mem::replace(&mut self.latest_packet, now);
        let minutes = (pause.0 / Span::seconds(60).0).clamp(0, 60);
        self.allow(FOR_A_PACKET + minutes * FOR_A_MINUTE);
        self.is_in_trouble |= may_matter;
        let soon = now + SHORTEST_STEP;
        self.due = Some(self.due.map_or(soon, |due| due.min(soon)));
    }

    /// The time of an audit that is due before `now`. [`Schedule::on_audit`] must follow.
    pub(super) fn next_due(&mut self, now: Timestamp) -> Option<Timestamp> {
        let due = *self.due.get_or_insert(now);
        if due >= now {
            return None;
        }
        if self.is_live {
            let since = self.counted_until.replace(now).unwrap_or(now);
            let seconds = (now - since).as_seconds().max(0.0);
            self.allow((seconds * FOR_A_LIVE_SECOND as f64) as i64);
        }
        let reserve = if self.is_in_trouble {
            0
        } else {
            MOST_SAVED / 2
        };
        if self.allowance > reserve {
            return Some(due);
        }
        self.due = Some(now + SHORTEST_STEP);
        None
    }

    /// `weight` is that of the tracker.
    pub(super) fn on_audit(&mut self, time: Timestamp, weight: usize, has_pending: bool) {
        self.allow(-OF_AN_AUDIT - weight as i64);
        self.is_in_trouble = has_pending;
        let step = Span((time - self.latest_packet).0 / STEPS_A_SILENCE).max(SHORTEST_STEP);
        let step = if self.is_live {
            step.min(LONGEST_LIVE_STEP)
        } else {
            step
        };
        self.due = Some(time + step);
    }

    fn allow(&mut self, work: i64) {
        self.allowance = self.allowance.saturating_add(work).min(MOST_SAVED);
    }
}
