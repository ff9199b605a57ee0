use crate::testing::expect;

fn resends(count: usize) -> String {
    "wait 5; A fragment 1 1/1 1=2;".repeat(count)
}

#[test]
fn an_ack_is_too_late_only_once_the_sender_has_given_up() {
    expect(
        &format!("A fragment 1 1/1 1=2; {} B got 1 1", resends(10)),
        "retransmission@2",
    );
    expect(
        &format!("A fragment 1 1/1 1=2; {} wait 9; B got 1 1", resends(10)),
        "missing-ack@1",
    );
    expect(
        &format!("A fragment 1 1/1 1=2; {} B got 1 1", resends(12)),
        "endless-retransmission@1 retransmission@2",
    );
}

#[test]
fn a_replaced_update_awaits_no_ack_and_its_late_ack_is_ignored() {
    expect(
        "A fragment 1 1/1 1=2; A fragment 2 1/1 2=2; B got 1 1; B got 2 1; wait 60; end",
        "",
    );
    expect(
        "A fragment 1 1/1 1=2; A fragment 2 1/1 2=2; B got 1 1; wait 60; end",
        "missing-ack@2",
    );
}

#[test]
fn several_unacknowledged_fragments_are_one_finding() {
    expect(
        "B ask; A fragment 1 1/3 1=2; A fragment 1 2/3 2=2; A fragment 1 3/3 3=2; wait 30; end",
        "missing-ack@2",
    );
}

#[test]
fn a_number_that_goes_back_is_only_a_different_number() {
    expect(
        "A fragment 900 1/1 1=2; B got 900 1; A fragment 3 1/1 2=2; B got 3 1",
        "",
    );
}

#[test]
fn a_router_that_restarts_may_use_its_numbers_again() {
    let run = |route| {
        format!(
            "A ask; B fragment 7 1/1; A got 7 1; A fragment 0 1/1 {route}; B got 0 1; A fragment 1 1/1 3=2; B got 1 1;"
        )
    };
    expect(&format!("{} wait 9; {}", run("1=2"), run("2=2")), "");
}

#[test]
fn a_receiver_that_asks_after_its_timer_has_dropped_its_fragments() {
    let story = |ask| {
        format!(
            "B ask; A fragment 1 1/2 1=2; B got 1 1; wait 21; {ask}; A fragment 1 2/2 2=2; B got 1 2"
        )
    };
    expect(&story("B ask"), "incomplete-update@2");
    expect(&story(""), "reassembly-timeout@2");
}

#[test]
fn a_fragment_that_the_capture_missed_is_shown_by_its_ack() {
    expect(
        "B ask; A fragment 1 1/2 1=2; B got 1 1; B got 1 2; wait 30; end",
        "capture-loss@4",
    );
}

#[test]
fn a_fragment_that_was_asked_for_again_needs_a_new_ack() {
    expect(
        "A fragment 1 1/1 1=2; B got 1 1; B ask; A fragment 1 1/1 1=2; wait 9; end",
        "missing-ack@4",
    );
}

#[test]
fn the_other_demand_dialect_is_one_mismatch() {
    expect(
        "A ask; B request; B flush 0; wait 9; end",
        "dialect-mismatch@1",
    );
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
    expect(
        "A fragment 5 1/1 1=2 2=2; B got 5 1; A fragment 5 1/1 1=2; B got 5 1",
        "sequence-reuse@3",
    );
}

#[test]
fn a_reuse_that_shows_only_in_a_later_fragment_keeps_the_earlier_ones() {
    let settled = "B ask; A fragment 5 1/2 1=2; A fragment 5 2/2 2=2; B got 5 1; B got 5 2; wait 9";
    let (first, second) = ("A fragment 5 1/2 1=2", "A fragment 5 2/2 3=2");
    expect(
        &format!("{settled}; {first}; {second}; B got 5 1; B got 5 2; wait 60; end"),
        "spurious-retransmission@6 sequence-reuse@7",
    );
    expect(
        &format!("{settled}; {first}; B got 5 1; {second}; B got 5 2; wait 60; end"),
        "spurious-retransmission@6 sequence-reuse@8",
    );
}

