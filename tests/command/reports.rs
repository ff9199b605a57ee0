//! `audit`: its statuses, its flags and its formats.

use quick_xml::events::Event;

use crate::{BROKEN, HEALTHY, LOSSY, Scratch, json_lines, out, read, run};

#[test]
fn the_status_follows_the_findings_and_the_flags() {
    let cases: [(&[&str], i32); 11] = [
        (&[HEALTHY, "--fail-on", "note"], 0),
        (&[BROKEN], 1),
        (&[BROKEN, "--fail-on", "never"], 0),
        (&[BROKEN, "--ignore", "missing-ack"], 0),
        (&[BROKEN, "--select", "sequence-wrap,flush-mismatch"], 0),
        (&[BROKEN, "--retransmit-timer", "60"], 0),
        (&[LOSSY], 0),
        (&[LOSSY, "--fail-on", "warning"], 1),
        (&[LOSSY, "--deny", "retransmission"], 1),
        (&[LOSSY, "--give-up", "1.5"], 1),
        (&[HEALTHY, "--give-up", "0"], 2),
    ];
    for (args, status) in cases {
        assert_eq!(run(&[&["audit"], args].concat()).status, status, "{args:?}");
    }
}

#[test]
fn a_missing_file_gets_one_line_and_does_not_stop_the_others() {
    for bad in ["nowhere.pcap", "testdata", "Cargo.toml"] {
        let output = run(&["audit", bad]);
        assert_eq!(
            (
                output.status,
                output.out.as_str(),
                output.err.lines().count()
            ),
            (2, "", 1)
        );
        assert!(
            output.err.starts_with(&format!("trig-rip: {bad} ")),
            "{}",
            output.err
        );
    }
    let output = run(&["audit", "--json", "nowhere.pcap", BROKEN]);
    let summary = &json_lines(&output.out)[0]["summary"];
    assert_eq!(
        (
            output.status,
            &summary["errors"],
            &summary["failures"][0]["file"]
        ),
        (2, &1.into(), &"nowhere.pcap".into())
    );
}

#[test]
fn what_was_read_before_damage_is_reported() {
    let output = run(&["dump", "testdata/spec/file-damaged-length.pcap"]);
    assert_eq!((output.status, output.out.lines().count()), (2, 3));
}

#[test]
fn an_unknown_rule_gets_a_suggestion() {
    for args in [
        &["explain", "mising-ack"][..],
        &["audit", "--ignore", "mising-ack", HEALTHY],
    ] {
        let output = run(args);
        assert!(
            output.status == 2 && output.err.contains("did you mean `missing-ack`?"),
            "{}",
            output.err
        );
    }
}

#[test]
fn the_two_sides_of_a_tap_are_one_capture_only_when_merged() {
    let scratch = Scratch::new();
    let [first, second] = ["192.0.2.5", "192.0.2.6"].map(|sender| {
        out(&[
            "dump",
            "-Y",
            &format!("ip.src == {sender}"),
            "-w",
            &scratch.path(sender),
            BROKEN,
        ]);
        scratch.path(sender)
    });
    let rules = |args: &[&str]| {
        let report =
            json_lines(&out(&[&["audit", "--json", &first, &second], args].concat())).remove(0);
        report["findings"]
            .as_array()
            .unwrap()
            .iter()
            .map(|finding| finding["rule"].clone())
            .collect::<Vec<_>>()
    };
    // The sender's endless resends show by themselves that it gets no ack.
    assert_eq!(rules(&[]), ["missing-ack", "one-way-capture"]);
    assert_eq!(rules(&["--merge"]), ["missing-ack"]);
}

/// The elements of a well-formed XML document.
fn elements(xml: &str) -> Vec<String> {
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut names = Vec::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Start(element) | Event::Empty(element) => {
                names.push(element.name().as_ref().to_owned())
            }
            Event::Eof => return names,
            _ => {}
        }
    }
}

#[test]
fn junit_has_a_case_for_each_rule_and_fails_those_that_fail_the_audit() {
    let count = |args: &[&str], name| {
        elements(&run(&[&["audit", "--format", "junit"], args].concat()).out)
            .iter()
            .filter(|element| *element == name)
            .count()
    };
    // Two rules are on only with a settings file, and one case is `readable`.
    assert_eq!(
        count(&[HEALTHY, "--verify-checksums"], "testcase"),
        out(&["explain", "--json"]).lines().count() - 2 + 1
    );
    assert_eq!(
        [
            &[HEALTHY][..],
            &[LOSSY],
            &[LOSSY, "--fail-on", "warning"],
            &[BROKEN]
        ]
        .map(|args| count(args, "failure")),
        [0, 0, 1, 1]
    );
    assert_eq!(
        [&[HEALTHY, "nowhere.pcap"][..], &["nowhere.pcap"]].map(|args| count(args, "error")),
        [1, 1]
    );
    let scratch = Scratch::new();
    let one_way = "one-way.pcap";
    out(&[
        "dump",
        "-Y",
        "ip.src == 192.0.2.5",
        "-w",
        &scratch.path(one_way),
        HEALTHY,
    ]);
    assert!(count(&[&scratch.path(one_way)], "skipped") > 0 && count(&[HEALTHY], "skipped") == 0);
}

