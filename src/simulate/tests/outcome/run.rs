//! One capture of a scenario, and what became of its routers.

use crate::audit::Severity;
use crate::capture::{LinkType, Timestamp};
use crate::simulate::{CapturePoint, Ending, Scenario, Side, simulate};
use crate::testing::{audit, capture_of};

pub(super) struct Run {
    pub scenario: Scenario,
    pub frames: Vec<(Timestamp, Vec<u8>)>,
    pub ending: Ending,
}

impl Run {
    pub(super) fn new(scenario: &Scenario, capture_point: CapturePoint) -> Self {
        let scenario = Scenario {
            capture_point,
            ..scenario.clone()
        };
        let mut frames = Vec::new();
        let ending = simulate(&scenario, |time, data| frames.push((time, data.to_vec())));
        Self {
            scenario,
            frames,
            ending,
        }
    }

    pub(super) fn capture(&self) -> Vec<u8> {
        capture_of(
            LinkType::ETHERNET.0,
            self.frames.iter().map(|(time, data)| (*time, &data[..])),
        )
    }

    /// The audit's first error: its rule, and all that it says.
    pub(super) fn first_error(&self) -> Option<(&'static str, String)> {
        let (audit, _) = audit(&self.capture());
        let mut findings = audit.findings.iter();
        let error = findings.find(|finding| finding.severity == Severity::Error)?;
        Some((
            error.rule.name,
            format!("frame {:?}: {error}", error.frame()),
        ))
    }

    pub(super) fn warns_of_late_packet(&self) -> bool {
        let (audit, _) = audit(&self.capture());
        audit
            .findings
            .iter()
            .any(|finding| finding.rule() == "stale-retransmission")
    }

    pub(super) fn wrong_route(&self, side: Side) -> Option<String> {
        let route = self.ending.wrong_route(side)?;
        let encoding = self.scenario.encoding;
        Some(format!(
            "{} holds {} at metric {}, and its peer last sent {}",
            encoding.address(side),
            route.target,
            route.held,
            route.sent
        ))
    }
}
