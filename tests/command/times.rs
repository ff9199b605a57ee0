//! `-t`, `--since`, `--until` and `--at`.

use serde_json::Value;

use crate::{BROKEN, LOSSY, Output, Scratch, command, feed, json_lines, out, read, run};

/// This zone is nine hours ahead of UTC, and needs no zone database.
const TOKYO: &str = "JST-9";

fn in_tokyo(args: &[&str]) -> Output {
    let mut command = command(args);
    command.env("TZ", TOKYO);
    feed(command, &[])
}

fn frames(text: &str) -> Vec<u64> {
    let lines = json_lines(text).into_iter();
    lines.map(|line| line["frame"].as_u64().unwrap()).collect()
}

fn audit(args: &[&str]) -> Value {
    json_lines(&out(&[&["audit", "--json"], args].concat())).remove(0)
}

/// A little-endian pcap, with each frame's seconds changed.
fn retimed(path: &str, change: impl Fn(u32) -> u32) -> Vec<u8> {
    let mut file = read(path);
    let word = |file: &[u8], at: usize| u32::from_le_bytes(file[at..at + 4].try_into().unwrap());
    let first = word(&file, 24);
    let mut at = 24;
    while at < file.len() {
        let seconds = change(word(&file, at) - first);
        file[at..at + 4].copy_from_slice(&seconds.to_le_bytes());
        at += 16 + word(&file, at + 8) as usize;
    }
    file
}

#[test]
fn every_command_shows_local_time() {
    for args in [
        &["dump"][..],
        &["audit"],
        &["flow"],
        &["sessions"],
        &["routes"],
        &["routes", "--changes"],
        &["mib"],
    ] {
        let output = in_tokyo(&[args, &["-t", "ld", BROKEN]].concat());
        assert!(
            output.out.contains("2026-12-20T12:5"),
            "{args:?}: {}",
            output.out
        );
        assert!(output.out.contains("+09:00"));
        assert_eq!(output.err, "");
    }
}

#[test]
fn every_form_of_a_time_selects_the_same_frames() {
    let dump = |args: &[&str]| frames(&in_tokyo(&[&["dump", "--json", BROKEN], args].concat()).out);
    for args in [
        &["--since=38", "--until=40"][..],
        &["--since=03:58:49", "--until=03:58:52"],
        &["--since=12:58:49", "--until=12:58:52", "-tl"],
        &["--since=2026-12-20 03:58:49", "--until=12:58:52+09:00"],
        &[
            "--since=2026-12-20T03:58:49.734696Z",
            "--until=2026-12-20T03:58:51.736894Z",
        ],
        &["--since=10s", "--until=13s"],
    ] {
        assert_eq!(dump(args), [38, 39, 40], "{args:?}");
    }
    let unzoned = in_tokyo(&["dump", "--since=12:58", BROKEN]).err;
    assert!(unzoned.contains("12:58 is taken as UTC, and not as local time"));
    assert!(unzoned.contains("it runs from 2026-12-20 03:58:38 UTC to"));
}

#[test]
fn a_pipe_crosses_midnight_as_a_file_does() {
    const MIDNIGHT: u32 = 20_000 * 86_400;
    let capture = retimed(BROKEN, |seconds| MIDNIGHT - 15 + seconds);
    let scratch = Scratch::new();
    let file = scratch.file("night.pcap", &capture);
    let args = ["dump", "--json", "--since=23:59:59", "--until=00:00:01"];
    let from_file = frames(&out(&[&args[..], &[&file]].concat()));
    let from_pipe = frames(&feed(command(&[&args[..], &["-"]].concat()), &capture).out);
    assert_eq!(from_file, [42, 44]);
    assert_eq!(from_pipe, from_file);
}

#[test]
fn a_time_of_day_that_comes_again_is_remarked_on() {
    let scratch = Scratch::new();
    let file = scratch.file(
        "days.pcap",
        retimed(BROKEN, |seconds| 20_000 * 86_400 + seconds * 7200),
    );
    let remark = run(&["dump", "--since=14:02", &file]).err;
    assert!(
        remark.contains("also has '2024-10-05 14:02:00 UTC'"),
        "{remark}"
    );
}

