//! Stories of what calls carry, and of what is to blame.

use super::{Bill, CallLog, Totals};
use crate::audit::Policy;
use crate::capture::{LinkType, Span};
use crate::circuit::tests::stories::Carrier;
use crate::limits;
use crate::replay::Settings;
use crate::testing::{START, capture_of, observe, octets};

/// Each call with what it was dialled for, and then what is to blame, in whole seconds.
fn billed(capture: &[u8], idle_timeout: Option<i64>) -> (Vec<String>, Vec<String>) {
    let settings = Settings {
        reads_other_traffic: true,
        ..Settings::default()
    };
    let mut log = CallLog::new(idle_timeout.map(Span::seconds));
    let outcome = observe(capture, &settings, &mut log);
    let mut bill = Bill::new(log, &outcome, &Policy::default());
    let mut totals = Totals::default();
    let mut calls = Vec::new();
    let listed = bill.each_call(|call, _| {
        totals.add(call);
        let dialler = call.dialled_for.as_ref().map_or("", |it| &it.summary);
        let (outcome, length) = (<&str>::from(call.outcome), call.length.as_seconds());
        calls.push(format!("{outcome} {length:.0}: {dialler}"));
        Ok(())
    });
    listed.unwrap();
    let blamed = bill.blamer.of_all(&totals);
    let sum = blamed.iter().fold(Span::ZERO, |sum, it| sum + it.cost.time);
    assert_eq!(sum, totals.time);
    let blamed = blamed
        .iter()
        .map(|it| format!("{:.0} {}", it.cost.time.as_seconds(), it.text));
    (calls, blamed.collect())
}

fn worst(story: &str, idle_timeout: Option<i64>) -> String {
    billed(&Carrier::Ppp.capture(story), idle_timeout)
        .1
        .remove(0)
}

fn udp(port: u16) -> Vec<u8> {
    octets(&format!(
        "4500001c 00000000 40110000 c0000201 c0000202 c000 {port:04x} 0008 0000"
    ))
}

fn at_seconds(link_type: LinkType, frames: &[(i64, Vec<u8>)]) -> Vec<u8> {
    let frames = frames
        .iter()
        .map(|(seconds, frame)| (START + Span::seconds(*seconds), &frame[..]));
    capture_of(link_type.0, frames)
}

#[test]
fn a_route_is_named_once_it_flaps() {
    let call = |number: usize| {
        let metric = [16, 1][number % 2];
        format!("connect; A update {number} 1={metric}; B ack {number}; wait 10; hang-up; wait 20")
    };
    let story = |calls| Vec::from_iter((1..=calls).map(call)).join("; ");
    assert_eq!(
        worst(&story(3), None),
        "31 changes of routes that do not flap"
    );
    for carrier in Carrier::OF_PPP {
        let (calls, blamed) = billed(&carrier.capture(&story(4)), None);
        assert!(calls[1].contains("withdrawn by"), "{carrier:?}: {calls:?}");
        assert!(
            blamed[0].contains("flaps") && blamed[0].ends_with("4 times"),
            "{blamed:?}"
        );
    }
}

#[test]
fn resends_to_a_stuck_peer_are_blamed_for_the_time_that_they_add() {
    let story = "connect; A update 1 1=1 x13/5; wait 5; hang-up";
    assert!(
        worst(story, None).starts_with("60 resends from"),
        "{}",
        worst(story, None)
    );
}

#[test]
fn poisoned_reverse_after_a_resend_is_no_resend() {
    let story = "connect; A update 1 1=1 x2/1; B ack 1; wait 3; B update 1 1=16; A ack 1; hang-up";
    assert_eq!(
        billed(&Carrier::Ppp.capture(story), None).1[1][..9],
        *"2 resends"
    );
}

#[test]
fn a_pause_longer_than_the_timer_is_no_datagrams_doing() {
    let story = "connect; A update 1 1=1; B ack 1; wait 100; A update 2 2=1; B ack 2; hang-up";
    assert!(worst(story, None).starts_with("100 changes"));
    assert!(worst(story, Some(30)).starts_with("70 no datagram"));
}

