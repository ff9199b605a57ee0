//! What an audit makes of a circuit that fails, and of one that only hangs up.

use crate::audit::{Audit, Policy};
use crate::capture::Span;
use crate::circuit::tests::stories::{Carrier, Sent};
use crate::replay::Settings;
use crate::session::{RouteState, SessionState};
use crate::testing::{address, audit, audit_both_ends, audit_with};

/// Twelve frames, after which B holds a route from A.
const PRIMED: &str = "connect; A update 1 1=1; B ack 1; B update 1; A ack 1";
const AUTH_FAILS: &str = "open-lcp; A pap 1; B pap 3; hang-up";

fn listed(audit: &Audit) -> String {
    let findings = audit.findings.iter().map(|finding| {
        let cause = finding
            .cause()
            .map_or(String::new(), |cause| format!("({cause})"));
        format!("{}:{}{cause}", finding.severity(), finding.rule())
    });
    Vec::from_iter(findings).join(" ")
}

#[track_caller]
fn expect(carrier: Carrier, story: &str, findings: &str, state: SessionState) {
    let (audit, outcome) = audit(&carrier.capture(story));
    let found = (listed(&audit), outcome.tracker.sessions(&[])[0].state);
    assert_eq!(found, (findings.into(), state), "on {carrier:?}: {story}");
}

#[track_caller]
fn expect_of_ppp(story: &str, findings: &str, state: SessionState) {
    for carrier in Carrier::OF_PPP {
        expect(carrier, story, findings, state);
    }
}

#[test]
fn a_hang_up_is_no_finding_and_a_failure_to_connect_is() {
    let idle = format!("{PRIMED}; hang-up; wait 900");
    expect_of_ppp(&format!("{idle}; connect"), "", SessionState::Settled);
    for (failure, cause) in [
        ("A lcp req x5/3", "no-answer"),
        (AUTH_FAILS, "ppp-auth"),
        (
            "open-lcp; A ipcp req; B lcp reject 8021",
            "protocol-rejected",
        ),
        ("connect; echo; A lcp echo x4/3", "keepalives-lost"),
    ] {
        let finding = format!("error:circuit-down({cause})");
        expect_of_ppp(&format!("{idle}; {failure}"), &finding, SessionState::Down);
    }
}

#[test]
fn a_silence_takes_the_cause_of_the_outage_that_it_is_in() {
    expect_of_ppp(
        &format!("{PRIMED}; echo; A update 2 1=16; A lcp echo x4/3"),
        "error:missing-ack(keepalives-lost) error:circuit-down(keepalives-lost)",
        SessionState::Down,
    );
    expect(
        Carrier::FrameRelay,
        "A update 1 1=1; B ack 1; B ansi 2 2 full -100; A request x3/5",
        "error:circuit-down(pvc-inactive) error:unanswered-request(pvc-inactive)",
        SessionState::Down,
    );
}

#[test]
fn a_silence_on_a_working_circuit_keeps_its_own_cause() {
    expect_of_ppp(
        &format!("{PRIMED}; A update 2 1=16; echo x20/3; A lcp echo x4/3"),
        "error:missing-ack(peer-silent) error:circuit-down(keepalives-lost)",
        SessionState::Down,
    );
}

#[test]
fn a_circuit_that_comes_back_is_a_warning_and_needs_a_request_and_a_flush() {
    let back = format!("{PRIMED}; hang-up; wait 5; {AUTH_FAILS}; wait 5; connect");
    let answer = "A request; B flush 2; A ack-flush 2";
    let flush = "A flush 2; B ack-flush 2; A update 3 1=1; B ack 3";
    let was_down = "warning:circuit-down(ppp-auth)";
    let unprimed = format!("{was_down} warning:missing-reprime");
    for (then, findings) in [
        (format!("{answer}; {flush}; wait 9; echo"), was_down),
        (format!("{answer}; wait 9; echo"), &unprimed),
        ("wait 9; echo".into(), &unprimed),
        ("echo".into(), was_down),
    ] {
        expect_of_ppp(&format!("{back}; {then}"), findings, SessionState::Settled);
    }
}

#[test]
fn rfc_1582_asks_for_a_request_only_after_the_database_timer() {
    let story = |seconds| {
        format!(
            "connect; A fragment 1 1/1 1=1; B got 1 1; hang-up; wait 5; {AUTH_FAILS}; wait {seconds}; connect; wait 9; echo"
        )
    };
    let was_down = "warning:circuit-down(ppp-auth)";
    let unprimed = format!("{was_down} warning:missing-reprime");
    expect(Carrier::Ppp, &story(170), was_down, SessionState::Settled);
    expect(Carrier::Ppp, &story(190), &unprimed, SessionState::Settled);
}

#[test]
fn routes_age_while_the_circuit_is_down() {
    let states = |seconds| {
        let story = format!("{PRIMED}; hang-up; wait 500; {AUTH_FAILS}; wait {seconds}; A lcp req");
        let tracker = audit(&Carrier::Ppp.capture(&story)).1.tracker;
        let routes = tracker.ids().flat_map(|id| tracker.routes(id));
        Vec::from_iter(routes.map(|route| route.state))
    };
    assert_eq!(states(170), [RouteState::Aging]);
    assert_eq!(states(190), [RouteState::HoldDown]);
    assert_eq!(states(310), []);
}

#[test]
fn a_set_up_explains_the_resends_and_the_gap_just_after_it() {
    let story = |seconds| {
        format!(
            "{PRIMED}; hang-up; wait 30; connect; wait {seconds}; A update 4 2=1; wait 1; A update 5 2=1; B ack 5"
        )
    };
    expect_of_ppp(&story(1), "", SessionState::Settled);
    expect_of_ppp(
        &story(20),
        "note:sequence-gap warning:retransmission",
        SessionState::Settled,
    );
}