#[test]
fn junit_suits_gitlab_and_the_schema_of_jenkins() {
    let report = out(&["audit", "--format", "junit", LOSSY]);
    let line = |start| report.lines().find(|line| line.trim().starts_with(start));
    assert!(!line("<testsuites ").unwrap().contains("skipped"));
    assert!(line("<testsuite ").unwrap().contains("skipped=\"1\""));
    assert!(line("<skipped message=\"warning: ").is_some(), "{report}");
}

#[test]
fn a_reports_format_follows_its_name() {
    let scratch = Scratch::new();
    for (name, start) in [
        ("r.json", "{"),
        ("r.xml", "<?xml"),
        ("r.HTML", "<!"),
        ("r.txt", "Id"),
    ] {
        out(&["audit", "-o", &scratch.path(name), HEALTHY]);
        assert!(
            read(scratch.path(name)).starts_with(start.as_bytes()),
            "{name}"
        );
    }
    assert!(
        run(&["audit", "-o", &scratch.path("r.json.gz"), HEALTHY])
            .err
            .contains("not compressed")
    );
}

/// A service whose name is markup, with 17 hops so that a finding quotes it; in a file with an awkward name.
#[cfg(unix)]
fn awkward(scratch: &Scratch) -> String {
    let mut capture = read("testdata/spec/triggered-awkward-service-names-ipx-sap.pcap");
    let name = capture
        .windows(5)
        .position(|octets| octets == b"<b id")
        .unwrap();
    capture[name + 61] = 17;
    scratch.file("<i>100%,\n::\x1b.pcap", capture)
}

#[cfg(unix)]
#[test]
fn text_from_a_packet_or_a_file_name_stays_text() {
    let scratch = Scratch::new();
    let report = |format| out(&["audit", "--format", format, &awkward(&scratch)]);
    for format in ["text", "json", "junit", "github", "html"] {
        assert!(
            !report(format).contains(|c: char| c.is_control() && c != '\n'),
            "{format}"
        );
    }
    assert!(
        report("junit").contains("&lt;b id=")
            && !elements(&report("junit"))
                .iter()
                .any(|name| name == "b" || name == "i")
    );
    assert!(
        report("html").contains("&#60;b id=")
            && !report("html").contains("<b id")
            && !report("html").contains("<i>100")
    );
    let github = report("github");
    assert_eq!(github.lines().count(), 2);
    assert!(
        github.contains(r"<i>100%25%2C\x0a%3A%3A\x1b.pcap,title=bad-route::")
            && github.contains("ignored%0A"),
        "{github}"
    );
}

#[test]
fn the_html_report_stays_small_and_its_links_lead_somewhere() {
    let scratch = Scratch::new();
    let capture = scratch.simulated(&["--duration", "400000", "--loss", "0.2"]);
    let page = out(&["audit", "--format", "html", &capture]);
    assert!(
        read(&capture).len() > 5_000_000 && page.len() < 500_000,
        "{}",
        page.len()
    );
    assert!(
        page.contains("class=\"to-arrow\"") && !page.contains("src=") && !page.contains("url(")
    );
    for link in page.split("href=\"").skip(1) {
        let target = link
            .split('"')
            .next()
            .unwrap()
            .strip_prefix('#')
            .expect("a link within the page");
        assert!(page.contains(&format!("id=\"{target}\"")), "{target}");
    }
}

#[test]
fn a_finding_says_who_is_at_fault_and_has_its_numbers() {
    let first = |args: &[&str]| {
        let report = json_lines(&out(&[&["audit", "--json"], args].concat())).remove(0);
        report["findings"][0].clone()
    };
    let missing_ack = first(&["--name=york=192.0.2.6", BROKEN]);
    assert_eq!(missing_ack["src"], "192.0.2.5");
    assert_eq!(missing_ack["at_fault"], "192.0.2.6");
    assert_eq!(missing_ack["at_fault_name"], "york");
    assert_eq!(missing_ack["sendings"], 16);
    assert_eq!(missing_ack["duration"].as_f64().unwrap().round(), 15.0);

    let resend = first(&[crate::LOSSY]);
    assert_eq!(resend["sendings"], 2);
    assert!(resend.get("at_fault").is_none());

    let next_hop = first(&[
        "--select=nonzero-next-hop",
        "testdata/field/bird-loop-a.pcap",
    ]);
    assert_eq!(next_hop["at_fault"], next_hop["src"].as_str().unwrap());
}
