//! `--both-ends`, on real routers' captures.

use serde_json::Value;

use crate::{BROKEN, HEALTHY, Scratch, cases, json_lines, out, run};

const ENDS: [&str; 2] = [
    "testdata/field/bird-acks-lost-near-sender-a.pcap",
    "testdata/field/bird-acks-lost-near-sender-b.pcap",
];

fn with_ends<'a>(args: &[&'a str]) -> Vec<&'a str> {
    [args, &["--both-ends"], &ENDS].concat()
}

#[test]
fn each_storm_has_the_true_counts_in_either_order() {
    let pairs: Vec<_> = cases()
        .into_iter()
        .filter(|(_, case, _)| case["both_ends"].is_object())
        .collect();
    assert!(pairs.len() > 5);
    for (path, case, capture) in pairs {
        let wanted = &case["both_ends"];
        let other = path.with_file_name(wanted["other"].as_str().unwrap());
        let other = other.to_str().unwrap();
        for files in [[&*capture, other], [other, &*capture]] {
            let output = run(&[
                &["audit", "--json", "--database-timer", "12", "--both-ends"],
                &files[..],
            ]
            .concat());
            assert!(
                wanted["fails"] != true || output.status == 1,
                "{files:?} passes"
            );
            let report = json_lines(&output.out).remove(0);
            let directions = report["sessions"][0]["directions"].as_array().unwrap();
            assert_eq!(directions.len(), 2, "{files:?}");
            for direction in directions {
                let counts = &wanted["directions"][direction["from"].as_str().unwrap()];
                assert_eq!(
                    [&direction["sent"], &direction["lost"]],
                    [&counts["sent"], &counts["lost"]],
                    "{files:?}"
                );
            }
        }
    }
}

#[test]
fn a_frame_is_named_with_its_file() {
    let report = json_lines(&out(&with_ends(&["audit", "--json"]))).remove(0);
    for finding in report["findings"].as_array().unwrap() {
        let dump = out(&["dump", "--json", finding["file"].as_str().unwrap()]);
        let is_it = |message: &Value| {
            message["frame"] == finding["frame"] && message["src"] == finding["src"]
        };
        assert!(json_lines(&dump).iter().any(is_it), "{finding}");
    }
    assert_eq!(report["summary"]["files"], 2);
    assert_eq!(report["summary"]["ends"][1]["routers"][0], "192.0.2.2");
}

#[test]
fn every_format_has_the_cause_and_tells_the_files_apart() {
    for format in ["text", "junit", "github", "html"] {
        let report = out(&with_ends(&["audit", "--format", format]));
        for words in [
            "ack-lost",
            "update-lost",
            "never reached 192.0.2.1",
            "Look for loss",
            &format!("B is {}", ENDS[1]),
        ] {
            assert!(report.contains(words), "{format} lacks {words}");
        }
    }
}

#[test]
fn the_ladder_shows_where_each_packet_died() {
    for row in json_lines(&out(&with_ends(&["flow", "--all", "--json"])))
        .iter()
        .filter(|row| row["lost"].is_boolean())
    {
        let is_from_second = row["from"] == "192.0.2.2";
        assert_eq!(row["lost"], is_from_second, "{row}");
        assert_eq!(row["file"], ENDS[usize::from(is_from_second)]);
        assert_eq!(row["arrival"]["file"] == ENDS[1], !is_from_second);
    }
    let ladder = out(&with_ends(&["flow"]));
    assert!(ladder.contains("x-- Request [lost] --|"), "{ladder}");
}

#[test]
fn merging_two_ends_warns_and_names_the_flag() {
    assert!(
        run(&[&["audit", "--merge"], &ENDS[..]].concat())
            .err
            .contains("use --both-ends")
    );
    assert_eq!(run(&["audit", "--merge", HEALTHY, BROKEN]).err, "");
}

#[test]
fn what_is_not_two_ends_of_a_link_is_refused() {
    let scratch = Scratch::new();
    let copy = scratch.path("copy.pcapng");
    let refusals: [(&[&str], &str); 8] = [
        (&["audit", ENDS[0], HEALTHY], "share no RIP packet"),
        (&["audit", ENDS[0]], "takes two files"),
        (&["audit", ENDS[0], ENDS[0]], "are one file"),
        (&["audit", ENDS[0], "-"], "cannot be a pipe"),
        (
            &["audit", ENDS[0], "absent.pcap"],
            "absent.pcap cannot be opened",
        ),
        (
            &["audit", ENDS[0], ENDS[1], "--annotate", &copy],
            "annotate each file",
        ),
        (
            &["routes", ENDS[0], ENDS[1], "--at", "5"],
            "--at stops in one capture",
        ),
        (&["dump", ENDS[0], ENDS[1]], "one end at a time"),
    ];
    for (args, words) in refusals {
        let output = run(&[args, &["--both-ends"]].concat());
        assert!(
            output.status == 2 && output.err.contains(words),
            "{args:?}: {}",
            output.err
        );
    }
}

