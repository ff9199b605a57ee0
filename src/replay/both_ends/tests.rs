use std::ops::ControlFlow;

use super::{Unmatched, are_two_ends, replay_both_ends};
use crate::capture::{End, LinkType, Reader, Source, Span, Timestamp};
use crate::replay::{Failure, Outcome, Settings};
use crate::testing::{START, address, audit_both_ends, both_ends, capture, capture_of, listed};

const HEALTHY: &str = "A request; B flush 0; A ack-flush 0; B request; A flush 0; B ack-flush 0; \
    A update 1 1=2; B ack 1; wait 30; B update 1 2=2; A ack 1; wait 30";

fn on_one_clock(story: &str) -> [Vec<u8>; 2] {
    both_ends(story, |time| time)
}

fn without_ids(story: &str) -> String {
    let steps = story.split(';').map(|step| {
        if step.contains("wait") {
            format!("{step};")
        } else {
            format!("{step} id:0;")
        }
    });
    steps.collect()
}

/// Sent, lost, doubled and reordered, from A and then from B.
fn counts(outcome: &Outcome) -> Vec<[u64; 4]> {
    let sessions = outcome.tracker.sessions(&[]);
    let deliveries = sessions[0]
        .directions
        .iter()
        .map(|direction| direction.delivery.unwrap());
    deliveries
        .map(|delivery| {
            [
                delivery.sent,
                delivery.lost,
                delivery.doubled,
                delivery.reordered,
            ]
        })
        .collect()
}

/// What B holds from A.
fn table(outcome: &Outcome) -> Vec<String> {
    let tracker = &outcome.tracker;
    let from_a = tracker
        .ids()
        .find(|&id| tracker.sender(id) == address("A"))
        .unwrap();
    tracker
        .routes(from_a)
        .map(|route| {
            format!(
                "{}={} {}",
                route.destination,
                route.metric,
                route.state.name()
            )
        })
        .collect()
}

/// Keeps the frames whose time is wanted, each as many times as `copies` says.
fn rewritten(capture: &[u8], copies: impl Fn(Timestamp, &[u8]) -> usize) -> Vec<u8> {
    let mut frames = Vec::new();
    let progress = Reader::new(capture).unwrap().read_all(|frame| {
        let time = frame.time.unwrap();
        frames.extend(vec![(time, frame.data.to_vec()); copies(time, frame.data)]);
        ControlFlow::Continue(())
    });
    progress.unwrap();
    capture_of(
        LinkType::ETHERNET.0,
        frames.iter().map(|(time, data)| (*time, &data[..])),
    )
}

fn refusal(captures: &[Vec<u8>; 2]) -> Option<Unmatched> {
    match audit_both_ends(captures).1.failure {
        Some(Failure::Unmatched(reason)) => Some(reason),
        _ => None,
    }
}

#[test]
fn the_routers_and_the_offset_are_found_in_either_order() {
    for offset in [0, 7, -3 * 3600].map(Span::seconds) {
        let mut captures = both_ends(HEALTHY, |time| time + offset);
        for (first, offset) in [("A", offset), ("B", Span::ZERO - offset)] {
            let (audit, outcome) = audit_both_ends(&captures);
            assert_eq!(listed(&audit), "");
            assert_eq!(counts(&outcome), [[5, 0, 0, 0]; 2]);
            let delay = outcome.tracker.sessions(&[])[0].directions[0]
                .delivery
                .unwrap()
                .delay;
            assert_eq!(delay.unwrap().max, Span::millis(5));
            let ends = outcome.both_ends.unwrap();
            assert_eq!(ends.files[End::First].routers, [address(first)]);
            assert_eq!(ends.offset, offset);
            captures.reverse();
        }
    }
}

#[test]
fn a_clock_that_drifts_for_days_is_followed() {
    let story: String = (1..200)
        .map(|number| {
            format!(
                "A update {number} 1={}; B ack {number}; wait 3600;",
                number % 9 + 1
            )
        })
        .collect();
    // At 200 ppm it gains over two minutes.
    let (audit, outcome) = audit_both_ends(&both_ends(&story, |time| {
        time + Span((time - START).0 / 5000)
    }));
    assert_eq!(listed(&audit), "");
    assert_eq!(counts(&outcome), [[199, 0, 0, 0]; 2]);
    assert_eq!(outcome.both_ends.unwrap().drift.round(), 200.0);
}

