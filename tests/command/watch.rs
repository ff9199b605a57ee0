//! `watch`, on files and on a pipe that stays open.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufRead, BufReader, Write};

use serde_json::Value;

use crate::{BROKEN, HEALTHY, Scratch, cases, command, json_lines, out, read, run};

/// The findings that the events leave open. Nothing may clear that is not open.
fn left_open(events: &[Value]) -> Vec<&Value> {
    let (summary, changes) = events.split_last().unwrap();
    assert_eq!(summary["event"], "summary");
    let mut open = BTreeMap::new();
    for change in changes {
        let id = change["id"].as_u64().unwrap();
        if change["event"] == "open" {
            open.insert(id, change);
        } else {
            assert!(open.remove(&id).is_some(), "{change}");
        }
    }
    open.into_values().collect()
}

fn errors<'a>(findings: impl IntoIterator<Item = &'a Value>) -> BTreeSet<String> {
    let errors = findings
        .into_iter()
        .filter(|finding| finding["severity"] == "error");
    errors
        .map(|error| format!("{} {}", error["rule"], error["session"]))
        .collect()
}

#[test]
fn the_errors_left_open_are_those_of_audit() {
    for (.., capture) in cases() {
        let [watch, audit] = ["watch", "audit"].map(|name| run(&[name, "--json", &capture]));
        assert_eq!(watch.status, audit.status, "{capture}: {}", watch.err);
        if let [report] = &json_lines(&audit.out)[..] {
            let expected = errors(report["findings"].as_array().unwrap());
            assert_eq!(
                errors(left_open(&json_lines(&watch.out))),
                expected,
                "{capture}"
            );
        }
    }
}

#[test]
fn every_capture_is_read_to_its_end_within_the_tightest_limits() {
    let mut forgotten = 0;
    for (.., capture) in cases() {
        for limit in ["--max-sessions=1", "--max-routes=20"] {
            let watch = run(&["watch", "--json", "--notes", limit, &capture]);
            let events = json_lines(&watch.out);
            if let Some(summary) = events.last() {
                left_open(&events);
                let count = summary["forgotten"].as_u64().unwrap();
                assert_eq!(count > 0, watch.err.contains("is forgotten"), "{capture}");
                forgotten += count;
            }
            assert!(
                watch.status <= 2 && !watch.err.contains("cannot be followed"),
                "{capture}: {}",
                watch.err
            );
        }
    }
    assert!(forgotten > 100);
}

#[test]
fn a_link_that_is_broken_both_ways_is_one_line_with_the_routers_names() {
    let capture = "testdata/field/bird-acks-lost-near-sender-a.pcap";
    assert!(errors(left_open(&json_lines(&out(&["watch", "--json", capture])))).len() > 1);
    let text = out(&["watch", "--name", "hub=192.0.2.1", "-t", "u", capture]);
    let opened = Vec::from_iter(text.lines().filter(|line| line.contains("OPEN   error")));
    assert!(
        opened.len() == 1 && opened[0].contains("from hub"),
        "{text}"
    );
}

#[test]
fn notes_are_shown_only_on_request() {
    const WITH_NOTES: &str = "testdata/field/flap-seen-on-backup.pcap";
    assert!(!out(&["watch", WITH_NOTES]).contains("note["));
    assert!(out(&["watch", "--notes", WITH_NOTES]).contains("note["));
}

#[test]
fn time_goes_on_while_a_pipe_is_silent() {
    let scratch = Scratch::new();
    let (request, metrics) = (scratch.path("request.pcap"), scratch.path("rip.prom"));
    let first = out(&["dump", "-e", "frame.number", HEALTHY]);
    let filter = format!("frame.number == {}", first.lines().next().unwrap());
    out(&["dump", "-Y", &filter, "-w", &request, HEALTHY]);

    let args = [
        "watch",
        "--json",
        "--retransmit-timer",
        "0.2",
        "--prometheus",
        &metrics,
        "-",
    ];
    let mut child = command(&args).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    pipe.write_all(&read(&request)).unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let opened = json_lines(&lines.next().unwrap().unwrap()).remove(0);
    assert_eq!(
        [&opened["event"], &opened["rule"]],
        ["open", "unanswered-request"]
    );
    let series =
        r#"trig_rip_open_findings{rule="unanswered-request",severity="error",lasting="true"} 1"#;
    assert!(String::from_utf8(read(&metrics)).unwrap().contains(series));

    drop(pipe);
    let rest = json_lines(&lines.map(|line| line.unwrap() + "\n").collect::<String>());
    assert_eq!((rest.len(), &rest[0]["errors"]), (1, &1.into()));
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert_eq!(scratch.names().len(), 2);
}

