//! Holds the audit of a family of large links to all that is asked of the small ones.

use super::super::properties::{judge_both_ends, judge_harm, judge_health};
use super::super::run::{Outcome, Run, capture};
use super::super::scenarios::orderly;
use super::super::seeds::{assert_seeds_gave, fewer_seeds, judge_seeds};
use super::super::tally::{Tally, Verdict};
use crate::simulate::tests::tables::table_difference;
use crate::simulate::{CapturePoint, Scenario, Side};
use crate::testing::audit;

pub(super) struct Family {
    pub name: &'static str,
    pub scenario: fn(u64) -> Scenario,
    /// It gets one seed for this many of the small links.
    pub cost: u64,
}

impl Family {
    pub(super) fn assert_harm_is_found(&self) {
        self.assert("harm", "wrong table", judge_harm);
    }

    pub(super) fn assert_harm_is_found_from_both_ends(&self) {
        self.assert("both-ends-harm", "wrong table", judge_both_ends);
    }

    pub(super) fn assert_health_earns_no_error(&self) {
        self.assert("health", "right tables", |scenario, tally| {
            judge_health(&orderly(scenario), tally);
        });
    }

    pub(super) fn assert_health_earns_no_error_from_both_ends(&self) {
        self.assert("both-ends-health", "right tables", |scenario, tally| {
            judge_both_ends(&orderly(scenario), tally);
        });
    }

    pub(super) fn assert_tables_are_rebuilt(&self) {
        self.assert("routes", "right tables", |scenario, tally| {
            judge_routes(&orderly(scenario), tally);
        });
    }

    fn assert(&self, property: &str, kind: &str, judge: fn(&Scenario, &mut Tally)) {
        let name = format!("{}-{property}", self.name);
        let tally = judge_seeds(&name, fewer_seeds(self.cost), |seed, tally| {
            judge(&(self.scenario)(seed), tally);
        });
        tally.assert_no_failure(capture);
        assert_seeds_gave(&tally, &[kind]);
    }
}

/// The capture at the second router, which is sent the larger table, gives the table that it holds.
fn judge_routes(scenario: &Scenario, tally: &mut Tally) {
    let run = Run::new(scenario, CapturePoint::Second);
    let (outcome, _) = run.outcome_at(Side::Second);
    if outcome == Outcome::Stuck {
        return tally.count(
            scenario,
            outcome,
            Verdict::NotJudged("the table is still changing"),
        );
    }
    let (_, replay) = audit(&run.capture());
    let [sender, receiver] = Side::BOTH.map(|side| scenario.encoding.address(side));
    let difference = table_difference(&replay, sender, receiver, &run.ending.held[Side::Second]);
    tally.count(scenario, outcome, Verdict::of_routes(difference));
}
