//! Which findings the user wants, and how much they count.

use super::rule::{Applies, Check, Rule, Table};
use super::severity::Severity;
use super::stated::{Accept, Expectation};
use crate::limits;
use crate::link::Address;
use crate::replay::Window;
use crate::session::{SessionId, StreamId, Tracker};

#[derive(Clone, Debug)]
pub(crate) struct Policy {
    /// The rules that `--select` names. An empty list selects all.
    pub select: Vec<&'static Rule>,
    pub ignore: Vec<&'static Rule>,
    pub deny: Vec<&'static Rule>,
    /// The routers that `--peer` names. An empty list stands for all.
    pub peers: Vec<Address>,
    pub session: Option<SessionId>,
    /// What `--since` and `--until` show. A finding outside it still counts.
    pub window: Window,
    /// The most findings that are listed for each rule in each file.
    pub max_findings: usize,
    pub accepts: Vec<Accept>,
    pub expectations: Vec<Expectation>,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            select: Vec::new(),
            ignore: Vec::new(),
            deny: Vec::new(),
            peers: Vec::new(),
            session: None,
            window: Window::default(),
            max_findings: limits::FINDINGS_PER_RULE,
            accepts: Vec::new(),
            expectations: Vec::new(),
        }
    }
}

impl Policy {
    /// Whether a stream is in the sessions that were asked for. That is sure only at the end of the capture.
    pub(crate) fn includes(&self, stream: StreamId, tracker: &Tracker) -> bool {
        tracker.involves(stream, &self.peers)
            && self
                .session
                .is_none_or(|session| session == tracker.session_of(stream))
    }

    pub(super) fn names(&self, rule: &'static Rule) -> bool {
        self.select.contains(&rule) || self.deny.contains(&rule)
    }

    /// The severity of a finding whose trouble did not last.
    pub(crate) fn mild_severity(&self, rule: &'static Rule) -> Severity {
        if self.deny.contains(&rule) {
            Severity::Error
        } else {
            rule.severity.min(Severity::Warning)
        }
    }

    /// `None` if the rule is off. To deny a rule is also to select it.
    pub(crate) fn severity(&self, rule: &'static Rule) -> Option<Severity> {
        let has_nothing_to_judge = match rule.check {
            Check::Settings(Table::Accept) => self.accepts.is_empty(),
            Check::Settings(Table::Expect) => self.expectations.is_empty(),
            _ => false,
        };
        if has_nothing_to_judge || self.ignore.contains(&rule) {
            None
        } else if self.deny.contains(&rule) {
            Some(Severity::Error)
        } else {
            let is_selected = self.select.is_empty() || self.select.contains(&rule);
            (is_selected || rule.applies == Applies::Always).then_some(rule.severity)
        }
    }
}