#[test]
fn other_peoples_circuits_fail_no_audit() {
    let rip = "A update 1 1=1; B ack 1";
    expect(
        Carrier::FrameRelay,
        &format!("B cisco 2 2 full +100 -101; {rip}"),
        "",
        SessionState::Settled,
    );
    expect(
        Carrier::FrameRelay,
        &format!("B cisco 2 2 full +100 +101; {rip}; B cisco 3 3 full +100 -101"),
        "warning:circuit-down(pvc-inactive)",
        SessionState::Settled,
    );
    let mut frames = Carrier::Pppoe.frames(&format!("{PRIMED}; A padi x5/9"));
    for padi in &mut frames[12..] {
        padi.data[11] = 0xc;
    }
    assert_eq!(listed(&audit(&Carrier::Pppoe.write(frames)).0), "");
}

#[test]
fn a_capture_that_begins_in_a_call_ties_the_next_call_to_its_routers() {
    expect(
        Carrier::Pppoe,
        "A update 1 1=1; B ack 1; wait 60; A padi x3/8",
        "error:circuit-down(no-answer)",
        SessionState::Down,
    );
}

#[test]
fn a_lost_lmi_takes_down_every_session_on_its_line() {
    let polls = String::from_iter((3..8).map(|n| format!("wait 10; A q933 {n} 2;")));
    let story = format!(
        "A update 1 1=1; B ack 1; C update 1 2=1 dlci:101; D ack 1 dlci:101; A q933 2 1; B q933 2 2; {polls}"
    );
    let policy = Policy {
        peers: vec![address("D")],
        ..Policy::default()
    };
    let capture = Carrier::FrameRelay.capture(&story);
    let (audit, outcome) = audit_with(&capture, &Settings::default(), &policy);
    assert_eq!(listed(&audit), "error:circuit-down(keepalives-lost)");
    let sessions = outcome.tracker.sessions(&[]);
    let states = Vec::from_iter(sessions.iter().map(|session| session.state));
    assert_eq!(states, [SessionState::Down; 2]);
}

#[test]
fn a_capture_at_each_end_gives_one_finding_in_either_order() {
    for (failure, cause) in [
        (
            "A lcp echo; B lcp echo; wait 3;".repeat(5),
            "keepalives-lost",
        ),
        ("hang-up; wait 5; A lcp req x5/3".into(), "no-answer"),
    ] {
        let healthy = format!("{PRIMED}; echo; B lcp echo; A lcp reply; wait 3");
        let frames = Carrier::BarePpp.frames(&format!("{healthy}; {failure}; B lcp echo"));
        let shared =
            Carrier::BarePpp.frames(&healthy).len() + 2 * usize::from(cause == "no-answer");
        let at = |is_a: bool| {
            let seen = frames.iter().enumerate();
            let seen = seen.filter(|(index, sent)| *index < shared || sent.is_from_a == is_a);
            Carrier::BarePpp.write(seen.map(|(_, sent)| Sent {
                time: sent.time + Span::millis(5) * i64::from(sent.is_from_a != is_a),
                ..sent.clone()
            }))
        };
        for captures in [[at(true), at(false)], [at(false), at(true)]] {
            let (audit, _) = audit_both_ends(&captures);
            assert_eq!(listed(&audit), format!("error:circuit-down({cause})"));
        }
    }
}

#[test]
fn a_pap_password_is_in_no_finding() {
    let (audit, _) = audit(&Carrier::Ppp.capture(AUTH_FAILS));
    assert_eq!(
        listed(&audit),
        "error:circuit-down(ppp-auth) error:no-rip-traffic(ppp-auth)"
    );
    assert!(!format!("{:?}", audit.findings).contains("opensesame"));
}

#[test]
fn x25_calls_are_judged_whether_or_not_the_capture_has_the_first_set_up() {
    let (place, clear) = ("A x25 0b04567800cc", "A x25 130000; B x25 17");
    let call = format!("{place}; B x25 0f");
    let exchange = |n: u8| format!("A update {n} {n}=1; B ack {n}; B update {n}; A ack {n}");
    let down = "error:circuit-down(no-answer)";
    for set_up in [&call, ""] {
        for (then, findings) in [
            (
                format!("{clear}; wait 30; {call}; {}; {clear}", exchange(2)),
                "",
            ),
            (format!("{clear}; wait 30; {place}; B x25 130d00"), down),
            ("B x25 130900; wait 30; A x25 17".into(), down),
            (
                format!("B x25 130900; wait 30; {call}; {}", exchange(2)),
                "warning:circuit-down(no-answer)",
            ),
        ] {
            let story = format!("{set_up}; {}; wait 20; {then}", exchange(1));
            let (audit, _) = audit(&Carrier::X25.capture(&story));
            assert_eq!(listed(&audit), findings, "{story}");
            assert!(!format!("{:?}", audit.findings).contains("another circuit"));
        }
    }
}

#[test]
fn a_pppoe_session_id_that_is_used_again_is_the_same_session() {
    let call = |(n, id): (u8, u8)| {
        format!(
            "A padi; B pado; A padr; B pads {id}; connect; A update {n} {n}=1; B ack {n}; hang-up; wait 60;"
        )
    };
    let story = String::from_iter((1..).zip([1, 2, 1, 3, 2, 1]).map(call));
    let (audit, outcome) = audit(&Carrier::Pppoe.capture(&story));
    assert_eq!(listed(&audit), "");
    assert_eq!(outcome.tracker.sessions(&[]).len(), 1);
}
