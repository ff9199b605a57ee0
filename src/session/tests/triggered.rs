use crate::audit::Policy;
use crate::capture::Span;
use crate::replay::Settings;
use crate::testing::{audit, audit_with, capture, expect, listed};

#[test]
fn an_update_sent_many_times_is_one_finding() {
    expect(
        "A update 1 1=2; wait 1; A update 2 1=2 2=2; wait 9; A update 3 1=2 2=2 3=2",
        "missing-ack@1",
    );
    let (audit, _) = audit(&capture(
        "A update 1 1=2; wait 1; A update 2 1=2 2=2; wait 9; A update 3 1=2 2=2 3=2",
    ));
    assert_eq!(
        audit.findings[0].details,
        [
            "sent 3 times in 10.0 s (frames 1-3); 3 routes unacknowledged: 10.0.1.0/24, 10.0.2.0/24, 10.0.3.0/24"
        ]
    );
}

#[test]
fn a_route_that_flaps_without_an_ack_is_unacknowledged_from_its_first_sending() {
    expect(
        "A update 1 1=2; wait 3; A update 2 1=3; wait 3; A update 3 1=4",
        "missing-ack@1",
    );
}

#[test]
fn the_ack_of_old_news_does_not_settle_the_new() {
    expect(
        "A update 1 1=2; A update 2 1=5; B ack 1; wait 9; end",
        "missing-ack@2",
    );
}

#[test]
fn an_acknowledged_flush_settles_what_was_unacknowledged_before_it() {
    expect(
        "A update 1 1=2; wait 9; A flush 2; B ack-flush 2; wait 9; end",
        "",
    );
}

#[test]
fn an_ack_after_the_time_to_give_up_is_too_late() {
    expect("A update 1 1=2; wait 181; B ack 1", "missing-ack@1");
}

#[test]
fn a_changed_tag_makes_a_resend_stale() {
    expect(
        "A update 1 1=2; A update 2 1=2 tag:7; B ack 2; A update 1 1=2; B ack 1",
        "stale-retransmission@4",
    );
}

#[test]
fn a_late_response_that_fills_a_gap_can_be_stale() {
    expect(
        "A flush 1; B ack-flush 1; A update 3 1=5; B ack 3; A update 2 1=2; B ack 2",
        "sequence-gap@3 stale-retransmission@5",
    );
}

#[test]
fn resends_and_acks_from_before_the_capture_are_no_fault() {
    expect(
        "A update 12 1=2; B ack 11; B ack 12; wait 4; A update 10 2=2; B ack 10",
        "",
    );
}

#[test]
fn a_resend_that_the_capture_missed_is_shown_by_its_ack() {
    expect(
        "A update 1 1=2; wait 1; B ack 2; wait 5; A update 3 2=2; B ack 3",
        "capture-loss@2 sequence-gap@3",
    );
}

#[test]
fn a_flush_that_crosses_the_request_answers_it() {
    expect("A flush 1; B request; B ack-flush 1; wait 9; end", "");
}

#[test]
fn a_request_sent_twice_in_a_row_brings_no_warning() {
    expect(
        "B>* request; A flush 1; B>* request; A flush 1; B ack-flush 1; B ack-flush 1",
        "",
    );
    expect(
        "B>* request; A flush 1; B>* request; A flush 2; B ack-flush 1; B ack-flush 2",
        "",
    );
}

/// Seed 13938 of the simulator.
#[test]
fn a_restart_whose_request_was_lost_is_still_a_restart() {
    let run = |route| format!("A flush 0; B ack-flush 0; A update 1 {route}; B ack 1;");
    expect(
        &format!("{} wait 9; {}", run("1=2"), run("2=2")),
        "peer-restart@5",
    );
}

#[test]
fn a_number_that_comes_round_after_a_wrap_is_new() {
    let steps = (0..=65_536_u32).step_by(256).map(|number| {
        format!(
            "A update {0} {1}=2; B ack {0}; wait -0.039;",
            number as u16,
            number % 251
        )
    });
    let (audit, _) = audit(&capture(&steps.collect::<String>()));
    assert_eq!((audit.tally.errors, audit.tally.warnings), (0, 0));
}

#[test]
fn the_last_router_to_shut_down_needs_no_ack() {
    expect(
        "A flush 5; B ack-flush 5; B flush 3; wait 60; end",
        "pending-at-end@3",
    );
    expect(
        "A update 5 1=2; B ack 5; B flush 3; wait 60; end",
        "missing-ack@3",
    );
}

#[test]
fn a_discarded_response_needs_no_ack_and_skips_no_number() {
    expect(
        "A update 1 1=2; B ack 1; A update 2 2=2 port:9999; B ack 2; A update 3 3=2; B ack 3; wait 9; end",
        "bad-source-port@3",
    );
}

#[test]
fn routes_that_the_snap_length_cut_off_are_unknown() {
    expect(
        "A update 1 1=2 2=2 snap:70; wait 1; A update 2 2=2 1=2 snap:70; B ack 2; wait 9; end",
        "truncated-frame@1",
    );
    expect(
        "A update 1 snap:50 1=2; wait 5; A update 1 snap:50 1=2",
        "missing-ack@1 truncated-frame@1",
    );
}