#[test]
fn files_that_cannot_be_lined_up_are_each_read_by_themselves() {
    let output = run(&["audit", "--both-ends", HEALTHY, BROKEN]);
    assert_eq!(output.status, 2);
    assert!(
        output.err.contains("cannot be lined up with"),
        "{}",
        output.err
    );
    assert!(output.out.contains("INCOMPLETE") && !output.out.contains("--both-ends"));
    let rules = |args: &[&str]| {
        let report = json_lines(&run(args).out).remove(0);
        let findings = report["findings"].as_array().unwrap().iter();
        Vec::from_iter(findings.map(|finding| finding["rule"].clone()))
    };
    let alone = rules(&["audit", "--json", HEALTHY, BROKEN]);
    assert!(!alone.is_empty());
    assert_eq!(
        rules(&["audit", "--json", "--both-ends", HEALTHY, BROKEN]),
        alone
    );
    assert_eq!(
        run(&["routes", "--both-ends", HEALTHY, BROKEN]).out,
        run(&["routes", HEALTHY, BROKEN]).out
    );
}

fn audit_pair(name: &str, flags: &[&str]) -> [String; 2] {
    let [near, far] = ["", "-far"].map(|end| format!("testdata/ends/{name}{end}.pcap"));
    [[&*near, &*far], [&*far, &*near]]
        .map(|files| run(&[&["audit", "--both-ends"], flags, &files].concat()).out)
}

#[test]
fn healthy_links_without_ip_ids_are_lined_up() {
    for name in [
        "hub-and-second-spoke",
        "trunk-at-both-ends",
        "plain-ends-begin-apart",
    ] {
        for report in audit_pair(name, &[]) {
            assert!(report.contains("Their clocks agree."), "{report}");
            assert!(report.contains("PASS: 0 errors, 0 warnings"), "{report}");
        }
    }
}

#[test]
fn a_plain_router_that_is_never_heard_fails() {
    for report in audit_pair("plain-lost-one-way", &[]) {
        assert!(
            report.contains("error[lost-updates]") && report.contains("cause (update-lost)"),
            "{report}"
        );
        assert!(
            report.contains(" 7 to 8 ") && !report.contains("route-expired"),
            "{report}"
        );
    }
}

#[test]
fn a_far_capture_that_falls_quiet_gives_the_losses_and_their_sizes() {
    let name = "mtu-far-end-falls-quiet";
    for report in audit_pair(name, &["--peer", "172.16.5.2"]) {
        for words in [
            "all 97 sendings",
            "516 octets",
            "105    97",
            "ends with RIP",
        ] {
            assert!(report.contains(words), "no {words} in {report}");
        }
    }
    for report in audit_pair(name, &[]) {
        assert!(!report.contains("--both-ends"), "{report}");
    }
}

#[test]
fn every_cause_is_explained() {
    let list = out(&["explain"]);
    let codes: Vec<_> = list
        .lines()
        .skip_while(|line| !line.starts_with("Cause"))
        .skip(1)
        .filter_map(|line| line.split(' ').next())
        .take_while(|code| !code.is_empty())
        .collect();
    assert_eq!(codes.len(), 21);
    for code in codes {
        assert!(
            out(&["explain", code]).contains(&format!("cause ({code})")),
            "{code}"
        );
    }
}

#[test]
fn a_hub_that_sends_the_same_on_every_link_is_judged_alike_in_either_order() {
    for (name, errors) in [("equal-spokes", 0), ("equal-spokes-one-cut", 1)] {
        let [hub, spoke] = ["", "-far"].map(|end| format!("testdata/ends/{name}{end}.pcap"));
        for [first, second] in [[&hub, &spoke], [&spoke, &hub]] {
            let output = run(&["audit", "--json", "--both-ends", first, second]);
            let summary = &json_lines(&output.out)[0]["summary"];
            assert_eq!(summary["errors"], errors, "{first}");
            assert_eq!(summary["warnings"], 0, "{first}");
        }
    }
}
