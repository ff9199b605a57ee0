use crate::testing::expect;

fn resends(count: usize) -> String {
    "wait 5; A fragment 1 1/1 1=2;".repeat(count)
}

#[test]
fn the_tenth_resend_may_still_be_acknowledged() {
    expect(&format!("A fragment 1 1/1 1=2; {} B got 1 1", resends(10)), "retransmission@2");
    expect(&format!("A fragment 1 1/1 1=2; {} B got 1 1", resends(11)), "missing-ack@1");
}

#[test]
fn a_replaced_update_owes_nothing_and_its_late_ack_is_ignored() {
    expect("A fragment 1 1/1 1=2; A fragment 2 1/1 2=2; B got 1 1; B got 2 1; wait 60; end", "");
    expect("A fragment 1 1/1 1=2; A fragment 2 1/1 2=2; B got 1 1; wait 60; end", "missing-ack@2");
}

#[test]
fn several_unacknowledged_fragments_are_one_finding() {
    expect("B ask; A fragment 1 1/3 1=2; A fragment 1 2/3 2=2; A fragment 1 3/3 3=2; wait 30; end", "missing-ack@2");
}

#[test]
fn a_number_that_goes_back_is_only_a_different_number() {
    expect("A fragment 900 1/1 1=2; B got 900 1; A fragment 3 1/1 2=2; B got 3 1", "");
}

#[test]
fn a_router_that_restarts_may_use_its_numbers_again() {
    let life = |route| {
        format!(
            "A ask; B fragment 7 1/1; A got 7 1; A fragment 0 1/1 {route}; B got 0 1; A fragment 1 1/1 3=2; B got 1 1;"
        )
    };
    expect(&format!("{} wait 9; {}", life("1=2"), life("2=2")), "");
}

#[test]
fn a_fragment_that_comes_after_the_timer_does_not_complete_the_update() {
    expect("B ask; A fragment 1 1/2 1=2; B got 1 1; wait 30; A fragment 1 2/2 2=2; B got 1 2", "incomplete-update@2");
}

#[test]
fn a_fragment_that_the_capture_missed_is_shown_by_its_ack() {
    expect("B ask; A fragment 1 1/2 1=2; B got 1 1; B got 1 2; wait 30; end", "unexpected-ack@4");
}

#[test]
fn a_fragment_that_was_asked_for_again_is_owed_again() {
    expect("A fragment 1 1/1 1=2; B got 1 1; B ask; A fragment 1 1/1 1=2; wait 9; end", "missing-ack@4");
}

#[test]
fn the_other_demand_dialect_is_one_mismatch() {
    expect("A ask; B request; B flush 0; wait 9; end", "dialect-mismatch@1");
}

#[test]
fn the_old_poll_entry_is_no_request() {
    expect("A ask 1=2; wait 9; end", "unknown-command@1");
}

/// Seed 35711 of the simulator.
#[test]
fn another_table_under_a_finished_updates_number_is_a_reuse() {
    expect(
        "A fragment 5 1/1 1=2; B got 5 1; A fragment 5 1/2 1=2; B got 5 1; A fragment 5 2/2 2=2; B got 5 2",
        "sequence-reuse@3",
    );
    expect("A fragment 5 1/1 1=2 2=2; B got 5 1; A fragment 5 1/1 1=2; B got 5 1", "sequence-reuse@3");
}
