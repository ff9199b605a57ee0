//! Whether a cut audits to the same findings as its capture, for what was chosen.

use foldhash::HashSet;

use super::copy::Copy;
use super::survey::Survey;
use crate::audit::{Audit, Finding, Severity};
use crate::link::Address;

/// What makes two findings the same. Their words cite frames, which a cut numbers anew.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Identity {
    rule: &'static str,
    severity: Severity,
    /// The frame in the capture. A finding that counts packets is at the first of them that a cut has.
    frame: Option<u64>,
    src: Option<Address>,
    at_fault: Option<Address>,
    cause: Option<&'static str>,
    sendings: Option<u32>,
    destinations: usize,
}

impl Identity {
    pub(super) fn of(finding: &Finding) -> Self {
        Self {
            rule: finding.rule(),
            severity: finding.severity,
            frame: finding.frame().filter(|_| finding.count.is_none()),
            src: finding.src(),
            at_fault: finding.at_fault,
            cause: finding.cause(),
            sendings: finding.sendings,
            destinations: finding.destination_count,
        }
    }

    fn in_copy(finding: &Finding, copy: &Copy) -> Self {
        let identity = Self::of(finding);
        Self {
            frame: identity.frame.and_then(|frame| copy.original_of(frame)),
            ..identity
        }
    }
}

#[derive(Default)]
pub(crate) struct Differences {
    /// The findings for what was chosen that an audit of the cut does not give.
    pub lost: Vec<Finding>,
    /// The findings of the cut that an audit of the capture does not give.
    pub gained: Vec<Finding>,
    /// The messages whose frames the cut has, and that cannot be read from it.
    pub unread_messages: u64,
}

/// Whether a finding is about routers. The others are about the file, such as that it is cut short.
fn is_of_routers(finding: &Finding) -> bool {
    finding.session.is_some() || finding.addresses.is_some()
}

impl Differences {
    pub(super) fn between(survey: &Survey, cut: &Audit, copy: &Copy, unread_messages: u64) -> Self {
        let capture = &survey.audit;
        let audits = survey.whole_audit.iter().chain([capture]);
        let in_capture: HashSet<_> = audits
            .flat_map(|it| &it.findings)
            .map(Identity::of)
            .collect();
        let in_cut: HashSet<_> = cut
            .findings
            .iter()
            .map(|it| Identity::in_copy(it, copy))
            .collect();
        let is_lost = |it: &&Finding| is_of_routers(it) && !in_cut.contains(&Identity::of(it));
        let is_gained = |finding: &&Finding| {
            let is_known = if is_of_routers(finding) {
                in_capture.contains(&Identity::in_copy(finding, copy))
            } else {
                in_capture.iter().any(|other| other.rule == finding.rule())
            };
            !is_known
        };
        Self {
            unread_messages,
            lost: capture.listed().filter(is_lost).cloned().collect(),
            gained: cut.findings.iter().filter(is_gained).cloned().collect(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.lost.len() + self.gained.len() + self.unread_messages as usize
    }
}