#[test]
fn a_settled_number_is_new_once_it_is_old_or_its_sender_has_restarted() {
    let settled = "A fragment 1 1/1 1=2; B got 1 1";
    expect(
        &format!("{settled}; wait 181; A fragment 1 1/1 2=2; B got 1 1"),
        "",
    );
    expect(
        &format!("{settled}; wait 179; A fragment 1 1/1 2=2; B got 1 1"),
        "sequence-reuse@3",
    );
    expect(
        &format!("{settled}; wait 60; A ask; {settled}; B fragment 4 1/1; A got 4 1"),
        "",
    );
}

#[test]
fn only_an_update_at_the_captures_start_may_have_begun_before_it() {
    let story = |wait| {
        format!(
            "B fragment 9 1/1; A got 9 1; wait {wait}; A fragment 1 2/2 1=2; B got 1 2; wait 60; end"
        )
    };
    expect(&story(5), "");
    expect(&story(100), "incomplete-update@3");
}

#[test]
fn a_request_wants_every_fragment_again() {
    let first = "A fragment 1 1/2 1=2; B got 1 1";
    let second = "A fragment 1 2/2 2=2; B got 1 2";
    expect(
        &format!("{first}; {second}; wait 100; B ask; {first}; wait 60; end"),
        "incomplete-update@6",
    );
    expect(
        &format!("{first}; {second}; wait 100; B ask; {first}; {second}; wait 60; end"),
        "",
    );
}

#[test]
fn acks_may_lag_many_updates_behind() {
    let each = |step: fn(u32) -> String| (1..=20).map(step).collect::<String>();
    expect(
        &(each(|n| format!("A fragment {n} 1/1 {n}=2;")) + &each(|n| format!("B got {n} 1;"))),
        "",
    );
}

#[test]
fn updates_that_replace_one_another_unheard_are_still_missed() {
    let story = |updates| {
        (1..=updates)
            .map(|n| format!("wait 10; A fragment {n} 1/1 {n}=2;"))
            .collect::<String>()
    };
    expect(&story(20), "missing-ack@20");
    expect(&story(5), "pending-at-end@5");
}

#[test]
fn a_count_that_changes_before_any_ack_is_a_bad_fragment() {
    expect(
        "A fragment 1 1/1 1=2; A fragment 1 2/2 2=2; B got 1 1",
        "bad-fragment@2",
    );
}

#[test]
fn an_authentication_counter_may_fall_only_to_zero() {
    let story = |n| {
        format!(
            "A fragment 50 1/1 md5:500; B got 50 1; wait 300; A fragment 1 1/1 md5:{n}; B got 1 1"
        )
    };
    expect(&story(0), "");
    expect(&story(1), "auth-replay@3");
}

#[test]
fn a_wrap_is_seen_across_a_request_and_a_gap() {
    let story = "A fragment 65534 1/1; B got 65534 1; A ask; B fragment 7 1/1; A got 7 1; A fragment 1 1/1; B got 1 1";
    expect(story, "sequence-wrap@6 sequence-gap@6");
}

#[test]
fn a_peer_that_is_powered_on_late_has_failed_nobody() {
    let waiting = "A ask; A fragment 1 1/1 1=2; wait 5;".repeat(11);
    expect(
        &format!(
            "{waiting} wait 40; B ask; A fragment 2 1/1 1=2; B got 2 1; B fragment 1 1/1; A got 1 1"
        ),
        "",
    );
}

#[test]
fn only_the_ack_of_a_response_that_crossed_a_request_answers_it() {
    expect("A fragment 1 1/1 1=2; B ask; B got 1 1; wait 9; end", "");
    expect(
        "A fragment 1 1/1 1=2; B got 1 1; B ask; B got 1 1; wait 9; end",
        "unanswered-request@3",
    );
}
