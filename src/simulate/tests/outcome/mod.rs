//! The audit's verdict against what became of the routers, on adverse links.
//!
//! `TRIG_RIP_SEEDS=100000 cargo test --release --lib simulate::tests::outcome` runs more seeds, and
//! `TRIG_RIP_FIRST_SEED` says where they start. With `-- --nocapture`, each test prints its tally.

mod excuses;
mod families;
mod history;
mod properties;
mod run;
mod scenarios;
mod seeds;
mod tally;

use excuses::visible_wrong_routes;
use properties::{judge_both_ends, judge_harm, judge_health};
use run::Outcome::{RightTables, WrongTable};
use run::{Run, capture};
use scenarios::{any_scenario, both_ends_scenario, orderly_scenario};
use seeds::{assert_seeds_gave, judge_seeds, seeds};
use tally::Tally;

use crate::simulate::{CapturePoint, Impairments, Implementation, Scenario, Side};

#[test]
fn with_a_capture_at_each_end_the_verdict_is_what_became_of_the_routers() {
    let tally = judge_seeds("both-ends", seeds(), |seed, tally| {
        judge_both_ends(&both_ends_scenario(seed), tally);
    });
    tally.assert_no_failure(capture);
    assert_seeds_gave(
        &tally,
        &[
            "wrong table, BIRD",
            "wrong table, triggered",
            "wrong table, demand",
            "stuck",
            "right tables, demand",
        ],
    );
    assert!(tally.excused(RightTables) <= tally.looked_at(RightTables) / 50_000);
}

#[test]
fn a_late_ack_from_before_a_restart_hides_no_wrong_table() {
    let mut tally = Tally::default();
    judge_both_ends(&both_ends_scenario(52_876), &mut tally);
    tally.assert_no_failure(capture);
    tally.assert_looked_at(&["wrong table, BIRD"]);
}

#[test]
fn an_ack_that_is_on_its_way_at_the_end_hides_no_stuck_sender() {
    let mut tally = Tally::default();
    judge_both_ends(&both_ends_scenario(3_000_230), &mut tally);
    tally.assert_no_failure(capture);
    tally.assert_looked_at(&["stuck, BIRD"]);
}

#[test]
fn resends_without_ip_ids_do_not_mislead_the_clocks() {
    let mut tally = Tally::default();
    for seed in [1_037_272, 3_078_020] {
        judge_both_ends(&both_ends_scenario(seed), &mut tally);
    }
    tally.assert_no_failure(capture);
}

#[test]
fn a_wrong_table_or_a_stuck_sender_earns_an_error_in_the_capture_at_that_router() {
    let tally = judge_seeds("harm", seeds(), |seed, tally| {
        judge_harm(&any_scenario(seed), tally);
    });
    tally.assert_no_failure(capture);
    assert_seeds_gave(
        &tally,
        &[
            "wrong table, BIRD",
            "wrong table, triggered",
            "wrong table, demand",
            "stuck, BIRD",
            "stuck, triggered",
        ],
    );
    assert!(tally.excused(WrongTable) <= 1 + tally.looked_at(WrongTable) / 100);
}

#[test]
fn right_tables_on_an_orderly_link_earn_no_error_wherever_the_capture_is_made() {
    let tally = judge_seeds("health", seeds(), |seed, tally| {
        judge_health(&orderly_scenario(seed), tally);
    });
    tally.assert_no_failure(capture);
    assert_seeds_gave(
        &tally,
        &[
            "right tables, BIRD",
            "right tables, triggered",
            "right tables, demand",
        ],
    );
    assert!(tally.excused(RightTables) <= tally.looked_at(RightTables) / 10_000);
}

#[test]
fn a_false_ack_hides_some_wrong_tables_and_nothing_else_does() {
    let mut hidden = 0;
    for seed in 0..200 {
        let scenario = Scenario {
            seed,
            implementation: Implementation::Bird,
            restarts: 1,
            loss: 0.4,
            duration: 12,
            impairments: Impairments {
                reorder: 0.5,
                reorder_delay: 9000,
                ..Impairments::NONE
            },
            ..Scenario::default()
        };
        let run = Run::new(&scenario, CapturePoint::Second);
        let is_wrong = run.outcome_at(Side::Second).0 == WrongTable;
        if is_wrong && visible_wrong_routes(&run, Side::Second).next().is_none() {
            assert!(run.ending.heard_false_ack[Side::First], "seed {seed}");
            hidden += 1;
        }
    }
    assert!(hidden > 0);
}
