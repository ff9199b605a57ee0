use std::io;
use std::ops::ControlFlow;

use super::{ChangeKind, Cleared, Forgetting, Listener, Look, Watcher};
use crate::audit::{Auditor, Policy, Severity};
use crate::capture::{Frame, Reader, Source, Span};
use crate::limits::Exceeded;
use crate::replay::{Outcome, Settings, monitor};
use crate::testing::{START, capture, capture_of};

const BEGUN: &str =
    "A request; B flush 0; A ack-flush 0; B request; A flush 0 1=2; B ack-flush 0; wait 100;";

/// Each change to an error, a warning or a `metric-limit`, as in "105 open missing-ack", and each limit.
#[derive(Default)]
struct Record(Vec<String>);

impl Listener for Record {
    fn on_look(&mut self, look: Look<'_>) -> io::Result<()> {
        let second = (look.time - START).as_seconds() as i64;
        for change in look.changes {
            let what = match change.kind {
                ChangeKind::Opened => "open".into(),
                ChangeKind::Replaced => "still".into(),
                ChangeKind::Cleared {
                    how: Cleared::Mended,
                    lasted,
                } => format!("mended after {:.0}", lasted.as_seconds()),
                ChangeKind::Cleared { how, .. } => format!("{how:?}").to_lowercase(),
            };
            let finding = change.open.finding;
            if finding.severity > Severity::Note || finding.rule.name == "metric-limit" {
                self.0
                    .push(format!("{second} {what} {}", finding.rule.name));
            }
        }
        Ok(())
    }

    fn on_limit(&mut self, _: Exceeded, forgetting: Option<Forgetting>) {
        let (router, peer) = forgetting.unwrap().longest_idle.routers;
        self.0.push(format!("forgot {router} {peer}"));
    }
}

fn frames_of(story: &str) -> Vec<Vec<u8>> {
    let (capture, mut frames) = (capture(story), Vec::new());
    let keep = |frame: &Frame<'_>| {
        frames.push(frame.data.to_vec());
        ControlFlow::Continue(())
    };
    Reader::new(&capture[..]).unwrap().read_all(keep).unwrap();
    frames
}

fn over_pppoe(frame: &[u8], session: u8) -> Vec<u8> {
    let (stations, packet) = (&frame[..12], &frame[14..]);
    let header = [
        0x88,
        0x64,
        0x11,
        0,
        0,
        session,
        0,
        packet.len() as u8 + 2,
        0,
        0x21,
    ];
    [stations, &header, packet].concat()
}

fn watch_with(story: &str, settings: &Settings) -> (Vec<String>, Outcome) {
    watch_capture(&capture(story), settings)
}

fn watch_capture(capture: &[u8], settings: &Settings) -> (Vec<String>, Outcome) {
    let policy = Policy {
        max_findings: usize::MAX,
        ..Policy::default()
    };
    let mut reader = Reader::new(capture).unwrap();
    let mut auditor = Auditor::new(&policy);
    let mut watcher = Watcher::new(Record::default(), false);
    let outcome = monitor(&mut reader, false, settings, &mut auditor, &mut watcher);
    (watcher.finish(auditor, &outcome).unwrap().0, outcome)
}

fn watch(story: &str) -> Vec<String> {
    watch_with(&format!("{BEGUN} {story}"), &Settings::default()).0
}

/// The changes without their times.
fn untimed(changes: Vec<String>) -> Vec<String> {
    let untimed = |change: String| change.split_once(' ').unwrap().1.into();
    changes.into_iter().map(untimed).collect()
}

/// Update `number` is sent for 20 s before it is acknowledged.
fn outage(number: u32) -> String {
    let update = format!("A update {number} 2={};", 2 + number % 2);
    format!(
        "{} {update} B ack {number}; wait 60;",
        format!("{update} wait 5;").repeat(4)
    )
}

#[test]
fn a_healthy_link_gives_no_line_however_long_it_is_silent() {
    assert_eq!(
        watch("A update 1 2=2; B ack 1; wait 9000000; B update 1 3=2; A ack 1; end"),
        [""; 0]
    );
}

#[test]
fn a_finding_opens_when_it_falls_due_and_not_with_the_next_frame() {
    assert_eq!(
        watch("A request; wait 5000; end"),
        ["105 open unanswered-request"]
    );
}

