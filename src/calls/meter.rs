//! Shares out the time of one call among the reasons for its datagrams.
//!
//! An idle timer hangs up at a fixed time after the last datagram. So the first datagram costs the
//! set-up and that time, and each later one makes the call longer by the pause before it.

use super::reason::ReasonId;
use super::record::{CallRecord, Charge, Cost, Count, DialledFor, Dialler, Source};
use crate::capture::{Span, Timestamp};
use crate::circuit::{CallOutcome, Moment};
use crate::limits;
use crate::link::{Link, Mac};

/// Routers look at their idle timers only now and then, and it takes a moment to hang up.
const TIMER_SLACK: Span = Span::seconds(2);

/// The datagram that a call was dialled for follows the first within this time.
const FIRST_DATAGRAMS: Span = Span::seconds(5);

/// One datagram.
pub(super) struct Use<'a> {
    pub at: Moment,
    pub kind: DialledFor,
    pub reason: ReasonId,
    pub octets: usize,
    pub sender: Option<Mac>,
    /// A host sends it whenever an interface comes up, so it may be the result of the call.
    pub follows_link_up: bool,
    pub summary: &'a dyn Fn() -> String,
}

struct First {
    dialler: Dialler,
    at: Timestamp,
    reason: ReasonId,
    /// It came from the called end, or as the link came up, so a datagram soon after is the likelier.
    is_doubtful: bool,
}

pub(super) struct Meter {
    pub start: Moment,
    /// The latest datagram, or else the start.
    pub latest: Moment,
    /// The idle timer. What a pause lasts beyond it is no datagram's doing.
    timer: Span,
    has_setup: bool,
    /// The station that dialled, where the set-up shows it.
    caller: Option<Mac>,
    first: Option<First>,
    /// The time from the start to the first datagram.
    setup_time: Span,
    rip: Count,
    other: Count,
    longest_pause: Span,
    charges: Vec<Charge>,
}

impl Meter {
    /// For a call that began before `start`.
    pub(super) fn under_way(start: Moment, timer: Span) -> Self {
        Self {
            start,
            latest: start,
            timer,
            has_setup: false,
            caller: None,
            first: None,
            setup_time: Span::ZERO,
            rip: Count::default(),
            other: Count::default(),
            longest_pause: Span::ZERO,
            charges: Vec::new(),
        }
    }

    pub(super) fn dialled(start: Moment, timer: Span, caller: Option<Mac>) -> Self {
        Self {
            has_setup: true,
            caller,
            ..Self::under_way(start, timer)
        }
    }

    pub(super) fn add(&mut self, datagram: &Use<'_>) {
        let count = Count {
            datagrams: 1,
            octets: datagram.octets as u64,
        };
        match datagram.kind {
            DialledFor::Rip => self.rip.add(count),
            DialledFor::Other => self.other.add(count),
        }
        let pause = self.pause_until(datagram.at.steady);
        let cost = self.cost_of(datagram.reason);
        cost.count.add(count);
        let is_decided =
            |first: &First| !first.is_doubtful || datagram.at.steady - first.at > FIRST_DATAGRAMS;
        if self.first.as_ref().is_some_and(is_decided) {
            let cost = self.cost_of(datagram.reason);
            cost.time = cost.time + pause;
        } else {
            self.consider_as_first(datagram, pause);
        }
        if datagram.at.steady >= self.latest.steady {
            self.latest = datagram.at;
        }
    }

    fn consider_as_first(&mut self, datagram: &Use<'_>, pause: Span) {
        let stations = self.caller.zip(datagram.sender);
        let is_callees = stations.is_some_and(|(caller, sender)| caller != sender);
        let follows_setup = datagram.follows_link_up && datagram.at.frame != self.start.frame;
        let is_doubtful = is_callees || follows_setup;
        self.setup_time = self.setup_time + pause;
        if self.first.is_none() || !is_doubtful {
            self.first = Some(First {
                dialler: Dialler {
                    kind: datagram.kind,
                    frame: datagram.at.frame,
                    summary: (datagram.summary)(),
                },
                reason: datagram.reason,
                at: datagram.at.steady,
                is_doubtful,
            });
        }
    }

    /// An RFC 1582 update shows what it changes only when it is whole, after some of its datagrams.
    pub(super) fn explain_rip(&mut self, reason: ReasonId, summary: &dyn Fn() -> String) {
        let is_unexplained = |charge: &Charge| charge.reason == ReasonId::OTHER_RIP;
        if let Some(index) = self.charges.iter().position(is_unexplained) {
            let charge = self.charges.remove(index);
            self.cost_of(reason).add(charge.cost);
        }
        if let Some(first) = &mut self.first
            && first.reason == ReasonId::OTHER_RIP
        {
            first.reason = reason;
            first.dialler.summary = summary();
        }
    }

    pub(super) fn finish(
        mut self,
        source: Source,
        link: &Link,
        end: Moment,
        outcome: CallOutcome,
    ) -> CallRecord {
        // A lost call ends with its last control packet, and datagrams may have followed that.
        let end = if end.steady < self.latest.steady {
            self.latest
        } else {
            end
        };
        let last_pause = self.pause_until(end.steady);
        let first = self.first.take();
        let own = Cost {
            time: self.setup_time + last_pause,
            calls: u64::from(self.has_setup && first.is_some()),
            count: Count::default(),
        };
        let reason = first.as_ref().map_or(ReasonId::IDLE, |first| first.reason);
        self.cost_of(reason).add(own);
        if outcome == CallOutcome::Failed {
            self.charges.clear();
        }
        CallRecord {
            source,
            link: link.to_string(),
            start: self.start.into(),
            end: end.into(),
            length: end.steady - self.start.steady,
            outcome,
            cause: None,
            has_setup: self.has_setup,
            dialled_for: first.filter(|_| self.has_setup).map(|first| first.dialler),
            rip: self.rip,
            other: self.other,
            longest_pause: self.longest_pause,
            charges: self.charges,
        }
    }

    /// Gives the part of the pause since the latest datagram that the idle timer allows.
    fn pause_until(&mut self, now: Timestamp) -> Span {
        let pause = (now - self.latest.steady).max(Span::ZERO);
        self.longest_pause = self.longest_pause.max(pause);
        if pause <= self.timer + TIMER_SLACK {
            return pause;
        }
        let excess = pause - self.timer;
        let idle = self.cost_of(ReasonId::IDLE);
        idle.time = idle.time + excess;
        self.timer
    }

    fn cost_of(&mut self, reason: ReasonId) -> &mut Cost {
        let find = |charges: &[Charge], reason| charges.iter().position(|it| it.reason == reason);
        let is_full = self.charges.len() >= limits::REASONS_OF_A_CALL;
        let index = find(&self.charges, reason).unwrap_or_else(|| {
            if is_full {
                self.fold_cheapest();
            }
            let cost = Cost::default();
            self.charges.push(Charge { reason, cost });
            self.charges.len() - 1
        });
        &mut self.charges[index].cost
    }

    /// Makes room by putting the cheaper half together. A port scan must not hide what comes after it.
    fn fold_cheapest(&mut self) {
        let charges = &mut self.charges;
        charges.sort_by_key(|charge| std::cmp::Reverse(charge.cost.time));
        let mut cost = Cost::default();
        for cheap in charges.split_off(limits::REASONS_OF_A_CALL / 2) {
            cost.add(cheap.cost);
        }
        match charges.iter_mut().find(|it| it.reason == ReasonId::REST) {
            Some(rest) => rest.cost.add(cost),
            None => charges.push(Charge {
                reason: ReasonId::REST,
                cost,
            }),
        }
    }
}