#[test]
fn a_clock_that_steps_back_neither_hides_nor_invents_a_timeout() {
    expect(
        "A update 1 1=2; B ack 1; wait -3600; A update 2 2=2; B ack 2",
        "time-steps-back@3",
    );
    expect(
        "A update 1 1=2; B ack 1; wait -3600; A update 2 2=2; wait 6; end",
        "missing-ack@3 time-steps-back@3",
    );
    expect(
        "A>* update 1 1=2; wait -900; B>* ack 1 @1; wait 900; A>* update 2 2=2; wait -900; B>* ack 2 @1",
        "time-steps-back@2",
    );
}

#[test]
fn a_response_whose_header_was_not_captured_may_be_the_answer() {
    expect(
        "A request snap:46; B flush 1 snap:46; A ack-flush 1 snap:46; wait 9; end",
        "truncated-frame@1",
    );
}

#[test]
fn a_sender_that_never_hears_its_acks_is_found_though_it_renumbers() {
    let story = |sendings| {
        (1..=sendings)
            .map(|n| format!("A update {n} 1=2; B ack {n}; wait 1;"))
            .collect::<String>()
    };
    expect(&story(30), "stuck-sender@3");
    expect(
        &(story(30) + "A update 31 2=2; B ack 31"),
        "spurious-retransmission@3",
    );
    expect(&(story(30) + "wait 9; end"), "spurious-retransmission@3");
    expect(&story(4), "");
}

#[test]
fn a_faulty_packet_and_its_resends_are_one_finding() {
    let (audit, _) = audit(&capture(&"A flush 1 1=17; B ack 1; wait 5;".repeat(15)));
    let counts: Vec<_> = audit
        .findings
        .iter()
        .map(|finding| (finding.rule(), finding.count))
        .collect();
    assert_eq!(
        counts,
        [
            ("bad-route", Some(15)),
            ("flush-mismatch", Some(15)),
            ("stuck-sender", None)
        ]
    );
}

#[test]
fn an_ack_may_cross_a_restart() {
    expect(
        "A update 900 1=2; A flush 0; B ack 900; B ack-flush 0",
        "peer-restart@2",
    );
}

#[test]
fn a_discarded_responses_number_may_come_again() {
    expect(
        "A flush 1; B ack-flush 1; A raw 0a02000002000002; A update 3 1=2; B ack 3; A update 2 2=2; B ack 2; \
         A update 4 3=2; B ack 4",
        "bad-update-header@3",
    );
}

#[test]
fn a_restart_with_a_new_authentication_count_is_reported_and_followed() {
    expect(
        "A flush 0 md5:500; B ack-flush 0; wait 1000; A flush 0 md5:1; B ack-flush 0; A update 1 md5:2; B ack 1",
        "auth-replay@3",
    );
}

#[test]
fn an_ack_without_its_senders_authentication_acknowledges_nothing() {
    let start = "B update 1 md5:1; A ack 1 md5:1; A update 1 1=2 md5:2";
    expect(
        &format!("{start}; B ack 1; wait 9; end"),
        "missing-ack@3 auth-omitted@4 auth-unchecked",
    );
    expect(
        &format!("{start}; B ack 1 md5:2; A update 2 2=2; B ack 2; wait 9; end"),
        "",
    );
}

#[test]
fn a_damaged_frame_is_not_held_against_its_sender() {
    expect(
        "A update 1 1=17 2=9 bad-crc; wait 5; A update 1 1=2 2=2; B ack 1",
        "damaged-frame@1",
    );
}

#[test]
fn the_one_resend_that_junos_makes_may_be_acknowledged() {
    let mut settings = Settings::default();
    settings.tracker.timers.give_up = Span::seconds(5);
    let capture = capture("A update 1 1=2; wait 5; A update 1 1=2; B ack 1");
    assert_eq!(
        listed(&audit_with(&capture, &settings, &Policy::default()).0),
        "retransmission@2"
    );
}

#[test]
fn a_request_that_follows_its_answer_and_is_not_repeated_was_only_delayed() {
    let story = "B request; A flush 1; B ack-flush 1; B request; A update 2 1=2; B ack 2";
    expect(&format!("{story}; wait 200; end"), "");
    expect(
        &format!("{story}; wait 5; B request; wait 9; end"),
        "missing-flush@4",
    );
}

#[test]
fn the_ack_of_a_resend_says_nothing_of_the_routes_that_it_left_out() {
    let story = "A update 1 1=2 2=2; wait 5; A update 1 1=2; B ack 1";
    expect(&format!("{story}; wait 9; end"), "missing-ack@1");
    expect(story, "pending-at-end@1");
    expect(
        &format!("{story}; A update 2 2=5; B ack 2; wait 9; end"),
        "retransmission@2",
    );
}

#[test]
fn acks_that_come_after_the_next_number_soon_show_a_stuck_sender() {
    let rounds: String = (2..=6)
        .map(|n| format!("wait 1; A update {n} 1=2; B ack {};", n - 1))
        .collect();
    expect(&format!("A update 1 1=2; {rounds}"), "stuck-sender@2");
}

