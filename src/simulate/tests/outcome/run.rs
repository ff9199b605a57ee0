//! One capture of a scenario, and what became of its routers.

use super::history::History;
use crate::audit::Finding;
use crate::capture::LinkType;
use crate::simulate::recorder::Recorder;
use crate::simulate::run::record;
use crate::simulate::{CapturePoint, Ending, Scenario, Side};
use crate::testing::{audit, capture_of};

pub(super) const CAPTURE_POINTS: [CapturePoint; 3] = [
    CapturePoint::First,
    CapturePoint::Middle,
    CapturePoint::Second,
];

/// What became of the routers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
pub(super) enum Outcome {
    #[strum(to_string = "right tables")]
    RightTables,
    #[strum(to_string = "wrong table")]
    WrongTable,
    #[strum(to_string = "stuck")]
    Stuck,
}

/// What happens to a scenario's routers.
type Script = fn(&Scenario, &mut dyn Recorder) -> Ending;

pub(super) struct Run {
    pub scenario: Scenario,
    pub history: History,
    pub ending: Ending,
}

impl Run {
    pub(super) fn new(scenario: &Scenario, capture_point: CapturePoint) -> Self {
        Self::scripted(record, scenario, capture_point)
    }

    pub(super) fn scripted(
        script: Script,
        scenario: &Scenario,
        capture_point: CapturePoint,
    ) -> Self {
        let scenario = Scenario {
            capture_point,
            ..scenario.clone()
        };
        let mut history = History::default();
        let ending = script(&scenario, &mut history);
        Self {
            scenario,
            history,
            ending,
        }
    }

    pub(super) fn capture(&self) -> Vec<u8> {
        capture_of(
            LinkType::ETHERNET.0,
            self.history
                .frames
                .iter()
                .map(|frame| (frame.time, &frame.data[..])),
        )
    }

    pub(super) fn findings(&self) -> Vec<Finding> {
        audit(&self.capture()).0.findings
    }

    /// What became of one router, and the words for it.
    pub(super) fn outcome_at(&self, side: Side) -> (Outcome, String) {
        if !self.ending.is_settled {
            return (Outcome::Stuck, "the routers never settled".into());
        }
        match self.wrong_route(side) {
            Some(route) => (Outcome::WrongTable, route),
            None => (Outcome::RightTables, String::new()),
        }
    }

    /// What became of the router that fared worse.
    pub(super) fn outcome(&self) -> (Outcome, String) {
        match self.outcome_at(Side::First) {
            (Outcome::RightTables, _) => self.outcome_at(Side::Second),
            trouble => trouble,
        }
    }

    fn wrong_route(&self, side: Side) -> Option<String> {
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

pub(super) fn capture(scenario: &Scenario, capture_point: CapturePoint) -> Vec<u8> {
    Run::new(scenario, capture_point).capture()
}
