use crate::audit::{Policy, Severity};
use crate::capture::Span;
use crate::replay::Settings;
use crate::testing::{audit, audit_with, capture, expect, listed};

/// A has sent B a table of two routes.
const START: &str = "A flush 0; B ack-flush 0; A update 1 1=2 2=2; B ack 1; wait 30";

#[track_caller]
fn expect_stale(story: &str, expected: &[(u64, Severity)]) {
    let findings = audit(&capture(story)).0.findings;
    let stale = findings
        .iter()
        .filter(|finding| finding.rule() == "stale-retransmission");
    let found: Vec<_> = stale
        .map(|finding| (finding.frame().unwrap(), finding.severity))
        .collect();
    assert_eq!(found, expected, "in: {story}");
}

#[test]
fn a_late_flush_is_an_error_as_soon_as_no_table_follows() {
    let story = format!(
        "{START}; A flush 3; B ack-flush 3; A update 4 1=2 2=2; B ack 4; A flush 2; B ack-flush 2"
    );
    expect(
        &format!("{story}; wait 5; end"),
        "sequence-gap@5 stale-retransmission@9",
    );
    expect_stale(&format!("{story}; wait 5; end"), &[(9, Severity::Error)]);
    expect_stale(
        &format!("{story}; A update 5 3=2; B ack 5"),
        &[(9, Severity::Error)],
    );
    expect_stale(&story, &[(9, Severity::Warning)]);
}

#[test]
fn a_late_flush_that_does_no_harm_is_no_finding() {
    let story = format!(
        "{START}; A flush 3 1=2 2=2; B ack-flush 3; A flush 2 1=2 2=2; B ack-flush 2; wait 9; end"
    );
    expect(&story, "sequence-gap@5");
    let story = format!(
        "{START}; A flush 3; B ack-flush 3; A update 4 1=2; B ack 4; A flush 2; B ack-flush 2"
    );
    expect(
        &format!("{story}; A update 5 1=2; B ack 5; wait 9; end"),
        "sequence-gap@5",
    );
}

#[test]
fn a_shutdown_flush_may_arrive_after_the_restarts() {
    let restart = "A request; A flush 0 1=2 2=2; B ack-flush 0; B flush 0; A ack-flush 0";
    let shutdown = "A flush 2; B ack-flush 2";
    let rest = "A update 1 9=16; B ack 1; wait 9; end";
    expect_stale(
        &format!("{START}; {restart}; {shutdown}; {rest}"),
        &[(10, Severity::Error)],
    );
    expect_stale(&format!("{START}; {shutdown}; {restart}; {rest}"), &[]);
}

#[test]
fn a_flush_that_the_link_doubled_is_no_restart() {
    let story = "A request; B flush 0; A ack-flush 0; A flush 0 1=2 id:77; B ack-flush 0; A update 1 2=2; B ack 1; \
        A flush 0 1=2 id:77; B ack-flush 0; wait 9; end";
    expect(story, "stale-retransmission@8");
}

#[test]
fn a_late_update_that_is_set_right_is_a_warning() {
    let story = format!("{START}; A update 3 1=5; B ack 3; A update 2 1=4; B ack 2");
    expect_stale(&story, &[(7, Severity::Error)]);
    expect_stale(
        &format!("{story}; A update 4 1=6; B ack 4"),
        &[(7, Severity::Warning)],
    );
}

#[test]
fn a_late_update_brings_back_a_route_that_a_flush_had_taken_away() {
    let story = format!("{START}; A flush 3 1=2; B ack-flush 3; A update 2 2=3; B ack 2");
    expect_stale(&story, &[(7, Severity::Error)]);
}

#[test]
fn a_late_demand_update_replaces_the_newer_table() {
    let story = "A fragment 1 1/1 1=2; B got 1 1; wait 30; A fragment 3 1/1 1=4; B got 3 1; A fragment 2 1/1 1=3; B got 2 1";
    expect_stale(story, &[(5, Severity::Error)]);
    expect_stale(
        &format!("{story}; A fragment 4 1/1 1=4; B got 4 1"),
        &[(5, Severity::Warning)],
    );
}

#[test]
fn a_flush_that_may_as_well_be_a_restart_is_a_warning() {
    let story = "A flush 0 id:0; B ack-flush 0; A update 1 1=2 id:0; B ack 1; wait 9; A request id:0; A flush 0 id:0; \
        B ack-flush 0; B flush 0; A ack-flush 0 id:0; wait 9; end";
    expect_stale(story, &[(6, Severity::Warning)]);
    expect_stale(&story.replace(" id:0", ""), &[]);
}

#[test]
fn the_resend_of_an_unacknowledged_flush_is_no_restart() {
    let story = "A update 9084 1=2; B ack 9084; B request; A flush 9085; A update 9086 1=2; B ack 9086; wait 5; \
        A flush 9085; B ack-flush 9085; A update 9087 1-10=2; B ack 9087";
    expect(story, "early-update@5 retransmission@7");
}

#[test]
fn a_lower_number_is_no_resend_once_its_sender_would_have_given_up() {
    for (give_up, silence, expected) in [
        (180, 100, ""),
        (90, 100, "sequence-regression@3"),
        (180, 300, "sequence-regression@3"),
        (600, 300, ""),
    ] {
        let mut settings = Settings::default();
        settings.tracker.timers.give_up = Span::seconds(give_up);
        let story = format!("A update 5 1=2; B ack 5; wait {silence}; A update 1 2=2; B ack 1");
        let (audit, _) = audit_with(&capture(&story), &settings, &Policy::default());
        assert_eq!(listed(&audit), expected, "giving up after {give_up} s");
    }
}