#[test]
fn a_link_that_recovers_clears_and_its_resends_are_not_told_again() {
    let changes = watch(&format!("{} wait 5000; end", outage(1)));
    assert_eq!(changes[0], "105 open missing-ack");
    assert_eq!(changes.last().unwrap(), "121 mended after 21 missing-ack");
    assert!(
        changes.iter().all(|change| change.ends_with("missing-ack")),
        "{changes:?}"
    );
}

#[test]
fn a_link_that_flaps_stays_open_until_it_is_quiet() {
    let outages = String::from_iter((1..=30).map(outage));
    let changes = untimed(watch(&format!("{outages} wait 5000; end")));
    let kinds = changes.iter().filter_map(|change| change.split(' ').next());
    assert!(changes.iter().all(|change| change.ends_with("missing-ack")));
    assert_eq!(
        Vec::from_iter(kinds),
        ["open", "mended", "open", "mended", "open", "quiet"]
    );
}

#[test]
fn every_outage_of_a_long_sparse_file_is_told() {
    let table = "A update 1 1-25=2; B ack 1;";
    let days = (2..102).map(|day| outage(day) + "wait 86400;");
    let changes = untimed(watch(&format!("{table} {} end", String::from_iter(days))));
    let count = |start| {
        changes
            .iter()
            .filter(|change| change.starts_with(start))
            .count()
    };
    assert_eq!([count("open"), count("mended after 2")], [100, 100]);
}

#[test]
fn what_flapped_is_not_left_open_at_the_end() {
    let changes = untimed(watch(&String::from_iter((1..=4).map(outage))));
    assert!(changes.last().unwrap().starts_with("mended"), "{changes:?}");
}

#[test]
fn a_warning_about_the_past_clears_once_it_has_been_quiet_and_opens_again() {
    let resend = |number| {
        format!(
            "A update {number} {number}=9; wait 2; A update {number} {number}=9; B ack {number};"
        )
    };
    let story = format!(
        "{} wait 600; {} wait 5000; {} end",
        resend(1),
        resend(2),
        resend(3)
    );
    let (open, quiet) = ("open retransmission", "quiet retransmission");
    assert_eq!(untimed(watch(&story)), [open, quiet, open]);
}

#[test]
fn a_finding_is_told_after_any_number_of_earlier_ones() {
    let resend = |number| {
        format!(
            "A update {number} 2={0}; wait 2; A update {number} 2={0}; B ack {number};",
            2 + number % 2
        )
    };
    let story = format!(
        "{} wait 5000; {} end",
        String::from_iter((1..=1100).map(resend)),
        resend(1101)
    );
    assert_eq!(
        untimed(watch(&story)).last().unwrap(),
        "open retransmission"
    );
}

#[test]
fn at_the_limit_the_longest_idle_session_is_forgotten_and_the_others_are_still_judged() {
    let mut settings = Settings::default();
    settings.tracker.max_sessions = 2;
    let story = "A update 1 1=2; wait 50; C update 1 2=2; D ack 1; wait 50; 198.18.0.1>198.18.0.2 update 1 3=2; 198.18.0.2>198.18.0.1 ack 1; \
        wait 50; C update 2 4=2; wait 50; end";
    let (changes, outcome) = watch_with(story, &settings);
    let expected = [
        "5 open missing-ack",
        "forgot 192.0.2.1 192.0.2.2",
        "101 forgotten missing-ack",
        "155 open missing-ack",
    ];
    assert_eq!(changes, expected);
    assert!(outcome.failure.is_none());
}

#[test]
fn a_session_is_followed_through_calls_whose_links_are_forgotten() {
    let frames = Vec::from_iter((1..=40).flat_map(|call| {
        let story = format!("A update {call} 1={}; B ack {call}", 2 + call % 2);
        let time = START + Span::seconds(3000) * call.into();
        frames_of(&story)
            .into_iter()
            .map(move |frame| (time, over_pppoe(&frame, call)))
    }));
    let capture = capture_of(1, frames.iter().map(|(time, frame)| (*time, &frame[..])));
    let (changes, outcome) = watch_capture(&capture, &Settings::default());
    assert_eq!((changes.len(), outcome.tracker.sessions(&[]).len()), (0, 1));
}

