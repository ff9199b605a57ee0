//! One capture's findings, as reports get them.

use std::collections::BTreeMap;
use std::hash::Hash;

use crate::audit::acceptance::Fit;
use crate::audit::finding::{Finding, Tally};
use crate::audit::policy::Policy;
use crate::audit::rule::Rule;
use crate::audit::severity::Severity;
use crate::session::{Session, Tracker};

/// One capture's findings.
#[derive(Debug, Default)]
pub(crate) struct Audit {
    /// In frame order, with those about the whole file last. It has the accepted ones too.
    pub findings: Vec<Finding>,
    /// The findings that count. An accepted one does not.
    pub tally: Tally,
    /// The findings past each rule's cap.
    pub omitted: Vec<(&'static Rule, Severity, u64)>,
    /// The findings outside the window. `findings` has the first of them too, since they explain what is in it.
    pub outside: Vec<(&'static Rule, Severity, u64)>,
    /// How many findings of each rule are accepted, listed or not.
    pub accepted_counts: BTreeMap<&'static str, u64>,
    /// For each of the policy's accepts, how near it came to a finding.
    pub(in crate::audit) fits: Vec<Fit>,
    /// For each of the policy's expectations, whether its router is in the capture.
    pub(in crate::audit) has_expected_router: Vec<bool>,
}

impl Audit {
    /// The findings that a report lists, and that count.
    pub(crate) fn listed(&self) -> impl DoubleEndedIterator<Item = &Finding> + Clone {
        self.findings
            .iter()
            .filter(|finding| finding.is_in_window && !finding.is_accepted())
    }

    /// The findings that a report lists as accepted.
    pub(crate) fn accepted(&self) -> impl Iterator<Item = &Finding> + Clone {
        self.findings
            .iter()
            .filter(|finding| finding.is_in_window && finding.is_accepted())
    }

    /// Lists and counts a finding that has no frame.
    pub(in crate::audit) fn push(&mut self, finding: Finding) {
        self.count(finding.rule, finding.severity, Side::of(&finding), 1);
        self.findings.push(finding);
    }

    pub(super) fn count(
        &mut self,
        rule: &'static Rule,
        severity: Severity,
        side: Side,
        count: u64,
    ) {
        match side {
            Side::Accepted => *self.accepted_counts.entry(rule.name).or_default() += count,
            Side::Inside | Side::Outside => self.tally.add(severity, count),
        }
    }

    /// The sessions that were asked for, by number.
    pub(crate) fn sessions(&self, tracker: &Tracker, policy: &Policy) -> Vec<Session> {
        let mut sessions = tracker.sessions(&policy.peers);
        sessions.retain(|session| policy.session.is_none_or(|id| id == session.id));
        sessions
    }
}

/// Where a finding is, as to the window, unless it is accepted. Each side has its own cap, so that other findings cannot crowd out those that were asked for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Side {
    Inside,
    Outside,
    Accepted,
}

impl Side {
    pub(super) fn of(finding: &Finding) -> Self {
        match finding.is_in_window {
            _ if finding.is_accepted() => Self::Accepted,
            true => Self::Inside,
            false => Self::Outside,
        }
    }
}
