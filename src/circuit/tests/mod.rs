//! Stories of calls, on every carrier.

pub(crate) mod stories;

use self::stories::Carrier;
use super::{CallEvent, LineId};
use crate::limits;
use crate::replay::{Observer, Settings};
use crate::session::Tracker;
use crate::testing::observe;

#[derive(Default)]
struct Calls {
    open: Vec<LineId>,
    ended: Vec<String>,
}

impl Observer for Calls {
    fn call(&mut self, event: &CallEvent, _: &Tracker) {
        match event {
            CallEvent::Began(call) => {
                assert!(!self.open.contains(&call.line));
                self.open.push(call.line);
            }
            CallEvent::Ended { call, end, outcome } => {
                assert!(self.open.contains(&call.line));
                self.open.retain(|&line| line != call.line);
                let outcome = <&str>::from(outcome);
                let (first, last) = (call.start.frame, end.frame);
                self.ended.push(format!("{outcome}@{first}-{last}"));
            }
        }
    }
}

/// Each call with its first and last frames, and then each outage with the frame that ended it.
pub(crate) fn followed(capture: &[u8]) -> String {
    let mut calls = Calls::default();
    let outcome = observe(capture, &Settings::default(), &mut calls);
    assert_eq!(calls.open, []);
    let lines = outcome.tracker.lines().iter();
    let outages = lines.flat_map(|line| line.outages()).map(|outage| {
        let end = outage.end.map(|end| end.frame.to_string());
        let (cause, start) = (outage.failure().cause, outage.start().frame);
        format!("{cause:?}@{start}-{}", end.unwrap_or_default())
    });
    Vec::from_iter(calls.ended.into_iter().chain(outages)).join(" ")
}

#[track_caller]
fn expect(carrier: Carrier, story: &str, expected: &str) {
    let found = followed(&carrier.capture(story));
    assert_eq!(found, expected, "on {carrier:?}: {story}");
}

#[track_caller]
fn expect_of_ppp(story: &str, expected: &str) {
    for carrier in Carrier::OF_PPP {
        expect(carrier, story, expected);
    }
}

#[test]
fn a_call_hangs_up_or_is_still_up() {
    expect_of_ppp(
        "connect; echo x3/3; hang-up; wait 20; connect; echo",
        "hung-up@1-15 up@17-26",
    );
    expect_of_ppp("connect; wait 60; connect", "hung-up@1-8 up@9-16");
}

#[test]
fn a_slow_answer_is_no_failure() {
    expect_of_ppp("A lcp req x6/3; connect", "up@1-14");
    expect_of_ppp("A lcp req x2/3; A lcp req", "");
}

#[test]
fn unanswered_requests_fail_a_call_until_one_connects() {
    expect_of_ppp("A lcp req x5/3", "failed@1-5 NoAnswer@1-");
    expect_of_ppp(
        "A lcp req x10/3; wait 30; connect",
        "failed@1-10 up@11-18 NoAnswer@1-18",
    );
    expect_of_ppp("A lcp req x2/60", "");
    expect_of_ppp("A lcp req x4/60", "failed@3-3 NoAnswer@1-");
}

#[test]
fn a_line_that_works_one_way_never_connects() {
    let story = "A lcp req; B lcp req; B lcp ack; wait 3;".repeat(5);
    expect_of_ppp(&story, "failed@1-15 NoAnswer@1-");
}

#[test]
fn refused_authentication_fails_the_call() {
    expect_of_ppp(
        "open-lcp; B chap 1; A chap 2; B chap 4; hang-up",
        "failed@1-7 PppAuth@7-",
    );
    expect_of_ppp(
        "open-lcp; A pap 1; B pap 3; hang-up; wait 5; connect",
        "failed@1-6 up@9-16 PppAuth@6-16",
    );
    expect_of_ppp("open-lcp; B chap 1; hang-up", "failed@1-6 PppAuth@5-");
    expect_of_ppp(
        "connect; B chap 1; A chap 2; B chap 3; hang-up",
        "hung-up@1-12",
    );
}

