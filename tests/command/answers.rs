//! Reports that do not mislead, and that put the answer first.

use serde_json::Value;

use crate::{BROKEN, HEALTHY, LOSSY, Scratch, command, feed, json_lines, out, run};

const SIGNED: &str = "testdata/routers/bird-auth-sha256.pcap";
const SECRET: &str = "lab-key-229";
const HUB: &str = "testdata/routers/bird-hub-sll2.pcap";

#[test]
fn fail_on_never_changes_the_status_and_not_the_verdict() {
    let output = run(&["audit", "-q", "--fail-on", "never", BROKEN]);
    assert_eq!((output.status, output.out.lines().count()), (0, 1));
    assert!(output.out.starts_with("FAIL: 1 error"), "{}", output.out);
}

#[test]
fn digests_that_nobody_checked_can_be_denied() {
    let mut audit = command(&["audit", "--deny", "auth-unchecked", SIGNED]);
    audit.env("TRIG_RIP_KEY", "");
    assert_eq!(feed(audit, &[]).status, 1);
    assert_eq!(run(&["audit", SIGNED]).status, 0);
    let verified = out(&["audit", "--deny", "auth-unchecked", "--key", SECRET, SIGNED]);
    assert!(
        verified.contains("PASS") && verified.contains("digests verified"),
        "{verified}"
    );
}

#[test]
fn a_key_file_from_a_spreadsheet_blames_no_router() {
    let scratch = Scratch::new();
    for line in ["1,S", "1\tS", "'S'", "1:S # the hub", "1;S", "1 S"] {
        let file = scratch.file("keys", format!("# keys\n{}\n", line.replace('S', SECRET)));
        let output = run(&["audit", "--key-file", &file, SIGNED]);
        assert_eq!(output.status, 2, "{line}");
        assert!(
            output.err.contains("line 2") && output.err.contains("ID:SECRET"),
            "{}",
            output.err
        );
        assert!(
            !output.out.contains("auth-failed") && !output.err.contains(SECRET),
            "{line}"
        );
    }
}

#[test]
fn a_missing_ack_names_its_destinations() {
    let report: Value = serde_json::from_str(&out(&["audit", "--json", BROKEN])).unwrap();
    let finding = &report["findings"][0];
    assert_eq!(finding["destination_count"], 3);
    assert_eq!(finding["destinations"].as_array().unwrap().len(), 3);
}

#[test]
fn a_history_takes_a_host_and_says_what_is_unconfirmed() {
    let history = out(&["routes", "--history", "10.80.200.9", BROKEN]);
    let row = history.lines().find(|row| row.contains(" 35 ")).unwrap();
    assert!(
        row.contains("unconfirmed") && row.contains("missing-ack"),
        "{history}"
    );
    let covered = json_lines(&out(&[
        "routes",
        "--json",
        "--history",
        "10.80.0.0/16",
        BROKEN,
    ]));
    assert!(
        covered
            .iter()
            .any(|change| change["destination"] == "10.80.200.0/24")
    );
}

#[test]
fn every_command_says_when_its_answer_is_partial() {
    for name in ["dump", "sessions", "flow", "routes", "mib"] {
        let output = run(&[name, "testdata/routers/bird-snaplen.pcap"]);
        assert!(
            output.err.contains("the snap length cut"),
            "{name}: {}",
            output.err
        );
        assert_eq!(run(&[name, HEALTHY]).err, "");
    }
}

#[test]
fn a_trailing_filter_is_refused_before_anything_is_printed() {
    let output = run(&["dump", "-r", HEALTHY, "udp port 520"]);
    assert_eq!((output.status, output.out.as_str()), (2, ""));
    assert!(output.err.contains("-Y"), "{}", output.err);
}

#[test]
fn a_time_with_no_zone_is_remarked_on_only_where_that_matters() {
    let remark = |zone| {
        let mut dump = command(&["dump", "-Y", "frame.time > \"2020-01-01 12:00\"", HEALTHY]);
        dump.env("TZ", zone);
        feed(dump, &[]).err
    };
    assert_eq!(remark("UTC0"), "");
    assert!(remark("CET-1").contains("2020-01-01T12:00:00+01:00"));
}

#[test]
fn errors_come_first_and_repeats_are_folded() {
    let report = out(&["audit", LOSSY, BROKEN]);
    assert!(report.starts_with("error[missing-ack]"), "{report}");
    assert_eq!(
        report.matches("warning[retransmission]").count(),
        1,
        "{report}"
    );
    assert!(out(&["audit", "--format", "github", LOSSY, BROKEN]).starts_with("::error"));
}

#[test]
fn files_that_are_read_side_by_side_are_reported_in_the_order_given() {
    let files = [HUB, HEALTHY, "Cargo.toml", LOSSY, BROKEN, SIGNED];
    for name in ["sessions", "routes", "flow", "mib"] {
        let one_by_one = files.map(|file| run(&[name, "--json", file]).out).concat();
        let together = run(&[&[name, "--json"], &files[..]].concat());
        assert_eq!((together.out, together.status), (one_by_one, 2), "{name}");
    }
}

#[test]
fn one_session_can_be_picked() {
    let sessions = json_lines(&out(&["sessions", "--json", "--session", "2", HUB]));
    assert_eq!((sessions.len(), &sessions[0]["id"]), (1, &2.into()));
    assert_eq!(run(&["audit", "--session", "9", HUB]).status, 2);
}

#[test]
fn reports_take_a_time_format() {
    let time = out(&["dump", "-t", "ud", "-Y", "frame.number == 35", BROKEN]);
    let date = time
        .lines()
        .nth(1)
        .unwrap()
        .split_whitespace()
        .nth(1)
        .unwrap();
    for name in ["audit", "flow"] {
        assert!(out(&[name, "-t", "ud", BROKEN]).contains(date), "{name}");
    }
}

#[test]
fn habits_from_tshark_and_tcpdump_work_or_get_a_tip() {
    assert_eq!(
        out(&["dump", "-nn", "-vv", "-X", HEALTHY]),
        out(&["dump", "-Vx", HEALTHY])
    );
    assert!(
        run(&["dump", "-z", "expert", HEALTHY])
            .err
            .contains("trig-rip audit")
    );
    assert!(!run(&["audit", "--strict", HEALTHY]).err.contains("similar"));
}

#[test]
fn the_manual_page_gives_a_shared_option_once() {
    assert_eq!(out(&["man"]).matches(r"\fB\-\-max\-routes").count(), 1);
}

#[test]
fn states_are_explained() {
    for state in ["stalled", "unconfirmed", "hold-down"] {
        assert!(out(&["explain", state]).contains(&format!("state ({state})")));
    }
}
