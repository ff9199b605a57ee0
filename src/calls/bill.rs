//! The calls that the user has selected, and what they add up to.

use std::collections::BTreeMap;
use std::io;

use foldhash::{HashMap, HashSet};

use super::observer::{CallLog, has_calls};
use super::reason::{Blame, ReasonId, Reasons};
use super::record::{CallRecord, Charge, Cost, Count, Source};
use crate::audit::Policy;
use crate::capture::{FrameNumber, Span};
use crate::circuit::{CallOutcome, LineId, Moment};
use crate::limits;
use crate::link::Link;
use crate::replay::Outcome;
use crate::session::Tracker;
use crate::spool::Spool;

pub(crate) struct Bill<'a> {
    records: Spool<CallRecord>,
    pub blamer: Blamer<'a>,
    /// The lines of `--peer` and `--session`. It is `None` without those.
    lines: Option<HashSet<LineId>>,
    /// For each link of the log, whether the idle timer's calls on it are shown.
    timed: Vec<bool>,
    /// The selected links that have no circuit control.
    pub uncontrolled: Vec<Link>,
    pub idle_timeout: Option<Span>,
    /// The datagrams on links past the limit.
    pub uncounted: u64,
    pub capture_length: Span,
}

/// Puts charges into words.
pub(crate) struct Blamer<'a> {
    reasons: Reasons,
    tracker: &'a Tracker,
}

/// One thing that has kept a line up.
pub(crate) struct Blamed {
    pub blame: Blame,
    pub text: String,
    pub cost: Cost,
}

#[derive(Default)]
pub(crate) struct Totals {
    pub connected: u64,
    pub failed: u64,
    pub lost: u64,
    pub hung_up: u64,
    pub worked_out: u64,
    pub time: Span,
    pub rip: Count,
    pub other: Count,
    /// The longest pause in a call that circuit control shows.
    pub longest_pause: Option<Span>,
    pub has_several_lines: bool,
    source: Option<Source>,
    costs: HashMap<ReasonId, Cost>,
}

impl<'a> Bill<'a> {
    pub(crate) fn new(mut log: CallLog, outcome: &'a Outcome, policy: &Policy) -> Self {
        let tracker = &outcome.tracker;
        let capture_length = outcome
            .steady_start
            .map_or(Span::ZERO, |start| outcome.end - start);
        let end = Moment {
            frame: FrameNumber(outcome.frames).into(),
            time: outcome.start.map(|start| start + capture_length),
            steady: outcome.end,
        };
        log.finish(end, tracker);
        let is_narrowed = !policy.peers.is_empty() || policy.session.is_some();
        let streams = Vec::from_iter(tracker.ids().filter(|&id| policy.includes(id, tracker)));
        let lines = streams
            .iter()
            .flat_map(|&id| tracker.lines_of(id))
            .map(|line| line.id);
        let links = HashSet::from_iter(streams.iter().map(|&id| tracker.link_of(id)));
        // The links beside those with RIP are not what a demand circuit's owner asks about.
        let has_rip = outcome.messages > 0;
        let timed = Vec::from_iter(log.links.iter().map(|(link, state)| {
            let view = tracker.link_id(link).map(|id| tracker.main_view(id));
            let is_selected = !is_narrowed || view.is_some_and(|view| links.contains(&view));
            let has_control = state.has_control || has_calls(link, tracker);
            is_selected && (state.has_rip || !has_rip) && !has_control
        }));
        let shown = log
            .links
            .into_keys()
            .zip(&timed)
            .filter(|(_, is_shown)| **is_shown);
        Self {
            records: log.records,
            blamer: Blamer {
                reasons: log.reasons,
                tracker,
            },
            lines: is_narrowed.then(|| lines.collect()),
            uncontrolled: shown.map(|(link, _)| link).collect(),
            timed,
            idle_timeout: log.idle_timeout,
            uncounted: log.uncounted,
            capture_length,
        }
    }

    /// Gives the calls in the order in which they began. They were recorded as they ended.
    pub(crate) fn each_call(
        &mut self,
        mut visit: impl FnMut(&CallRecord, &Blamer<'_>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut waiting = BTreeMap::new();
        let mut count = 0_u64;
        self.records.read(|call| {
            let is_selected = match call.source {
                Source::Line(line) => self
                    .lines
                    .as_ref()
                    .is_none_or(|lines| lines.contains(&line)),
                Source::Timer(index) => self.timed[index],
            };
            if is_selected {
                count += 1;
                waiting.insert((call.start.frame, count), Box::new(call));
            }
            if waiting.len() > limits::CALLS_SORTED
                && let Some((_, first)) = waiting.pop_first()
            {
                visit(&first, &self.blamer)?;
            }
            Ok(())
        })?;
        waiting
            .values()
            .try_for_each(|call| visit(call, &self.blamer))
    }
}

impl Blamer<'_> {
    pub(crate) fn of_call(&self, call: &CallRecord) -> Vec<Blamed> {
        self.worst_first(call.charges.iter().copied())
    }

    pub(crate) fn of_all(&self, totals: &Totals) -> Vec<Blamed> {
        self.worst_first(
            totals
                .costs
                .iter()
                .map(|(&reason, &cost)| Charge { reason, cost }),
        )
    }

    fn worst_first(&self, charges: impl Iterator<Item = Charge>) -> Vec<Blamed> {
        let mut costs = HashMap::<_, Cost>::default();
        for charge in charges {
            let described = self.reasons.describe(charge.reason, self.tracker);
            costs.entry(described).or_default().add(charge.cost);
        }
        let blamed = costs
            .into_iter()
            .map(|((blame, text), cost)| Blamed { blame, text, cost });
        let mut blamed = Vec::from_iter(blamed);
        blamed.sort_by(|one, other| {
            let worse = other.cost.time.cmp(&one.cost.time);
            worse.then_with(|| one.text.cmp(&other.text))
        });
        blamed
    }
}

impl Totals {
    pub(crate) fn add(&mut self, call: &CallRecord) {
        self.has_several_lines |= *self.source.get_or_insert(call.source) != call.source;
        if call.outcome == CallOutcome::Failed {
            self.failed += 1;
            return;
        }
        self.connected += 1;
        self.lost += u64::from(call.outcome == CallOutcome::Lost);
        self.hung_up += u64::from(call.outcome == CallOutcome::HungUp);
        self.time = self.time + call.length;
        self.rip.add(call.rip);
        self.other.add(call.other);
        if call.is_worked_out() {
            self.worked_out += 1;
        } else {
            self.longest_pause = self.longest_pause.max(Some(call.longest_pause));
        }
        for charge in &call.charges {
            self.costs
                .entry(charge.reason)
                .or_default()
                .add(charge.cost);
        }
    }
}