#[test]
fn a_rejected_protocol_matters_if_none_is_left_or_the_routers_use_it() {
    let both = "open-lcp; A ipv6cp req; A ipcp req; B lcp reject 8057";
    expect_of_ppp(
        &format!("{both}; B ipcp req; A ipcp ack; B ipcp ack; A request; hang-up"),
        "hung-up@1-12",
    );
    expect_of_ppp(both, "up@1-7");
    expect_of_ppp(
        "open-lcp; A ipcp req; B lcp reject 8021; hang-up",
        "failed@1-7 ProtocolRejected@6-",
    );
    expect_of_ppp(
        "connect; A request; B lcp reject 0021",
        "up@1-10 ProtocolRejected@10-",
    );
}

#[test]
fn missed_echoes_lose_a_call() {
    expect_of_ppp(
        "connect; echo; wait 3; A lcp echo x3/3; A lcp term",
        "lost@1-14 KeepalivesLost@11-",
    );
    expect_of_ppp(
        "connect; echo; wait 3; A lcp echo x4/3; echo",
        "up@1-16 KeepalivesLost@11-16",
    );
    expect_of_ppp(
        "connect; A lcp term Peer not responding",
        "lost@1-9 KeepalivesLost@9-",
    );
    expect_of_ppp("connect; echo; wait 3; A lcp echo x2/3; echo", "up@1-14");
}

#[test]
fn a_peer_that_speaks_and_never_echoes_is_not_lost() {
    expect_of_ppp(
        "connect; A lcp echo; A update 1 1=1; B ack 1; wait 3; A lcp echo x6/3; hang-up",
        "hung-up@1-18",
    );
}

#[test]
fn echoes_that_the_capture_may_have_dropped_are_not_missed() {
    expect(
        Carrier::Ppp,
        "connect; echo; wait 3; A lcp echo dropped:1 x5/3",
        "up@1-15",
    );
}

#[test]
fn a_pppoe_host_has_one_line_through_its_sessions() {
    let call = |id| format!("A padi; B pado; A padr; B pads {id}; connect");
    expect(
        Carrier::Pppoe,
        &format!(
            "{}; hang-up; wait 9; A padi x3/8; wait 20; {}; B padt session:1",
            call(1),
            call(2)
        ),
        "hung-up@1-13 failed@15-17 up@18-30 NoAnswer@15-29",
    );
    expect(
        Carrier::Pppoe,
        "A padi; B pado; A padr; B pads 0",
        "failed@1-4 NoAnswer@4-",
    );
    expect(
        Carrier::Pppoe,
        &format!("echo; wait 3; A lcp echo x3/3; {}", call(2)),
        "lost@2-5 up@6-17 KeepalivesLost@3-17",
    );
}

#[test]
fn slarp_shows_what_each_end_hears() {
    let healthy = "A slarp 1 7; B slarp 8 1; wait 10; A slarp 2 8; B slarp 9 2; wait 10";
    let deaf = "A slarp 3 9; wait 10; A slarp 4 9; wait 10; A slarp 5 9; wait 10; A slarp 6 9";
    expect(Carrier::CiscoHdlc, healthy, "up@1-4");
    expect(
        Carrier::CiscoHdlc,
        &format!("{healthy}; {deaf}"),
        "lost@1-8 KeepalivesLost@5-",
    );
    expect(
        Carrier::CiscoHdlc,
        &format!("{healthy}; {deaf}; B slarp 13 6; wait 10; A slarp 7 13"),
        "up@1-10 KeepalivesLost@5-10",
    );
}

#[test]
fn each_lmi_tells_of_its_pvcs() {
    for lmi in ["ansi", "q933", "cisco"] {
        let status = |n: u8, pvcs| format!("A {lmi} {n} {}; B {lmi} {n} {n} full {pvcs}", n - 1);
        let story = |reports: [&str; 3]| {
            let polls = (2..)
                .zip(reports)
                .map(|(n, pvcs)| status(n, pvcs.to_owned()));
            Vec::from_iter(polls).join("; wait 10; ")
        };
        expect(
            Carrier::FrameRelay,
            &story(["+100", "-100", "+100"]),
            "lost@2-4 up@6-6 PvcInactive@4-6",
        );
        expect(
            Carrier::FrameRelay,
            &story(["+100 +999", "+999", "+999"]),
            "lost@2-4 up@2-6 PvcInactive@4-",
        );
        let polls = String::from_iter((3..7).map(|n| format!("wait 10; A {lmi} {n} 2;")));
        for (pvcs, expected) in [
            ("", "KeepalivesLost@3-"),
            ("+100", "lost@2-6 KeepalivesLost@3-"),
        ] {
            let story = format!("{}; {polls}", status(2, pvcs.into()));
            expect(Carrier::FrameRelay, &story, expected);
        }
    }
}

