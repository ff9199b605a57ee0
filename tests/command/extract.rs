//! `extract`, and the warnings of the commands that copy frames as they are.
//!
//! `TRIG_RIP_SEEDS=50 cargo test --test command a_cut_of` cuts every test capture, and more simulated links.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::manual::text;
use crate::{BROKEN, Scratch, cases, command, feed, json_lines, out, read, run};

const WITH_PASSWORD: &str = "testdata/routers/bird-auth-plain.pcap";
const HUB: &str = "testdata/routers/bird-hub-pcapng.pcapng";

pub(crate) fn has(file: &str, octets: impl AsRef<[u8]>) -> bool {
    let octets = octets.as_ref();
    read(file).windows(octets.len()).any(|part| part == octets)
}

fn report(capture: &str, choice: &[&str]) -> Option<Value> {
    let output = run(&[
        &["audit", "--json", "--max-findings", "10000", capture],
        choice,
    ]
    .concat());
    (output.status < 2).then(|| serde_json::from_str(&output.out).unwrap())
}

/// The findings about routers. A frame is known by its time, since a cut numbers them anew.
fn findings(report: &Value) -> BTreeSet<String> {
    let all = report["findings"].as_array().unwrap().iter();
    let identity = |finding: &Value| {
        let keys = ["rule", "severity", "src", "at_fault", "cause", "sendings"];
        let time = finding["count"]
            .is_null()
            .then(|| finding["time"].to_string());
        format!("{:?} {time:?}", keys.map(|key| finding[key].to_string()))
    };
    all.filter(|it| !it["session"].is_null() || !it["src"].is_null())
        .map(identity)
        .collect()
}

/// Cuts a capture in several ways, and gives the number of cuts that had a finding to keep.
fn check_cuts(capture: &str, scratch: &Scratch) -> usize {
    let Some(whole) = report(capture, &[]) else {
        return 0;
    };
    let sessions = whole["sessions"].as_array().unwrap();
    let Some(last) = sessions.last() else {
        return 0;
    };
    let [first_frame, last_frame] =
        ["first_frame", "last_frame"].map(|it| last[it].as_u64().unwrap());
    let [since, until] = [2, 3]
        .map(|quarters| (first_frame + (last_frame - first_frame) * quarters / 4).to_string());
    let (session, peer) = (
        last["id"].to_string(),
        sessions[0]["peers"][0].as_str().unwrap(),
    );
    let mut choices = vec![
        vec![],
        vec!["--since", &since],
        vec!["--since", &since, "--until", &until],
    ];
    if sessions.len() > 1 {
        choices.extend([
            vec!["--session", &session],
            vec!["--peer", peer, "--until", &until],
        ]);
    }
    let cut = scratch.path("cut.pcapng");
    let check = |choice: &&Vec<&str>| {
        let chosen = findings(&report(capture, choice).unwrap());
        let output = run(&[&["extract", "-w", &cut, capture], &choice[..]].concat());
        if output.err.contains("no message that was chosen") && chosen.is_empty() {
            return false;
        }
        assert_eq!(output.status, 0, "{capture} {choice:?}: {}", output.err);
        let in_cut = findings(&report(&cut, &[]).unwrap());
        let lost = Vec::from_iter(chosen.difference(&in_cut));
        let gained = &in_cut - &findings(&whole);
        assert!(
            lost.is_empty() && gained.is_empty(),
            "{capture} {choice:?} lost {lost:?} and gained {gained:?}"
        );
        !chosen.is_empty()
    };
    choices.iter().filter(check).count()
}

fn seeds_asked_for() -> Option<usize> {
    let seeds = std::env::var("TRIG_RIP_SEEDS").ok()?;
    Some(seeds.parse().expect("a number of seeds"))
}

#[test]
fn a_cut_of_a_test_capture_audits_to_the_same_findings() {
    let scratch = Scratch::new();
    let captures = BTreeSet::from_iter(cases().into_iter().map(|(.., capture)| capture));
    let step = if seeds_asked_for().is_some() { 1 } else { 7 };
    let sample = captures.iter().step_by(step);
    let with_findings: usize = sample.map(|it| check_cuts(it, &scratch)).sum();
    assert!(with_findings > 300 / step, "{with_findings}");
}

#[test]
fn a_cut_of_a_simulated_link_audits_to_the_same_findings() {
    let scratch = Scratch::new();
    let links: [&[&str]; 5] = [
        &["--loss", "0.2", "--restarts", "2"],
        &["--loss", "0.3", "--no-recovery", "--dialect", "demand"],
        &["--reorder", "0.2", "--duplicate", "0.1", "--in-flight", "4"],
        &[
            "--outages",
            "1",
            "--outage-length",
            "200",
            "--protocol",
            "ipx-sap",
        ],
        &[
            "--implementation",
            "bird",
            "--loss",
            "0.2",
            "--multicast",
            "--capture-at",
            "second",
        ],
    ];
    let seeds = seeds_asked_for().unwrap_or(10);
    let check = |(seed, link): (usize, &&[&str])| {
        let capture = scratch.simulated(&[&["--seed", &seed.to_string()], *link].concat());
        check_cuts(&capture, &scratch)
    };
    let with_findings: usize = (0..seeds).zip(links.iter().cycle()).map(check).sum();
    assert!(with_findings > seeds, "{with_findings}");
}

