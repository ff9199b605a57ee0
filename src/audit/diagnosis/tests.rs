//! Each cause against a story that shows it, and one that is like it and does not.

use std::fmt::Write;

use super::Cause;
use crate::audit::{Audit, Policy, Severity, rule_named};
use crate::output::report::diagnoses::grouped;
use crate::replay::Settings;
use crate::testing::{assert_current, audit, audit_both_ends, audit_with, both_ends, capture};
use crate::wire::{Key, Keyring};

const START: &str = "A flush 0; B ack-flush 0; B flush 0 9=2; A ack-flush 0; wait 30";

/// Eight rounds, a retransmit timer apart. `#` is the round's number, from 1.
fn rounds(round: &str) -> String {
    let rounds =
        (1..=8).map(|number| format!("{}; wait 5;", round.replace('#', &number.to_string())));
    rounds.collect::<String>() + "end"
}

fn after_start(round: &str) -> String {
    format!("{START}; {}", rounds(round))
}

/// The same routes again and again, each time with a small update that is acknowledged.
fn large_and_small(routes: &str) -> String {
    let round = |round: u8| {
        format!(
            "A update {} {routes}; A update {1} 3{round}=2; B ack {1}; wait 5;",
            round * 2 - 1,
            round * 2
        )
    };
    format!("{START}; {} end", String::from_iter((1..=8).map(round)))
}

fn causes(audit: &Audit) -> Vec<&'static str> {
    let errors = audit
        .findings
        .iter()
        .filter(|finding| finding.severity == Severity::Error);
    let mut causes: Vec<_> = errors
        .map(|finding| finding.cause().unwrap_or("none"))
        .collect();
    causes.dedup();
    causes
}

/// Returns the evidence of the first error.
#[track_caller]
fn expect(story: &str, cause: &str) -> String {
    evidence(&audit(&capture(story)).0, story, cause)
}

#[track_caller]
fn expect_from_both_ends(story: &str, cause: &str) -> String {
    evidence(
        &audit_both_ends(&both_ends(story, |time| time)).0,
        story,
        cause,
    )
}

#[track_caller]
fn evidence(audit: &Audit, story: &str, cause: &str) -> String {
    assert_eq!(causes(audit), [cause], "in: {story}");
    let diagnosis = audit
        .findings
        .iter()
        .find_map(|finding| finding.diagnosis.as_ref());
    diagnosis.map_or(String::new(), |diagnosis| diagnosis.evidence.clone())
}

#[test]
fn settings_that_differ_are_the_cause_unless_they_have_been_accepted() {
    assert_eq!(
        expect(&rounds("A flush # version:1; B flush #"), "version"),
        "192.0.2.1 sends version 1, and 192.0.2.2 version 2 (frames 1 and 2)"
    );
    assert_eq!(
        expect(
            &rounds("A flush # md5:#; B flush # md5:# key-id:7"),
            "key-id"
        ),
        "192.0.2.1 uses key id 1, and 192.0.2.2 key id 7 (frames 1 and 2)"
    );
    let start = "A flush 0 md5:1; B ack-flush 0 md5:1 key-id:7; B flush 0 9=2 md5:1 key-id:7; A ack-flush 0 md5:1; wait 30";
    expect(
        &format!("{start}; {}", rounds("A update # 1=2 md5:#")),
        "peer-silent",
    );
}

#[test]
fn passwords_that_differ_are_not_shown() {
    let evidence = expect(
        &rounds("A flush # password:left; B flush # password:right"),
        "password",
    );
    assert_eq!(
        evidence,
        "192.0.2.1 and 192.0.2.2 send different passwords (frames 1 and 2)"
    );
    expect(
        &rounds("A flush # password:same; B flush # password:same"),
        "both-ignore",
    );
}

#[test]
fn a_wrong_key_comes_before_the_silence_that_it_causes() {
    let settings = Settings {
        keys: Keyring(vec![Key::new(None, "left")]),
        ..Settings::default()
    };
    let story =
        rounds("A request password:left; A flush # password:left; B flush # password:right");
    let (audit, _) = audit_with(&capture(&story), &settings, &Policy::default());
    let groups = grouped(&audit.findings);
    let rules: Vec<_> = groups[0]
        .iter()
        .map(|(finding, _)| finding.rule())
        .collect();
    assert_eq!(rules, ["auth-failed", "unanswered-request", "missing-ack"]);
}

#[test]
fn small_packets_that_get_through_show_that_size_is_the_cause() {
    let story = large_and_small("1-25=2");
    assert_eq!(
        expect(&story, "packet-size"),
        "a packet of 56 octets gets through (frame 27), and none of 536 octets or more does (frame 5)"
    );
    expect(&large_and_small("1=2"), "none");
}