#[test]
fn what_the_link_does_is_counted_with_or_without_ip_ids() {
    let story = format!(
        "{HEALTHY}; A update 2 3=2 lost; wait 5; A update 2 3=2; B ack 2; A update 3 4=2 late:1; A update 4 5=2 doubled; B ack 4; wait 1; B ack 3"
    );
    for story in [without_ids(&story), story] {
        let (audit, outcome) = audit_both_ends(&on_one_clock(&story));
        assert_eq!(listed(&audit), "retransmission@A:13");
        assert_eq!(counts(&outcome), [[9, 1, 1, 1], [8, 0, 0, 0]]);
    }
}

#[test]
fn the_table_follows_what_arrived() {
    let table_after = |steps| {
        table(&audit_both_ends(&on_one_clock(&format!("{HEALTHY}; {steps}; wait 9; end"))).1)
    };
    assert_eq!(
        table_after("A update 2 1=16 3=2 lost"),
        ["10.0.1.0/24=2 permanent"]
    );
    assert_eq!(
        table_after("A update 2 1=5; B ack 2 lost"),
        ["10.0.1.0/24=5 permanent"]
    );
    assert_eq!(table_after("A update 2 1=5"), ["10.0.1.0/24=5 unconfirmed"]);
    let overtaken = "A update 2 1=5 late:2; A update 3 1=7; B ack 3; wait 2; B ack 2";
    assert_eq!(table_after(overtaken), ["10.0.1.0/24=5 permanent"]);
    let (audit, _) = audit_both_ends(&on_one_clock(&format!("{HEALTHY}; {overtaken}")));
    assert_eq!(listed(&audit), "stale-retransmission@B:14");
}

#[test]
fn the_last_of_many_lost_acks_is_not_taken_to_arrive() {
    let [first, second] = on_one_clock(&format!(
        "{HEALTHY}; A update 2 3=2; B ack 2 lost; wait 5; A update 2 3=2; B ack 2 lost"
    ));
    let last_ack = START + Span::millis(65_260);
    let mut first = rewritten(&first, |time, _| usize::from(time < last_ack));
    first.extend(capture_of(
        LinkType::ETHERNET.0,
        [(last_ack + Span::millis(20), &[0; 60][..])],
    ));
    assert_eq!(
        listed(&audit_both_ends(&[first, second]).0),
        "missing-ack@A:12"
    );
}

#[test]
fn an_ack_from_before_a_restart_does_not_hide_a_loss() {
    let story = format!(
        "{HEALTHY}; A update 2 3=2; B ack 2 late:3; A request; A flush 0; B ack-flush 0; B flush 2; A ack-flush 2; \
        A update 1 1=2; B ack 1; A update 2 4=2 lost; wait 30; end"
    );
    let (audit, _) = audit_both_ends(&on_one_clock(&story));
    assert!(
        audit.findings.iter().any(
            |finding| finding.rule() == "missing-ack" && finding.cause() == Some("update-lost")
        ),
        "{}",
        listed(&audit)
    );
}

#[test]
fn a_packet_that_one_capture_missed_is_not_lost() {
    for steps in [
        "A update 2 3=2 lost; B ack 2",
        "A update 2 3=2 unsent; B ack 2",
    ] {
        let (audit, outcome) =
            audit_both_ends(&on_one_clock(&format!("{HEALTHY}; {steps}; wait 9; end")));
        assert!(
            listed(&audit).starts_with("capture-loss@") && audit.findings.len() == 1,
            "{steps}: {}",
            listed(&audit)
        );
        assert_eq!(counts(&outcome)[0][1], 0);
        assert_eq!(table(&outcome).len(), 2);
    }
}