#[test]
fn a_cut_has_one_site_and_no_other_traffic() {
    let scratch = Scratch::new();
    let cut = scratch.path("cut.pcapng");
    let sessions = json_lines(&out(&["sessions", "--json", HUB]));
    let peer = sessions[0]["peers"][1].as_str().unwrap();
    out(&["extract", "--peer", peer, "-w", &cut, HUB]);
    let kept = json_lines(&out(&["sessions", "--json", &cut]));
    assert!(kept.len() < sessions.len());
    assert!(kept.iter().all(|it| it["peers"].to_string().contains(peer)));
    let messages = out(&["dump", "--json", &cut]).lines().count();
    assert!(
        out(&["audit", "-q", &cut]).contains(&format!("{messages} messages ({messages} frames)"))
    );
}

#[test]
fn a_window_begins_at_the_flush_before_it() {
    let scratch = Scratch::new();
    let capture = scratch.simulated(&["--restarts", "1", "--routes", "400"]);
    let cut = scratch.path("cut.pcapng");
    let all = json_lines(&out(&["dump", "--json", &capture])).len();
    out(&["extract", "--since", &all.to_string(), "-w", &cut, &capture]);
    assert!(json_lines(&out(&["dump", "--json", &cut])).len() < all);
    let tables = [&capture, &cut].map(|file| {
        let routes = json_lines(&out(&["routes", "--json", file]));
        let reachable = routes.iter().filter(|route| route["metric"] != 16);
        BTreeSet::from_iter(
            reachable.map(|it| ["to", "destination", "metric"].map(|key| it[key].to_string())),
        )
    });
    assert!(!tables[0].is_empty());
    assert_eq!(tables[0], tables[1]);
}

#[test]
fn secrets_are_overwritten_unless_they_are_asked_for() {
    let scratch = Scratch::new();
    let cut = scratch.path("cut.pcapng");
    let first = |field, capture| {
        out(&[
            "dump",
            "--show-secrets",
            "-c",
            "1",
            "-Y",
            field,
            "-e",
            field,
            capture,
        ])
        .trim()
        .to_owned()
    };
    let signed = "testdata/routers/bird-auth-sha256.pcap";
    for (capture, secret) in [
        (
            WITH_PASSWORD,
            first("rip.auth.passwd", WITH_PASSWORD).into_bytes(),
        ),
        (
            signed,
            hex::decode(first("rip.authentication_data", signed)).unwrap(),
        ),
    ] {
        assert!(out(&["extract", "-w", &cut, capture]).contains("cannot be checked against a key"));
        assert!(!has(&cut, &secret));
        out(&["extract", "--show-secrets", "-w", &cut, capture]);
        assert!(has(&cut, &secret));
    }
}

#[test]
fn findings_ride_along_as_comments_even_if_they_needed_a_key() {
    let scratch = Scratch::new();
    let cut = scratch.path("cut.pcapng");
    let output = feed(command(&["extract", "-w", &cut, "-"]), &read(BROKEN));
    assert_eq!(output.status, 0, "{}", output.err);
    assert!(has(&cut, "error[missing-ack]: 192.0.2.6 never"));
    out(&["extract", "--key", "not-the-key", "-w", &cut, WITH_PASSWORD]);
    assert!(has(&cut, "error[auth-failed]") && !has(&cut, "not-the-key"));
}

#[test]
fn nothing_is_written_if_nothing_is_chosen() {
    let scratch = Scratch::new();
    let cut = scratch.path("cut.pcapng");
    for choice in [&["--peer", "198.51.100.1"][..], &["--session", "9"], &[HUB]] {
        assert_eq!(
            run(&[&["extract", "-w", &cut, BROKEN], choice].concat()).status,
            2
        );
        assert!(scratch.names().is_empty());
    }
}

#[test]
fn a_plain_copy_warns_of_its_passwords() {
    let scratch = Scratch::new();
    let copy = scratch.path("copy.pcapng");
    let warns = |args: &[&str]| run(args).err.contains("has a password in the clear");
    for start in [["dump", "-w", &copy], ["audit", "--annotate", &copy]] {
        assert!(warns(&[&start[..], &[WITH_PASSWORD]].concat()));
        assert!(!warns(&[&start[..], &[BROKEN]].concat()));
    }
    let other_site = ["--peer", "198.51.100.1", WITH_PASSWORD];
    assert!(warns(
        &[&["audit", "--annotate", &copy], &other_site[..]].concat()
    ));
    assert!(!warns(&[&["dump", "-w", &copy], &other_site[..]].concat()));
}

#[test]
fn the_manual_shows_the_summary() {
    let scratch = Scratch::new();
    let cut = scratch.path("ticket.pcapng");
    let summary = out(&["extract", "--since", "30", "-w", &cut, WITH_PASSWORD]);
    assert!(text("docs/extract.md").contains(&summary.replace(&cut, "ticket.pcapng")));
}