/// The detail of the first finding that gives sizes.
fn sizes(audit: &Audit) -> Option<&str> {
    let mut details = audit.findings.iter().flat_map(|finding| &finding.details);
    details.find_map(|detail| {
        detail.strip_prefix("only larger packets went unanswered, as with a small MTU: ")
    })
}

#[test]
fn both_sizes_are_given_where_size_is_not_proved_to_be_the_cause() {
    let after = |acknowledged: &str, round: &str| {
        format!(
            "{START}; A update 1 {acknowledged}; B ack 1; wait 30; {}",
            rounds(round)
        )
    };
    let story = after("31-33=2", "A update 2 1-25=2 lost; A update 3 41-60=2 lost");
    expect(&story, "peer-silent");
    assert_eq!(
        sizes(&audit(&capture(&story)).0),
        Some(
            "the largest that got through has 96 octets (frame 5), and the smallest that did not has 436 (frame 8)"
        )
    );
    let (from_both_ends, _) = audit_both_ends(&both_ends(&story, |time| time));
    assert!(sizes(&from_both_ends).is_some_and(|sizes| sizes.contains("436")));
    for story in [
        after("31-55=2", "A update 2 1-25=2"),
        after("31-33=2", "A update 2 1-25=2; A update 3 41=2"),
        after_start("A update # 1=2"),
        rounds("A update # 1-25=2"),
        large_and_small("1-25=2"),
    ] {
        assert_eq!(sizes(&audit(&capture(&story)).0), None, "in: {story}");
    }
}

#[test]
fn acks_that_come_after_the_resend_are_slow() {
    let story: String = (1..=9)
        .map(|number| {
            format!(
                "A flush {number} 1=2; wait 0.3; B ack-flush {}; wait 0.66;",
                number - 1
            )
        })
        .collect();
    assert_eq!(
        expect(&story, "slow-acks"),
        "the round trip takes 1.3 s (frames 15 and 18), and 192.0.2.1 resends every 1.0 s"
    );
}

#[test]
fn a_peer_that_poisons_the_route_has_it() {
    let story = format!(
        "{START}; A update 1 1=2; B update 1 1=16; A ack 1; wait 5; {}",
        rounds("A update 1 1=2")
    );
    assert_eq!(
        expect(&story, "acks-lost"),
        "192.0.2.2 has the routes: in frame 6 it poisons 10.0.1.0/24, which it was sent in frame 5"
    );
    expect(&story.replace("1=16", "2=16"), "peer-silent");
}

#[test]
fn a_peer_that_is_answered_and_repeats_itself_hears_nothing() {
    let evidence = expect(
        &after_start("A update # 1=2 ttl:1; B update # 2=2 ttl:255; A ack # ttl:1"),
        "one-way",
    );
    assert!(
        evidence.ends_with("192.0.2.1 sends with TTL 1, and 192.0.2.2 with 255"),
        "{evidence}"
    );
    // It gets further, so it does hear the acks.
    expect(
        &after_start("A update # 1=2; B update # 1#=2; A ack #"),
        "none",
    );
}

#[test]
fn a_peer_that_has_stopped_is_silent_or_has_shut_down() {
    let resends = rounds("A update # 1=2");
    assert_eq!(
        expect(&resends, "peer-silent"),
        "the capture has nothing from 192.0.2.2"
    );
    assert_eq!(
        expect(&format!("{START}; {resends}"), "peer-silent"),
        "192.0.2.2 sent nothing after frame 3"
    );
    expect(
        &format!("{START}; B update 1 2=2; A ack 1; B flush 2; A ack-flush 2; {resends}"),
        "peer-shutdown",
    );
    let back_too_late = format!("{START}; A update 1 1=2; wait 200; B ack 1");
    assert_eq!(
        expect(&back_too_late, "peer-silent"),
        "192.0.2.2 sent nothing after frame 3 until frame 6"
    );
}

#[test]
fn a_peer_that_acknowledged_a_resend_without_the_route_was_not_silent() {
    expect(
        &format!("{START}; A update 1 1=2 2=2; wait 5; A update 1 2=2; B ack 1; wait 30; end"),
        "none",
    );
}

/// A request with the entry that asks for the whole table.
const WHOLE_TABLE: &str = "raw 09020000010000000000000000000000000000000000000000000010";

/// B acknowledges A's flush, and never answers the request.
fn acknowledged_and_unanswered(request: &str) -> String {
    format!(
        "A {request}; A flush 0; B ack-flush 0; wait 5; {}",
        rounds(&format!("A {request}"))
    )
}

#[test]
fn a_peer_that_acknowledges_and_does_not_answer_is_not_silent() {
    expect(&acknowledged_and_unanswered(WHOLE_TABLE), "none");
}