#[test]
fn a_window_changes_no_verdict_or_count() {
    for (capture, window) in [(BROKEN, "--until=2s"), (LOSSY, "--since=20s")] {
        let whole = audit(&[capture]);
        let mut part = audit(&[capture, window]);
        let outside = part["summary"]
            .as_object_mut()
            .unwrap()
            .remove("outside")
            .unwrap();
        let listed = |report: &Value| report["findings"].as_array().unwrap().len() as u64;
        assert_eq!(listed(&part) + outside.as_u64().unwrap(), listed(&whole));
        assert_eq!(part["summary"], whole["summary"]);
        assert_eq!(
            run(&["audit", capture, window]).status,
            run(&["audit", capture]).status
        );
    }
    for (format, expected) in [
        ("text", "of these, --since and --until hide 1 error"),
        (
            "junit",
            "<failure type=\"error\" message=\"1 finding of missing-ack",
        ),
        ("github", "title=missing-ack::1 finding"),
        ("html", "None in that time."),
    ] {
        let report = out(&["audit", "--format", format, "--until=2s", BROKEN]);
        assert!(report.contains(expected), "{report}");
    }
}

#[test]
fn trouble_that_began_earlier_and_goes_on_is_shown() {
    assert_eq!(audit(&["--since=20s", BROKEN])["findings"][0]["frame"], 35);
}

#[test]
fn earlier_findings_do_not_use_up_the_cap() {
    let report = audit(&["--since=20s", "--until=25s", "--max-findings=1", LOSSY]);
    assert_eq!(report["findings"][0]["frame"], 95);
    assert_eq!(report["summary"]["omitted"], 1);
    assert_eq!(report["summary"]["outside"], 8);
}

#[test]
fn rows_in_a_window_are_those_of_the_whole_capture() {
    for args in [
        &["flow", "--all"][..],
        &["routes"],
        &["routes", "--changes"],
    ] {
        let rows = |window: &[&str]| json_lines(&out(&[args, &["--json", LOSSY], window].concat()));
        let (since, until) = ("2026-12-20T03:58:44.000000Z", "2026-12-20T03:58:45.537583Z");
        let mut expected = rows(&[]);
        expected.retain(|row| (since..=until).contains(&row["time"].as_str().unwrap()));
        assert!(!expected.is_empty());
        assert_eq!(rows(&["--since", since, "--until", until]), expected);
    }
    assert_eq!(out(&["sessions", "--json", "--since=900s", LOSSY]), "");
}

#[test]
fn at_a_time_the_timers_have_run() {
    let capture = "testdata/spec/triggered-restart-from-high-sequence-ipx-sap.pcap";
    let state = |at| {
        let routes = json_lines(&out(&["routes", "--json", "--at", at, capture]));
        let route = routes
            .iter()
            .find(|route| route["destination"] == "0004:FS_3");
        route.map(|route| route["state"].as_str().unwrap().to_owned())
    };
    assert_eq!(state("0.01s"), None);
    assert_eq!(state("240.1s").unwrap(), "aging");
    assert_eq!(state("240.3s").unwrap(), "hold-down");
    assert!(
        run(&["routes", "--at=1999-01-01", capture])
            .err
            .contains("begins later")
    );
}

#[test]
fn a_route_has_its_frames_time_after_the_clock_steps_back() {
    let scratch = Scratch::new();
    let step = |seconds| 1_700_000_000 + seconds - if seconds > 12 { 600 } else { 0 };
    let file = scratch.file("step.pcap", retimed(LOSSY, step));
    let messages = json_lines(&out(&["dump", "--json", &file]));
    for route in json_lines(&out(&["routes", "--json", &file])) {
        let message = messages
            .iter()
            .find(|message| message["frame"] == route["frame"]);
        assert!(route["state"] == "hold-down" || route["time"] == message.unwrap()["time"]);
    }
}

#[test]
fn the_html_report_has_the_date_and_folds_repeats() {
    let page = in_tokyo(&["audit", "--format=html", "-tl", LOSSY]).out;
    assert!(
        page.contains("Captured from 2026-12-20 12:58:23 +09:00 to"),
        "{page}"
    );
    assert!(page.contains("10 such findings in this session"));
    assert_eq!(page.matches("<li id=").count(), 1);
    assert_eq!(page.matches("href=\"#c1-finding0\"").count(), 10);
}

#[test]
fn a_bad_time_is_refused_with_its_remedy() {
    for (args, remedy) in [
        (&["--since=12.5"][..], "write 12.5s"),
        (&["--until=noon"], "such as 14:02"),
        (&["--since=9", "--until=3"], "swap them"),
        (&["--since=2025-03-09", "--until=2025-03-08"], "swap them"),
        (
            &["--since=9", "--both-ends", LOSSY],
            "give --since and --until a time",
        ),
        (&["-td"], "are for `trig-rip dump`"),
    ] {
        let output = run(&[&["sessions", BROKEN], args].concat());
        assert_eq!(output.status, 2);
        assert!(output.err.contains(remedy), "{}", output.err);
    }
}