#[test]
fn a_router_that_poisons_a_flapping_route_is_not_stuck() {
    let flap = |n: usize| {
        format!(
            "A update {n} 1={}; B ack {n}; B update {n} 1=16; A ack {n}; wait 1;",
            [2, 16][n % 2]
        )
    };
    expect(&(1..=30).map(flap).collect::<String>(), "route-flap@9");
}

#[test]
fn a_router_that_keeps_asking_for_what_it_has_acknowledged_is_stuck() {
    let round = |n| format!("B request; A flush {n} 1=2; B ack-flush {n}; wait 5;");
    expect(&(1..=9).map(round).collect::<String>(), "stuck-sender@1");
    expect(&(1..=4).map(round).collect::<String>(), "");
}

#[test]
fn a_router_that_asks_until_a_flush_comes_is_not_stuck() {
    let round = |n| format!("B request; A update {n} {n}=2; B ack {n}; wait 1;");
    let rounds: String = (1..=9).map(round).collect();
    let (audit, _) = audit(&capture(&format!(
        "{rounds} A flush 10 1=2; B ack-flush 10"
    )));
    assert_eq!(audit.tally.errors, 0);
}

#[test]
fn an_ack_may_have_been_lost_with_the_frames_around_it() {
    let burst = "B update 1 9=2; A update 1 1=2; B ack 1; B ack 2";
    expect(&format!("{burst}; wait 200; end"), "capture-loss@4");
    expect(
        &format!("{burst}; wait 5; B update 1 9=2; wait 5; B update 1 9=2"),
        "missing-ack@1 capture-loss@4",
    );
    expect(
        &format!("{burst}; A ack 1; wait 60; B update 2 8=2; wait 9; end"),
        "capture-loss@4 missing-ack@6",
    );
}

#[test]
fn an_ack_may_be_among_the_packets_that_pcapng_counts_as_dropped() {
    let start = "A update 1 1=2; B ack 1; A update 2 2=2";
    expect(
        &format!("{start}; end dropped:1; wait 9; end"),
        "capture-loss",
    );
    expect(
        &format!("{start}; wait 9; end; end dropped:1"),
        "missing-ack@3 capture-loss",
    );
}

#[test]
fn an_ack_whose_header_was_not_captured_may_be_for_any_response() {
    expect(
        "A update 1 1=2; B ack 1 snap:46; wait 9; end",
        "truncated-frame@2",
    );
    expect(
        "A>* update 1 1=2; B>* ack 1 snap:43; wait 9; end",
        "truncated-frame@2",
    );
}

/// RFC 2091 section 3.3.
#[test]
fn a_route_that_was_offered_must_be_poisoned_once_the_peers_is_better() {
    let start = "B update 1 1=5; A ack 1; A update 1 1=2 2=2; B ack 1";
    expect(
        &format!("{start}; B update 2 1=3; A ack 2"),
        "split-horizon@5",
    );
    expect(&format!("{start}; B update 2 1=3 2=16; A ack 2"), "");
}

#[test]
fn one_frame_with_a_wild_time_makes_nothing_overdue() {
    for wild in ["end", "B update 1 9=2"] {
        for (there, back) in [(9999, -9999), (-9999, 9999)] {
            expect(
                &format!("A update 1 1=2; wait {there}; {wild}; wait {back}; B ack 1; A ack 1"),
                "",
            );
        }
    }
    expect("A update 1 1=2; wait 99999999; end", "pending-at-end@1");
    expect("A update 1 1=2; wait 9999; end; B ack 1", "missing-ack@1");
}

#[test]
fn each_key_has_its_own_authentication_counter() {
    let story = "A update 1 1=2 md5:10; A update 2 2=2 md5:3 key-id:2; A update 3 3=2 md5:5";
    let findings = listed(&audit(&capture(story)).0);
    assert!(
        findings.contains("auth-replay@3") && !findings.contains("auth-replay@2"),
        "{findings}"
    );
}

#[test]
fn a_request_may_have_been_answered_before_the_capture_began() {
    let story = |pause| {
        format!(
            "A update 4 1=2; B ack 4; wait {pause}; B request; A update 5 2=2; B ack 5; wait 30; end"
        )
    };
    expect(&story(1), "");
    expect(&story(30), "missing-flush@3");
}

#[test]
fn a_request_may_be_overtaken_by_the_ack_of_a_flush() {
    expect(
        "A flush 4 1=2; B ack-flush 4; B request; A update 5 2=2; B ack 5; wait 9; end",
        "",
    );
}

#[test]
fn a_sender_whose_last_repeat_is_acknowledged_in_time_is_not_stuck() {
    let round = |number: u32| format!("wait 1; A update {number} 1=2; B ack {};", number - 1);
    let rounds = String::from_iter((2..=9).map(round));
    let is_stuck = |end: &str| {
        let story = format!("A update 1 1=2; {rounds} {end}");
        let (audit, _) = audit(&capture(&story));
        listed(&audit).contains("stuck-sender")
    };
    assert!(is_stuck(""));
    assert!(!is_stuck("B ack 9"));
}