#[test]
fn a_capture_that_sees_all_twice_doubles_nothing_that_it_sends() {
    let [first, second] = on_one_clock(HEALTHY);
    let (audit, outcome) = audit_both_ends(&[rewritten(&first, |_, _| 2), second]);
    assert_eq!(listed(&audit), "duplicate-frame@A:4");
    assert_eq!(counts(&outcome)[0], [5, 0, 0, 0]);
}

#[test]
fn a_capture_with_one_direction_loses_nothing() {
    let [first, second] = on_one_clock(HEALTHY);
    let is_from_b = |frame: &[u8]| frame[29] == 2;
    let (audit, _) = audit_both_ends(&[
        first,
        rewritten(&second, |_, frame| usize::from(!is_from_b(frame))),
    ]);
    assert_eq!(listed(&audit), "");
}

#[test]
fn only_the_time_that_both_cover_is_judged() {
    let [first, second] = on_one_clock(&format!("{HEALTHY}; A update 2 3=2; B ack 2; wait 9; end"));
    let between = |from, to| {
        rewritten(&second, |time, _| {
            usize::from((Span::seconds(from)..Span::seconds(to)).contains(&(time - START)))
        })
    };
    for (second, sent) in [(between(20, 99), 2), (between(-9, 40), 5)] {
        let (audit, outcome) = audit_both_ends(&[first.clone(), second]);
        assert_eq!(listed(&audit), "partial-overlap");
        assert_eq!(counts(&outcome), [[sent, 0, 0, 0]; 2]);
    }
}

#[test]
fn a_filtered_capture_that_ends_when_the_link_fails_does_not_pass() {
    let [first, second] = on_one_clock(&format!(
        "{HEALTHY}; A update 2 3=2 lost; wait 5; A update 2 3=2 lost; wait 5; end"
    ));
    let only_rip = rewritten(&second, |_, frame| usize::from(frame[12] != 0));
    assert!(listed(&audit_both_ends(&[first, only_rip]).0).starts_with("missing-ack@A:12"));
}

#[test]
fn captures_that_cannot_be_lined_up_are_refused() {
    let unrelated = [
        capture("A update 1 1=2; B ack 1"),
        capture("C update 1 1=2; D ack 1"),
    ];
    assert_eq!(refusal(&unrelated), Some(Unmatched::NothingShared));
    let stepped = both_ends(HEALTHY, |time| {
        time + Span::seconds(if time > START + Span::seconds(9) {
            20
        } else {
            0
        })
    });
    assert!(
        matches!(refusal(&stepped), Some(Unmatched::ClockStep(_))),
        "{:?}",
        refusal(&stepped)
    );
}

#[test]
fn two_ends_are_told_from_rotated_files_and_from_one_file_twice() {
    let are = |captures: [Vec<u8>; 2]| {
        are_two_ends(|end| Reader::new(&captures[end][..]), &Settings::default())
    };
    assert!(are(on_one_clock(HEALTHY)));
    assert!(are(on_one_clock(&without_ids(HEALTHY))));
    assert!(!are([capture(HEALTHY), capture(HEALTHY)]));
    let half = |is_first| {
        rewritten(&capture(HEALTHY), |time, _| {
            usize::from((time < START + Span::seconds(9)) == is_first)
        })
    };
    assert!(!are([half(true), half(false)]));
}

#[test]
fn a_replay_that_ends_at_a_limit_still_counts_every_frame() {
    let updates =
        (0..6000).map(|number| format!("A update {number} {}=2; B ack {number};", number % 200));
    let captures = on_one_clock(&String::from_iter(updates));
    let mut settings = Settings::default();
    settings.tracker.max_routes = 10;
    let names = ["first", "second"].map(String::from);
    let open = |end: End| Reader::new(&captures[end][..]);
    let outcome = replay_both_ends(&names, open, &settings, &mut ());
    // Each capture begins and ends with a frame that is not RIP.
    assert!(matches!(outcome.failure, Some(Failure::Limit(frame, _)) if frame.number.0 == 22));
    assert_eq!((outcome.messages, outcome.frames), (21, 24_004));
}