#[test]
fn the_next_number_is_in_order_by_every_hypothesis_that_is_left() {
    let story = "A request id:100; A update 0 1=1 id:97; A update 3 1=1 id:95; A flush 3 1=1 id:95; \
        A update 2 1=1 id:95; A update 4 1=1 id:95; end";
    expect_stale(story, &[]);
}

#[test]
fn a_router_that_reboots_with_the_same_table_has_sent_nothing_late() {
    let boot = |number: u8| {
        format!(
            "A request id:0; A flush 0 id:0; B ack-flush 0; B flush {number}; A ack-flush {number} id:0; A update 1 1=2 id:0; B ack 1; wait 30;"
        )
    };
    expect_stale(&(String::from_iter((1..=3).map(boot)) + "end"), &[]);
}

#[test]
fn a_late_update_is_an_error_however_many_have_come_between() {
    for between in [1, 40, 300, 3000] {
        let others = String::from_iter(
            (4..4 + between)
                .map(|number| format!("A update {number} 9=2; B ack {number}; wait -0.03;")),
        );
        let story = format!("{START}; A update 3 1=16; B ack 3; {others} A update 2 1=4; B ack 2");
        expect_stale(&story, &[(7 + 2 * between, Severity::Error)]);
    }
}

#[test]
fn a_late_flush_is_no_answer_for_a_receiver_that_has_restarted() {
    let story = "A flush 7 id:50; B ack-flush 7; B flush 900; A ack-flush 900 id:51; A update 8 1=2 id:52; B ack 8; wait 9; \
        B request; B flush 0; A ack-flush 0 id:53; B update 1; A ack 1 id:54; A flush 7 id:50; B ack-flush 7; wait 9; end";
    expect_stale(story, &[(12, Severity::Error)]);
}

#[test]
fn a_restart_that_is_seen_late_settles_what_was_sent_before_it() {
    let story = "A flush 0 id:0; B ack-flush 0; wait 7; A update 1 1=2 2=16 id:0; wait 6; A flush 0 id:0; B ack-flush 0; wait 2; \
        A update 1 3=2 id:0; B ack 1; A request id:0; B flush 7; A ack-flush 7 id:0; wait 9; end";
    assert_eq!(audit(&capture(story)).0.tally.errors, 0);
}

#[test]
fn a_host_that_reboots_may_use_the_same_ip_ids_again() {
    let boot = "A request id:1; A flush 0 id:2; B ack-flush 0; B flush 0; A ack-flush 0 id:3; A update 1 1=2 id:4; B ack 1";
    expect_stale(
        &format!("{boot}; A update 2 1=16 id:5; B ack 2; wait 40; {boot}; wait 9; end"),
        &[],
    );
}

#[test]
fn the_last_response_of_a_quick_reboot_is_no_late_copy() {
    let boot = "A request id:0; A flush 0 id:0; B ack-flush 0; B flush 0; A ack-flush 0 id:0; \
        A update 1 1=2 id:0; B ack 1; A update 2 2=2 id:0; B ack 2; A update 3 3=2 id:0; B ack 3; wait 2;";
    expect_stale(&(boot.repeat(3) + "wait 9; end"), &[]);
}

#[test]
fn a_late_demand_update_is_found_among_the_long_steps_of_a_shared_counter() {
    let update = |step: u32| {
        let number = 100 + 300 * step;
        format!(
            "A fragment {number} 1/1 1={} id:0; B got {number} 1; wait 1;",
            step + 1
        )
    };
    let story = String::from_iter((0..10).chain([3]).map(update));
    expect_stale(
        &format!("A ask id:0; B fragment 1 1/1; A got 1 1 id:0; {story} end"),
        &[(24, Severity::Error)],
    );
}

#[test]
fn the_links_copy_of_an_acknowledged_update_is_judged_by_its_harm() {
    let first = "A fragment 1 1/1 1=2 id:90; B got 1 1";
    let story = format!("{first}; wait 9; A fragment 2 1/1 1=3 id:91; B got 2 1; {first}");
    expect_stale(&story, &[(5, Severity::Error)]);
    expect_stale(&story.replace("1=3", "1=2"), &[(5, Severity::Warning)]);
}

#[test]
fn a_capture_may_begin_just_before_a_restart() {
    let story = "A flush 3 id:0; B ack-flush 3; A request id:0; B flush 5; A flush 0 1-25=2 id:0; B ack-flush 0; \
        A ack-flush 5 id:0; A update 1 30=16 id:0; B ack 1; wait 5; A update 2 31=16 id:0; B ack 2; wait 9; end";
    expect_stale(story, &[]);
}

#[test]
fn a_shorter_table_under_an_acknowledged_number_may_follow_a_restart() {
    let story = "A flush 0 id:0; B ack-flush 0; A update 1 1-8=2 id:0; B ack 1; wait 7; \
        A flush 0 id:0; B ack-flush 0; wait 5; A update 1 1-7=2 id:0; B ack 1; wait 9; end";
    expect_stale(story, &[(5, Severity::Warning)]);
}
