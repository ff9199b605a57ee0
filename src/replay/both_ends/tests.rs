use std::ops::ControlFlow;

use super::{Unmatched, are_two_ends, line_up, replay_both_ends};
use crate::audit::Severity;
use crate::capture::{End, LinkType, Reader, Source, Span, Timestamp};
use crate::link::{Ports, emit};
use crate::replay::{Failure, Outcome, Settings};
use crate::testing::{
    START, address, audit_both_ends, both_ends, capture, capture_of, listed, octets, try_both_ends,
};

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
    try_both_ends(captures).err()
}

/// The frames between two times, in seconds from the story's start.
fn between(capture: &[u8], from: i64, to: i64) -> Vec<u8> {
    let times = START + Span::seconds(from)..START + Span::seconds(to);
    rewritten(capture, |time, _| usize::from(times.contains(&time)))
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
fn what_left_while_the_other_capture_was_not_running_is_not_known_to_have_arrived() {
    let [first, second] = on_one_clock(&format!("{HEALTHY}; A update 2 3=2; B ack 2; wait 9; end"));
    for (from, to, unknown) in [(20, 99, 4), (-9, 40, 1)] {
        let (audit, outcome) = audit_both_ends(&[first.clone(), between(&second, from, to)]);
        assert_eq!(listed(&audit), "partial-overlap");
        let from_a = outcome.tracker.sessions(&[])[0].directions[0]
            .delivery
            .unwrap();
        assert_eq!([from_a.sent, from_a.lost, from_a.unknown], [6, 0, unknown]);
    }
}

#[test]
fn a_filtered_capture_that_ends_when_the_link_fails_does_not_pass() {
    let [first, second] = on_one_clock(&format!(
        "{HEALTHY}; A update 2 3-22=2 lost; wait 5; A update 2 3-22=2 lost; wait 5; end"
    ));
    let only_rip = rewritten(&second, |_, frame| usize::from(frame[12] != 0));
    let (audit, outcome) = audit_both_ends(&[first, only_rip]);
    assert!(listed(&audit).starts_with("missing-ack@A:12"));
    assert_eq!(counts(&outcome)[0], [7, 2, 0, 0]);
    let diagnosis = audit.findings[0].diagnosis.as_ref().unwrap();
    assert_eq!(diagnosis.cause.code, "update-lost");
    assert!(diagnosis.evidence.contains("436 octets") && diagnosis.evidence.contains("56"));
}

#[test]
fn captures_that_cannot_be_lined_up_are_refused() {
    let unrelated = [
        capture("A update 1 1=2; B ack 1"),
        capture("C update 1 1=2; D ack 1"),
    ];
    assert_eq!(refusal(&unrelated), Some(Unmatched::NothingShared));
    let updates = (1..30).map(|number| format!("A update {number} 1=2; B ack {number}; wait 9;"));
    let step = |time| Span::seconds(900) * i64::from(time > START + Span::seconds(200));
    let far_stepped = both_ends(&String::from_iter(updates), |time| time + step(time));
    assert!(matches!(
        refusal(&far_stepped),
        Some(Unmatched::ClockStep(_))
    ));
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
    let plan = line_up(open, &settings).unwrap().unwrap();
    let outcome = replay_both_ends(&plan, &names, open, &settings, &mut ());
    // Each capture begins and ends with a frame that is not RIP.
    assert!(matches!(outcome.failure, Some(Failure::Limit(frame, _)) if frame.number.0 == 22));
    assert_eq!((outcome.messages, outcome.frames), (21, 24_004));
}

#[test]
fn a_fault_from_before_or_after_the_other_capture_is_found() {
    let stale = "A update 2 3=2 4=2; A update 3 3=5; B ack 3; wait 5; A update 2 3=2 4=2; B ack 2";
    let later = "wait 30; B update 2 5=2; A ack 2; wait 9; B update 3 6=2; A ack 3; wait 9; end";
    let [first, second] = on_one_clock(&format!("{HEALTHY}; {stale}; {later}"));
    for (from, to) in [(-9, 40), (80, 999)] {
        let (audit, _) = audit_both_ends(&[first.clone(), between(&second, from, to)]);
        assert_eq!(
            listed(&audit),
            "stale-retransmission@A:15 retransmission@A:15 partial-overlap"
        );
    }
}

#[test]
fn acks_that_are_being_lost_do_not_arrive_because_one_capture_has_ended() {
    let round = "A update 2 3=2; B ack 2 lost; wait 5;";
    let cause = |story: String| {
        let [first, second] = on_one_clock(&story);
        let (audit, _) = audit_both_ends(&[between(&first, -9, 72), second]);
        let mut findings = audit.findings.into_iter();
        findings
            .find(|finding| finding.severity == Severity::Error)?
            .cause()
    };
    let rounds = format!("{HEALTHY}; {}", round.repeat(5));
    assert_eq!(cause(rounds.clone()), Some("ack-lost"));
    assert_eq!(
        cause(format!("{rounds} A update 2 3=2; B ack 2; wait 20; end")),
        None
    );
}

#[test]
fn a_link_that_only_the_shorter_capture_has_ends_with_it() {
    let [first, second] = on_one_clock(&format!(
        "{HEALTHY}; C update 1 1=2 vlan:2 lost; wait 60; end"
    ));
    let (audit, _) = audit_both_ends(&[between(&first, -9, 61), second]);
    assert_eq!(listed(&audit), "pending-at-end@A:12");
}

/// Two plain routers' updates, one each 30 s or so. `fate` gives a modifier for A's in each round.
fn plain_story(seed: u64, jitter: f64, rounds: u32, fate: impl Fn(u32) -> &'static str) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut wait = || 15.0 + jitter * (rng.f64() - 0.5);
    let round = |round| {
        let fate = fate(round);
        format!(
            "A>* plain 1=1 id:0 {fate}; wait {}; B>* plain 2=1 id:0; wait {};",
            wait(),
            wait()
        )
    };
    (0..rounds).map(round).collect()
}

#[test]
fn packets_that_repeat_give_the_true_offset() {
    for (jitter, offset) in [(0.0, 0), (0.0, 7), (5.0, 0), (5.0, 50), (5.0, -3600)] {
        let story = plain_story(1, jitter, 20, |_| "");
        let offset = Span::seconds(offset);
        let [first, second] = both_ends(&story, |time| time + offset);
        let second = rewritten(&second, |time, _| {
            usize::from(time - offset - START > Span::seconds(80))
        });
        let (audit, outcome) = audit_both_ends(&[between(&first, -9, 500), second]);
        assert_eq!(listed(&audit), "partial-overlap partial-overlap");
        let ends = outcome.both_ends.unwrap();
        assert_eq!((ends.offset, ends.drift), (offset, 0.0), "jitter {jitter}");
        assert_eq!(
            ends.is_offset_guessed,
            jitter == 0.0 && offset != Span::ZERO
        );
    }
}

#[test]
fn plain_updates_that_are_lost_are_an_error_once_the_neighbour_lacks_the_routes() {
    let losses = [
        (0..5, 5, Some(Severity::Error)),
        (5..20, 20, Some(Severity::Error)),
        (5..12, 20, Some(Severity::Error)),
        (5..9, 20, Some(Severity::Warning)),
        (5..7, 20, None),
    ];
    for (lost, rounds, severity) in losses {
        let story = plain_story(1, 5.0, rounds, |round| {
            if lost.contains(&round) { "lost" } else { "" }
        });
        let mut captures = both_ends(&story, |time| time + Span::seconds(100));
        for _ in End::BOTH {
            let findings = audit_both_ends(&captures).0.findings;
            let found = findings
                .iter()
                .map(|finding| (finding.rule(), finding.cause(), finding.severity));
            let wanted = severity.map(|severity| ("lost-updates", Some("update-lost"), severity));
            assert_eq!(Vec::from_iter(found), Vec::from_iter(wanted), "{lost:?}");
            captures.reverse();
        }
    }
}

#[test]
fn a_plain_update_that_is_too_large_is_lost_while_the_rest_arrives() {
    let story =
        "A>* plain 1-25=1 lost; A>* plain 26=1; wait 15; B>* plain 30=1; wait 15;".repeat(9);
    let findings = audit_both_ends(&on_one_clock(&story)).0.findings;
    assert_eq!((findings.len(), findings[0].destination_count), (1, 25));
    assert_eq!(findings[0].severity, Severity::Error);
    let evidence = &findings[0].diagnosis.as_ref().unwrap().evidence;
    assert!(
        evidence.contains("532 octets or more") && evidence.contains("has 52"),
        "{evidence}"
    );
}

#[test]
fn one_plain_router_of_three_that_is_never_heard_is_an_error() {
    for third in ["C>* plain 3=1", "C>* plain 3=1 lost", "D>* plain 3=1"] {
        let story =
            format!("A>* plain 1=1 lost; {third}; wait 15; B>* plain 2=1; wait 15;").repeat(9);
        let found = listed(&audit_both_ends(&on_one_clock(&story)).0);
        assert!(found.starts_with("lost-updates@A:2"), "{third}: {found}");
    }
}

#[test]
fn a_router_whose_routes_are_poisoned_back_is_heard() {
    let story = "A>* plain 1=1 lost; wait 15; B>* plain 1=16 2=1; wait 15;".repeat(20);
    let (audit, _) = audit_both_ends(&on_one_clock(&story));
    assert_eq!((audit.tally.errors, audit.tally.warnings), (0, 1));
}

#[test]
fn a_plain_capture_of_another_time_or_link_is_not_lined_up() {
    for seed in 0..20 {
        let [first, _] = on_one_clock(&plain_story(seed, 5.0, 20, |_| ""));
        for offset in [0, 9000].map(Span::seconds) {
            let other = plain_story(seed + 100, 5.0, 20, |_| "lost");
            let [_, second] = both_ends(&format!("wait 3; {other}"), |time| time + offset);
            assert_eq!(
                refusal(&[first.clone(), second]),
                Some(Unmatched::NoOffset),
                "seed {seed}"
            );
        }
    }
    // The hub's multicasts are the same on both links.
    let story = plain_story(1, 5.0, 20, |_| "");
    for other_spoke in ["B>* plain 3=1", "D>* plain 3=1"] {
        let [first, _] = on_one_clock(&story);
        let [_, second] = on_one_clock(&story.replace("B>* plain 2=1", other_spoke));
        assert_eq!(refusal(&[first, second]), Some(Unmatched::NoOffset));
    }
}

#[test]
fn a_plain_router_that_falls_silent_is_reported_as_in_one_capture() {
    let rest = "wait 35; end;".repeat(8);
    let (audit, _) = audit_both_ends(&on_one_clock(&format!(
        "{} {rest}",
        "A>* plain 1=1; wait 30;".repeat(3)
    )));
    assert_eq!(listed(&audit), "router-silent@A:4");
}

#[test]
fn updates_that_are_lost_from_some_time_on_are_an_error_in_every_protocol() {
    let ipx = [
        "00000a01.020000000001",
        "00000a01.020000000002",
        "00000a01.ffffffffffff",
    ];
    let service = format!(
        "0002 0004 NN{} 00000b01 000000000001 0451 0001",
        "00".repeat(47)
    );
    // NN is the sender's number.
    let protocols = [
        (
            ["A", "B", "255.255.255.255"],
            520,
            "0201 0000 0002 0000 c100NN00 0000000000000000 00000001",
        ),
        (
            ["fe80::1", "fe80::2", "ff02::9"],
            521,
            "0201 0000 20010db800NN00000000000000000000 0000 30 01",
        ),
        (ipx, 0x453, "0002 00000bNN 0001 0002"),
        (ipx, 0x452, &service),
    ];
    for (addresses, port, payload) in protocols {
        let mut ends = [Vec::new(), Vec::new()];
        for turn in 0..40 {
            let from = End::BOTH[turn % 2];
            let [src, dst] = [addresses[from as usize], addresses[2]].map(address);
            let payload = octets(&payload.replace("NN", ["41", "42"][from]));
            let frame = emit::ethernet(
                src,
                dst,
                Ports {
                    src: port,
                    dst: port,
                },
                0,
                &payload,
            );
            let time = START + Span::seconds(15) * turn as i64;
            ends[from].push((time, frame.clone()));
            if from == End::Second || turn < 20 {
                ends[from.other()].push((time + Span::millis(5), frame));
            }
        }
        let captures = ends.map(|frames| {
            capture_of(
                LinkType::ETHERNET.0,
                frames.iter().map(|(time, data)| (*time, &data[..])),
            )
        });
        let (audit, _) = audit_both_ends(&captures);
        assert!(
            listed(&audit).starts_with("lost-updates@A:21"),
            "{port}: {}",
            listed(&audit)
        );
        assert_eq!((audit.tally.errors, audit.tally.warnings), (1, 0));
    }
}
