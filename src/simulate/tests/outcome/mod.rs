//! The audit's verdict against what became of the routers, on adverse links.
//!
//! `TRIG_RIP_SEEDS=100000 cargo test --release --lib simulate::tests::outcome` runs more seeds, and
//! `TRIG_RIP_FIRST_SEED` says where they start.

mod properties;
mod run;
mod scenarios;
mod tally;

use properties::{
    LOOKS_LIKE_A_DELAY, LOOKS_LIKE_A_RESEND, LOOKS_LIKE_A_RESTART, judge_both_ends, judge_harm,
    judge_health,
};
use tally::{Tally, judge_seeds};

#[test]
fn with_a_capture_at_each_end_the_verdict_is_what_became_of_the_routers() {
    let tally = judge_seeds(judge_both_ends);
    tally.assert_judged(&[
        "trouble, BIRD",
        "trouble, triggered",
        "trouble, demand",
        "right tables, demand",
    ]);
    assert!(tally.total(LOOKS_LIKE_A_RESEND) <= tally.total("right tables") / 50_000);
    tally.assert_no_failure();
}

#[test]
fn a_late_ack_from_before_a_restart_hides_no_wrong_table() {
    let mut tally = Tally::default();
    judge_both_ends(52_876, &mut tally);
    tally.assert_judged(&["trouble, BIRD"]);
    tally.assert_no_failure();
}

#[test]
fn a_wrong_table_or_a_stuck_sender_earns_an_error_in_the_capture_at_that_router() {
    let tally = judge_seeds(judge_harm);
    tally.assert_judged(&[
        "wrong table, BIRD",
        "wrong table, triggered",
        "wrong table, demand",
        "stuck, BIRD",
        "stuck, triggered",
    ]);
    assert!(tally.total(LOOKS_LIKE_A_RESTART) <= 1 + tally.total("wrong table") / 100);
    tally.assert_no_failure();
}

#[test]
fn right_tables_on_an_orderly_link_earn_no_error_wherever_the_capture_is_made() {
    let tally = judge_seeds(judge_health);
    tally.assert_judged(&[
        "right tables, BIRD",
        "right tables, triggered",
        "right tables, demand",
    ]);
    assert!(tally.total(LOOKS_LIKE_A_DELAY) <= tally.total("right tables") / 10_000);
    tally.assert_no_failure();
}