/// Whichever frames a capture begins and ends with, and whichever direction it lacks.
#[test]
fn no_part_of_a_healthy_capture_has_an_outage() {
    let echoes = "A lcp echo; B lcp echo; B lcp reply; A lcp reply; wait 3;".repeat(5);
    let call = format!(
        "A lcp req; wait 1; B lcp req; A lcp ack; wait 2; A lcp req; B lcp ack; echo; B chap 1; A chap 2; \
         B chap 3; A ipv6cp req; A ipcp req; B lcp reject 8057; B ipcp nak; A ipcp req; B ipcp req; A ipcp ack; \
         B ipcp ack; A update 1 1=1; B ack 1; {echoes} echo x5/3; hang-up; wait 20;"
    );
    let dial = |id| format!("A padi; B pado; A padr; B pads {id}; {call} B padt; wait 9;");
    let polls = |poll: fn(u8) -> String| String::from_iter((250..=255).chain(1..9).map(poll));
    let mut stories = Vec::from(Carrier::OF_PPP.map(|carrier| (carrier, call.repeat(2))));
    stories.extend([
        (Carrier::Pppoe, String::from_iter([1, 2, 2].map(dial))),
        (
            Carrier::CiscoHdlc,
            polls(|n| format!("A slarp {n} {}; B slarp {n} {n}; wait 10;", n - 1)),
        ),
        (
            Carrier::FrameRelay,
            polls(|n| format!("A ansi {n} {}; B ansi {n} {n} full +100; wait 10;", n - 1)),
        ),
    ]);
    for (carrier, story) in stories {
        let frames = carrier.frames(&story);
        let parts = (0..frames.len()).flat_map(|cut| [0..cut, cut..frames.len()]);
        for (part, lacks_a) in parts
            .flat_map(|part| [None, Some(true), Some(false)].map(|lacks| (part.clone(), lacks)))
        {
            let kept = frames[part.clone()].iter();
            let kept = kept.filter(|sent| Some(sent.is_from_a) != lacks_a);
            let found = followed(&carrier.write(kept.cloned()));
            assert!(
                !found.contains(char::is_uppercase) && !found.contains("lost"),
                "{carrier:?}, frames {part:?}, without A {lacks_a:?}: {found}"
            );
        }
    }
}

#[test]
fn a_line_keeps_its_latest_outages_and_counts_the_rest() {
    let story = "open-lcp; B chap 4; wait 5; connect; hang-up; wait 5;".repeat(limits::OUTAGES + 3);
    let outcome = observe(&Carrier::Ppp.capture(&story), &Settings::default(), &mut ());
    let line = outcome.tracker.lines().iter().next().unwrap();
    assert_eq!(line.outages().count(), limits::OUTAGES);
    assert_eq!(line.earlier_outages(), 3);
}

#[test]
fn lines_without_routing_are_forgotten_at_the_limit() {
    let padi = Carrier::Pppoe.frames("A padi").remove(0);
    let strangers = (0..2 * limits::LINES as u32).map(|host| {
        let mut padi = padi.clone();
        padi.data[7..11].copy_from_slice(&(host + 1).to_be_bytes());
        padi
    });
    let mut frames = Carrier::Pppoe.frames("connect; A request");
    frames.extend(strangers);
    let outcome = observe(&Carrier::Pppoe.write(frames), &Settings::default(), &mut ());
    let lines = Vec::from_iter(outcome.tracker.lines().iter());
    assert!(lines.len() <= limits::LINES);
    assert!(lines[0].is_routed());
}