#[test]
fn the_metrics_agree_with_sessions_and_routes() {
    let scratch = Scratch::new();
    let path = scratch.path("rip.prom");
    out(&["watch", "--prometheus", &path, BROKEN]);
    let metrics = String::from_utf8(read(&path)).unwrap();
    let sum = |name: &str| -> u64 {
        let series = metrics.lines().filter(|line| line.starts_with(name));
        series
            .map(|line| line.rsplit(' ').next().unwrap().parse::<u64>().unwrap())
            .sum()
    };
    let session = json_lines(&out(&["sessions", "--json", BROKEN])).remove(0);
    assert_eq!(sum("trig_rip_updates_total{"), session["responses"]);
    assert_eq!(sum("trig_rip_resends_total{"), session["resends"]);
    assert_eq!(sum(r#"trig_rip_sessions{state="stalled"}"#), 1);
    let routes = json_lines(&out(&["routes", "--json", BROKEN]));
    let held = routes.iter().filter(|route| route["state"] != "hold-down");
    assert_eq!(sum("trig_rip_routes_held{"), held.count() as u64);

    out(&[
        "watch",
        "--prometheus",
        &path,
        "testdata/field/pppd-line-cut.pcap",
    ]);
    let metrics = String::from_utf8(read(&path)).unwrap();
    let circuit = metrics
        .lines()
        .find(|line| line.starts_with("trig_rip_circuit_state{"));
    assert!(circuit.unwrap().ends_with(r#"state="down"} 1"#));
}

#[test]
fn what_cannot_be_watched_is_refused() {
    let refusals: [(&[&str], &str); 4] = [
        (&[HEALTHY, BROKEN], "--merge"),
        (&["--both-ends", HEALTHY, BROKEN], "one end at a time"),
        (
            &["--prometheus", "absent/rip.prom", HEALTHY],
            "directory does not exist",
        ),
        (
            &["--prometheus", HEALTHY, HEALTHY],
            "would overwrite an input",
        ),
    ];
    for (args, words) in refusals {
        let output = run(&[&["watch"], args].concat());
        assert!(
            output.status == 2 && output.err.contains(words),
            "{args:?}: {}",
            output.err
        );
    }
}

#[test]
fn an_accepted_finding_gives_no_line() {
    let scratch = Scratch::new();
    let accept = "[[accept]]\nrule = \"missing-ack\"\nreason = \"Ticket 412\"\n";
    let watch = run(&[
        "watch",
        "--config",
        &scratch.file("trig-rip.toml", accept),
        BROKEN,
    ]);
    assert_eq!(
        (watch.status, watch.out.lines().count()),
        (0, 1),
        "{}",
        watch.out
    );
}

#[test]
fn a_named_plain_router_that_falls_silent_is_told_with_its_address() {
    let mut told = 0;
    for (.., capture) in cases()
        .into_iter()
        .filter(|(.., capture)| capture.contains("plain"))
    {
        let events = json_lines(&out(&["watch", "--json", &capture]));
        for event in events
            .iter()
            .filter(|event| event["rule"] == "router-silent")
        {
            let address = event["src"].as_str().unwrap();
            let text = out(&["watch", "--name", &format!("hub={address}"), &capture]);
            assert!(text.contains(&format!(", at {address}")), "{text}");
            told += 1;
        }
    }
    assert!(told > 0);
}

#[test]
fn a_broken_link_does_not_pass_by_being_forgotten() {
    let audit_fails = |capture: &str| run(&["audit", "--select=missing-ack", capture]).status == 1;
    let mut forgotten = 0;
    for (.., capture) in cases()
        .into_iter()
        .filter(|(.., capture)| capture.contains("bird-acks-lost") && audit_fails(capture))
    {
        let watch = run(&["watch", "--max-routes=1", &capture]);
        assert!(
            watch.status > 0 && !watch.out.contains("PASS"),
            "{capture}: {}",
            watch.out
        );
        forgotten += usize::from(watch.out.contains("forgotten, with"));
    }
    assert!(forgotten > 0);
}