#[test]
fn a_call_from_before_the_capture_has_its_datagrams_and_no_dialler() {
    let capture = Carrier::Ppp.capture("A update 1 1=1; B ack 1; wait 20; echo; wait 5; hang-up");
    for timer in [None, Some(10)] {
        assert_eq!(billed(&capture, timer).0, ["hung-up 25: "]);
    }
}

#[test]
fn a_timer_adds_no_call_on_a_pppoe_session_that_has_been_replaced() {
    let redial = "wait 30; A padi; B pado; A padr; B pads 2; connect";
    for story in [
        "A update 1 1=1; B ack 1; echo; hang-up",
        "connect; hang-up; A update 1 1=1",
        "connect; A update 1 1=1",
    ] {
        let capture = Carrier::Pppoe.capture(&format!("{story}; {redial}"));
        assert_eq!(billed(&capture, Some(10)).0.len(), 2, "{story}");
    }
}

#[test]
fn a_timer_gives_the_calls_of_a_link_without_control() {
    let frames = [
        (0, udp(123)),
        (8, udp(53)),
        (40, udp(53)),
        (100, udp(123)),
        (103, udp(123)),
    ];
    let capture = at_seconds(LinkType::RAW, &frames);
    assert_eq!(billed(&capture, None), (vec![], vec![]));
    let (calls, blamed) = billed(&capture, Some(10));
    let ends = "from 192.0.2.1 to 192.0.2.2";
    assert_eq!(
        calls,
        [
            format!("hung-up 18: UDP port 123 (NTP) {ends}"),
            format!("hung-up 10: UDP port 53 (DNS) {ends}"),
            format!("up 3: UDP port 123 (NTP) {ends}"),
        ]
    );
    assert_eq!(blamed, ["18 UDP port 53 (DNS)", "13 UDP port 123 (NTP)"]);
}

#[test]
fn other_traffic_is_named_by_protocol_and_port() {
    let v6 = "fe800000000000000000000000000001 ff020000000000000000000000000016";
    let ipx = "00000001 020000000001";
    for (frame, name) in [
        (
            "0021 45000018 00000000 40060000 c0000201 c0000202 0016 c000".into(),
            "TCP port 22 (SSH)",
        ),
        (
            "002f 45000018 00000000 40030000 c0000201 c0000202 c000 01bb".into(),
            "TCP port 443 (HTTPS)",
        ),
        ("002d 10 1234".into(), "TCP with compressed headers"),
        (
            "0021 4500001c 00000000 40010000 c0000201 c0000202 08000000 00000000".into(),
            "ICMP",
        ),
        (
            "0021 4500001c 00002000 40110000 c0000201 c0000202 0035 c000 0800 0000".into(),
            "UDP port 53 (DNS)",
        ),
        (
            "0021 45000014 00000000 40590000 c0000201 e0000005".into(),
            "OSPF",
        ),
        (format!("0057 60000000 0004 3a01 {v6} 8f000000"), "ICMPv6"),
        (
            format!("002b ffff 001e 0011 {ipx} 0451 {ipx} 4003"),
            "IPX socket 0x0451 (NCP)",
        ),
    ] {
        let capture = at_seconds(LinkType::PPP, &[(0, octets(&frame))]);
        assert_eq!(billed(&capture, Some(10)).1, [format!("0 {name}")]);
    }
}

#[test]
fn a_port_scan_hides_nothing_that_follows_it() {
    let scan = (1000..1000 + 3 * limits::REASONS_OF_A_CALL as u16).map(|port| (0, udp(port)));
    let frames = Vec::from_iter(scan.chain([(5, udp(123))]));
    let (_, blamed) = billed(&at_seconds(LinkType::RAW, &frames), Some(10));
    assert_eq!(blamed[0], "5 UDP port 123 (NTP)");
    assert!(blamed.len() <= limits::REASONS_OF_A_CALL);
}