#[test]
fn a_peer_that_acknowledges_may_ignore_a_request_with_no_entry() {
    let story = acknowledged_and_unanswered("request");
    assert_eq!(
        expect(&story, "empty-request"),
        "the request has no entry (frame 1), and 192.0.2.2 acknowledges updates from 192.0.2.1 (frame 3)"
    );
    expect(&format!("B {WHOLE_TABLE}; {story}"), "empty-request");
    expect(&format!("B request; {story}"), "none");
    expect(
        &acknowledged_and_unanswered(&format!("{WHOLE_TABLE} snap:50")),
        "none",
    );
    expect(&after_start("A request"), "peer-silent");
}

#[test]
fn two_captures_show_where_the_packet_died() {
    assert_eq!(
        expect_from_both_ends(&after_start("A update # 1=2 lost"), "update-lost"),
        "all 8 sendings left 192.0.2.1 and never reached 192.0.2.2 (frame A:6)"
    );
    assert_eq!(
        expect_from_both_ends(&after_start("A update # 1=2; B ack # lost"), "ack-lost"),
        "the update reached 192.0.2.2 (frame B:6), whose ack (frame B:7) never reached 192.0.2.1"
    );
    assert_eq!(
        expect_from_both_ends(&after_start("A update # 1=2"), "ignored"),
        "all 8 sendings reached 192.0.2.2 (frame B:6), and no ack left; 192.0.2.2 sent nothing after frame B:4"
    );
    expect_from_both_ends(&after_start("A request; B flush # lost"), "update-lost");
}

#[test]
fn two_captures_add_the_reason_that_one_would_give() {
    let evidence = expect_from_both_ends(&rounds("A flush # version:1; B flush #"), "ignored");
    assert!(evidence.contains("sends version 1"), "{evidence}");
    let evidence = expect_from_both_ends(&large_and_small("1-25=2 lost"), "update-lost");
    assert!(evidence.contains("none of 536 octets"), "{evidence}");
}

#[test]
fn the_page_of_causes_is_current() {
    let mut page = String::from(
        "# Causes\n\n<!-- Generated from src/audit/diagnosis by `TRIG_RIP_BLESS=1 cargo test`. -->\n\n\
         `missing-ack`, `unanswered-request`, `missing-flush` and `stuck-sender` say that a router got no answer or made no\n\
         progress. Where the capture shows why, the finding also has a cause, the evidence with its frames, and one thing to\n\
         try. Where the evidence fits no cause, it has none. `peer-mismatch` always has one.\n\
         So has `circuit-down`: one of the first five, which a silence takes too while [its circuit](circuits.md) is down.\n\
         Findings with one cause are printed together, after the error\n\
         that they follow from. `trig-rip explain CAUSE` prints the text below.\n\n\
         If every unacknowledged packet is larger than any that got through, and than 68 octets, a `missing-ack` gives both\n\
         sizes, as IP or IPX lengths. It does so too where they prove nothing: with no cause, `peer-silent` or `update-lost`.\n\n\
         With [a capture at each end](both-ends.md), any other cause is one of the last three or `slow-acks`, and what one capture\n\
         would have shown is added to the evidence.\n\n| Cause | What the capture shows | What to try |\n| --- | --- | --- |\n",
    );
    for cause in Cause::ALL {
        writeln!(
            page,
            "| `{}` | {}. {} | {} |",
            cause.code, cause.summary, cause.meaning, cause.advice
        )
        .unwrap();
    }
    assert_current("docs/causes.md", &page);
}

#[test]
fn a_router_that_goes_on_after_each_ack_hears_its_peer() {
    let round = |round: u8| {
        let [first, second] = [round * 2 - 1, round * 2];
        format!(
            "B request; A update {first} 1=2; B ack {first}; A update {second} 2=2; B ack {second}; wait 5;"
        )
    };
    let rounds = String::from_iter((1..=4).map(round));
    expect(&format!("{START}; {rounds} end"), "none");
}

#[test]
fn a_peer_that_speaks_another_dialect_is_not_silent() {
    let policy = Policy {
        select: Vec::from_iter(rule_named("missing-ack")),
        ..Policy::default()
    };
    let capture = std::fs::read("testdata/routers/bird-mixed-dialect.pcap").unwrap();
    let (audit, _) = audit_with(&capture, &Settings::default(), &policy);
    assert_eq!(causes(&audit), ["none"]);
}

#[test]
fn an_ack_that_only_one_of_two_captures_has_hides_no_slow_round_trip() {
    let captures = ["a", "b"].map(|end| {
        std::fs::read(format!("testdata/field/bird-slower-than-timer-{end}.pcap")).unwrap()
    });
    assert_eq!(causes(&audit_both_ends(&captures).0), ["slow-acks"]);
}

#[test]
fn the_evidence_counts_every_sending() {
    let story = format!(
        "{START}; {} end",
        "A update 1 1=2 lost; wait 1;".repeat(220)
    );
    assert!(expect_from_both_ends(&story, "update-lost").starts_with("all 220 sendings left"));
}