#[test]
fn peers_links_and_routes_that_have_gone_are_forgotten() {
    // Each peer comes on a VLAN of its own, with a route of its own, and withdraws it.
    let visit = |n: u32| {
        let (hub, peer) = (
            "198.18.0.1",
            format!("198.18.{}.{}", 1 + n / 200, 1 + n % 200),
        );
        let route = n + 1;
        let exchange = |number, metric| {
            format!(
                "{peer}>{hub} update {number} {route}={metric} vlan:{n}; {hub}>{peer} ack {number} vlan:{n};"
            )
        };
        let passed_on =
            |number: u32, metric| format!("A update {number} {route}={metric}; B ack {number};");
        let (comes, goes) = (
            exchange(1, 1) + &passed_on(2 * n - 1, 2),
            exchange(2, 16) + &passed_on(2 * n, 16),
        );
        format!("{comes} wait 3600; {goes} wait 3600;")
    };
    let kept_after = |visits| {
        let story = format!("{BEGUN} {}", String::from_iter((1..=visits).map(visit)));
        let (changes, outcome) = watch_with(&story, &Settings::default());
        assert_eq!(changes, [""; 0]);
        let tracker = outcome.tracker;
        (
            tracker.weight(),
            tracker.ids().max(),
            tracker.destination_count(),
        )
    };
    let (few, many) = (kept_after(30), kept_after(250));
    assert!(
        many.0 <= few.0 + few.0 / 8 && many.1 <= few.1 && many.2 <= few.2,
        "{few:?} {many:?}"
    );
}

/// A plain router's updates, beside another's that go on. `metric` is `None` while it is silent.
fn plain_updates(count: usize, metric: Option<u32>) -> String {
    let own = metric.map_or(String::new(), |metric| format!("B>* plain 2={metric} 3=1;"));
    format!("A>* plain 1=1; {own} wait 30;").repeat(count)
}

fn kinds_in(story: &str) -> Vec<String> {
    let changes = untimed(watch_with(story, &Settings::default()).0);
    let without_length = |change: String| {
        let words = Vec::from_iter(change.split(' '));
        format!("{} {}", words[0], words[words.len() - 1])
    };
    changes.into_iter().map(without_length).collect()
}

#[test]
fn a_plain_router_that_comes_back_clears_and_is_told_when_it_dies_again() {
    let alive = plain_updates(40, Some(1));
    let [long, short] = [60, 15].map(|count| plain_updates(count, None));
    assert_eq!(
        kinds_in(&format!("{alive} {long} {alive} {short} {alive}")),
        ["open router-silent", "mended router-silent"].repeat(2)
    );
}

#[test]
fn a_route_that_leaves_the_metric_limit_clears() {
    let [usable, at_limit] = [3, 15].map(|metric| plain_updates(40, Some(metric)));
    assert_eq!(
        kinds_in(&format!("{usable} {at_limit} {usable} {at_limit} {usable}")),
        ["open metric-limit", "mended metric-limit"].repeat(2)
    );
}

#[test]
fn a_client_that_stops_asking_clears() {
    let queries = "A>* query; wait 2;".repeat(8);
    assert_eq!(
        kinds_in(&format!("{queries} wait 5000; end")),
        ["open unanswered-query", "quiet unanswered-query"]
    );
}

#[test]
fn a_bad_packet_that_keeps_coming_is_told_once() {
    let bad = |number| {
        format!(
            "wait 600; A update {number} {}=99; B ack {number};",
            number % 200 + 1
        )
    };
    let story = format!(
        "{} wait 600; A update 401 1=99",
        String::from_iter((1..=400).map(bad))
    );
    assert_eq!(untimed(watch(&story)), ["open bad-route"]);
}

#[test]
fn no_session_is_swept_before_an_audit_has_judged_it() {
    let call = |n: u32| format!("A>198.18.{}.{} request; wait 600;", n / 200, 1 + n % 200);
    let story = format!("{} end", String::from_iter((0..600).map(call)));
    let (changes, _) = watch_with(&story, &Settings::default());
    assert_eq!(untimed(changes), ["open unanswered-request"; 600]);
}

#[test]
fn calls_that_each_begin_with_the_same_flush_are_not_all_kept() {
    let kept_after = |calls| {
        let story = format!("{BEGUN} wait 3600;").repeat(calls);
        watch_with(&story, &Settings::default()).1.tracker.weight()
    };
    let (few, many) = (kept_after(60), kept_after(300));
    assert!(many <= few + few / 4, "{few} {many}");
}
