//! Every rule against a guilty story and an innocent one that is as like it as can be.

use std::fmt::Write;

use super::{Policy, Severity, all_rules, rule_named};
use crate::circuit::tests::stories::Carrier;
use crate::replay::Settings;
use crate::testing::{
    KEY, START, address, assert_current, audit, audit_with, capture, capture_of, listed,
};
use crate::wire::{Key, Keyring};
use crate::words::nearest_name;

/// Rule, the frame that it must name, a guilty story and an innocent one. See `crate::testing`.
const CASES: &[(&str, u64, &str, &str)] = &[
    (
        "peer-lost",
        7,
        "A update 1 9=1; B ack 1; B update 1 1=1; A ack 1; C update 1 9=1 1=2; D ack 1; C update 2 1=16; D ack 2",
        "A update 1 9=1; B ack 1; B update 1 1=1; A ack 1; C update 1 9=1 1=2; D ack 1; B update 2 1=16; A ack 2; C update 2 1=16; D ack 2",
    ),
    (
        "duplicate-origin",
        3,
        "B update 1 1=1 2=1; A ack 1; D>A update 1 1=1 3=1; A>D ack 1",
        "B update 1 1=1 2=1; A ack 1; D>A update 1 1=2 2=2 3=1; A>D ack 1",
    ),
    (
        "route-flap",
        2,
        "A plain 1=1; A plain 1=16; A plain 1=1; A plain 1=16; A plain 1=1; A plain 1=16; A plain 1=1; A plain 1=16; A plain 1=1",
        "A plain 1=1; A plain 1=16; A plain 1=1; A plain 1=16; A plain 1=1; A plain 1=16; A plain 1=1; A plain 1=16; wait 1000; A plain 1=1",
    ),
    (
        "metric-limit",
        1,
        "A>* plain 1=15",
        "A>* plain 1=15; wait 3; A>* plain 1=16",
    ),
    (
        "peer-mismatch",
        2,
        "A>* plain 1=1 password:one; B>* plain 2=1 password:two; wait 30; A>* plain 1=1 password:one; B>* plain 2=1 password:two",
        "A>* plain 1=1 password:one; wait 30; A>* plain 1=1 password:one; wait 900; B>* plain 2=1 password:two; wait 30; B>* plain 2=1 password:two",
    ),
    (
        "router-silent",
        2,
        "A>* plain 1=1; wait 30; A>* plain 1=1; wait 65; end; wait 65; end; wait 65; end",
        "A>* plain 1=1; wait 30; A>* plain 1=1; wait 195; end",
    ),
    (
        "peer-shutdown",
        3,
        "A>* plain 1=1; wait 30; A>* plain 1=1; A>* plain 1=16; wait 60; end",
        "A>* plain 1=1 2=1; wait 30; A>* plain 1=1 2=1; A>* plain 1=16; wait 60; end",
    ),
    (
        "unanswered-query",
        1,
        "A>* query; wait 1; A>* query; wait 1; A>* query; wait 1; A>* query; wait 1; A>* query",
        "A>* query; wait 1; A>* query; wait 1; A>* query; wait 1; A>* query; wait 1; A>* query; B plain 1=1",
    ),
    (
        "missing-ack",
        1,
        "A update 1 1=2; wait 5; end",
        "A update 1 1=2; B ack 1; wait 5; end",
    ),
    (
        "stale-retransmission",
        4,
        "A update 1 1=2 2=2; A update 2 1=5; B ack 2; wait 5; A update 1 1=2 2=2; B ack 1",
        "A update 1 1=2 2=2; A update 2 1=5; B ack 2; A update 1 2=2; B ack 1",
    ),
    (
        "retransmission",
        2,
        "A update 1 1=2; wait 5; A update 2 1=2; B ack 2",
        "A flush 1; wait 5; B request; A flush 2; B ack-flush 2",
    ),
    (
        "spurious-retransmission",
        3,
        "A fragment 1 1/1 1=2; B got 1 1; wait 5; A fragment 1 1/1 1=2",
        "A fragment 1 1/1 1=2; B got 1 1; B ask; A fragment 1 1/1 1=2; B got 1 1",
    ),
    (
        "pending-at-end",
        1,
        "A update 1 1=2; wait 4.9; end",
        "A update 1 1=2; B ack 1",
    ),
    (
        "unanswered-request",
        1,
        "A request; wait 5; A request",
        "A request; wait 5; A request; B flush 1; A ack-flush 1",
    ),
    (
        "unexpected-ack",
        3,
        "A update 1000 1=2; B ack 1000; B ack 1009",
        "B ack 1009; A update 1000 1=2; B ack 1000",
    ),
    (
        "endless-retransmission",
        1,
        "A update 1 1=2; wait 190; A update 2 1=2",
        "A update 1 1=2; wait 175; A update 2 1=2; wait 60; end",
    ),
    (
        "flush-mismatch",
        2,
        "A flush 1; B ack 1",
        "A flush 1; B ack-flush 1",
    ),
    (
        "missing-flush",
        1,
        "B request; A update 1 1=2; B ack 1; wait 5; end",
        "B request; A update 1 1=2; B ack 1; A flush 2; B ack-flush 2; wait 5; end",
    ),
    (
        "early-update",
        3,
        "B request; A flush 1; A update 2 1=2; B ack-flush 1; B ack 2",
        "A flush 1; A update 2 1=2; B ack-flush 1; B ack 2",
    ),
    (
        "flush-with-routes",
        3,
        "A update 900 1=2; B ack 900; A flush 0 1=2; B ack-flush 0",
        "A update 900 1=2; B ack 900; A flush 901 1=2; B ack-flush 901",
    ),
    (
        "sequence-wrap",
        3,
        "A update 65535 1=2; B ack 65535; A update 0 2=2; B ack 0",
        "A update 65000 1=2; B ack 65000; A flush 0; B ack-flush 0",
    ),
    (
        "sequence-reuse",
        3,
        "A update 1 1=2; B ack 1; A update 1 2=2; B ack 1",
        "A update 1 1=2; B ack 1; wait 200; A update 1 2=2; B ack 1",
    ),
    (
        "sequence-gap",
        3,
        "A update 1 1=2; B ack 1; A update 3 2=2; B ack 3",
        "A update 65535 1=2; B ack 65535; A update 1 2=2; B ack 1",
    ),
    (
        "sequence-regression",
        5,
        "A flush 7; B ack-flush 7; A update 8 1=2; B ack 8; A update 3 2=2; B ack 3",
        "A flush 1; B ack-flush 1; A update 8 1=2; B ack 8; A update 3 2=2; B ack 3",
    ),
    (
        "peer-restart",
        3,
        "A update 900 1=2; B ack 900; A flush 0; B ack-flush 0",
        "A update 65500 1=2; B ack 65500; A flush 0; B ack-flush 0",
    ),
    (
        "bad-fragment",
        3,
        "A fragment 1 1/2 1=2; B got 1 1; A fragment 1 2/3 2=2",
        "A fragment 1 1/2 1=2; B got 1 1; A fragment 2 2/3 2=2",
    ),
    (
        "reassembly-timeout",
        2,
        "B ask; A fragment 1 1/2 1=2; B got 1 1; wait 21; A fragment 2 1/1 2=2; B got 2 1",
        "B ask; A fragment 1 1/2 1=2; B got 1 1; wait 19; A fragment 1 2/2 2=2; B got 1 2",
    ),
    (
        "incomplete-update",
        2,
        "B ask; A fragment 1 1/2 1=2; B got 1 1; wait 20; end",
        "A fragment 1 2/2 1=2; B got 1 2; wait 20; end",
    ),
    (
        "dialect-mismatch",
        1,
        "A>* flush 1; B>* plain 1=2; wait 5; end",
        "A>* flush 1; B>* plain 1=2; B>* ack-flush 1; wait 5; end",
    ),
    (
        "auth-mismatch",
        1,
        "A flush 1 md5:1; B flush 1; wait 5; end",
        "A flush 1 md5:1; B flush 1 md5:1; wait 5; end",
    ),
    (
        "auth-failed",
        1,
        "A plain 1=2 password:guess",
        "A plain 1=2 password:sixteen-octets!!; A plain 1=2 md5:1",
    ),
    (
        "auth-replay",
        2,
        "A plain 1=2 md5:9; A plain 1=2 md5:8",
        "A plain 1=2 md5:9; A plain 1=2 md5:9; A query md5:0; A plain 1=2 md5:1",
    ),
    ("auth-unchecked", 0, "A plain 1=2", "A plain 1=2 md5:1"),
    (
        "auth-omitted",
        2,
        "A flush 1 md5:1; A request; A flush 2 md5:2",
        "A flush 1 md5:1; A request; A flush 2",
    ),
    (
        "cleartext-password",
        1,
        "A plain 1=2 password:sixteen-octets!!",
        "A plain 1=2 md5:1",
    ),
    (
        "malformed-packet",
        1,
        "A raw 0a0200000100",
        "A update 1 1=2 snap:48",
    ),
    (
        "bad-update-header",
        1,
        "A raw 0a02000001020001",
        "A raw 0a02000001010001",
    ),
    (
        "too-many-entries",
        1,
        "A update 1 1-26=2",
        "A update 1 1-25=2; A plain 1-25=2",
    ),
    (
        "bad-route",
        1,
        "A update 1 1=2 2=17",
        "A update 1 1=1 2=16; A query 1=0",
    ),
    (
        "nonzero-next-hop",
        1,
        "A update 1 1=2 via:192.0.2.9",
        "A plain 1=2 via:192.0.2.9",
    ),
    (
        "nonzero-reserved",
        1,
        "A raw 0902000001000001",
        "A raw 0902000001000000; A raw 02020007",
    ),
    ("unknown-command", 1, "A raw 0c020000", "A raw 04010000"),
    (
        "bad-source-port",
        1,
        "A plain 1=2 port:40000",
        "A query port:40000",
    ),
    ("bad-checksum", 1, "A plain 1=2 bad-sum", "A plain 1=2"),
    (
        "split-horizon",
        3,
        "A update 1 1=2; B ack 1; B update 1 1=3",
        "B update 1 1=5; A ack 1; A update 1 1=2; B ack 1; wait 60; B update 2 1=3",
    ),
    (
        "count-to-infinity",
        3,
        "A update 1 1=2; B update 1 1=3; A update 2 1=4; B update 2 1=5; A update 3 1=6; B update 3 1=7",
        "A update 1 1=2; B update 1 1=3; A update 2 1=4; A update 3 1=5; A update 4 1=6; B update 2 1=7",
    ),
    (
        "route-expired",
        3,
        "A update 1 1=2; B ack 1; A flush 2; B ack-flush 2; wait 180; end",
        "A update 1 1=2; B ack 1; A flush 2; B ack-flush 2; wait 179; A update 3 1=2; B ack 3; wait 9; end",
    ),
    ("no-rip-traffic", 0, "end", "A query"),
    (
        "one-way-capture",
        1,
        "A update 1 1=2; A ack 7; wait 9; end",
        "A update 1 1=2; A ack 7; B ack 1",
    ),
    (
        "truncated-frame",
        1,
        "A update 1 1-3=2 snap:80",
        "A update 1 snap:50",
    ),
    (
        "missing-fragment",
        1,
        "A update 1 1-2=2 more-fragments",
        "A update 1 1-2=2",
    ),
    (
        "duplicate-frame",
        2,
        "A update 1 1=2; copy",
        "A update 1 1=2; wait 0.005; copy",
    ),
    (
        "off-link-source",
        1,
        "2001:db8::1>ff02::9 raw 02010000",
        "fe80::1>ff02::9 raw 02010000; 2001:db8::1>2001:db8::9 raw 02010000 to-port:4000",
    ),
    (
        "time-steps-back",
        2,
        "A query; wait -60; A query; A query",
        "A query; wait -1.9; A query; A query",
    ),
    (
        "damaged-frame",
        1,
        "A update 1 1=2 bad-crc",
        "A update 1 1=2",
    ),
    (
        "stuck-sender",
        3,
        "A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1",
        "A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A flush 1; B ack-flush 1; wait 1; A update 2 1=2; B ack 2",
    ),
    (
        "capture-loss",
        5,
        "A update 1 1=2; B ack 1; A update 3 2=2; B ack 3; B ack 2",
        "A update 1 1=2; B ack 1; A update 3 2=2; B ack 3",
    ),
];

/// Rules whose captures no story can tell.
fn file_cases() -> [(&'static str, u64, Vec<u8>, Vec<u8>); 4] {
    let whole = capture("A query; A query");
    let pvc_comes_back = "A update 1 1=1; B ack 1; B ansi 2 2 -100; B ansi 3 3 +100";
    let frame = |link_type| capture_of(link_type, [(START, &[0; 60][..])]);
    [
        (
            "truncated-file",
            0,
            whole[..whole.len() - 9].to_vec(),
            whole,
        ),
        (
            "circuit-down",
            11,
            Carrier::Ppp.capture("connect; hang-up; wait 9; A lcp req x4/3"),
            Carrier::Ppp.capture("connect; hang-up; wait 9; A lcp req x4/3; connect"),
        ),
        (
            "missing-reprime",
            4,
            Carrier::FrameRelay.capture(&format!("{pvc_comes_back}; wait 9; B ansi 4 4")),
            Carrier::FrameRelay.capture(&format!(
                "{pvc_comes_back}; A request; A flush 2; wait 9; B ansi 4 4"
            )),
        ),
        ("unsupported-link", 1, frame(127), frame(1)),
    ]
}

#[test]
fn every_rule_convicts_the_guilty_and_acquits_the_innocent() {
    let settings = Settings {
        keys: Keyring(vec![Key::new(None, KEY)]),
        verify_checksums: true,
        ..Settings::default()
    };
    let stories = CASES
        .iter()
        .map(|&(rule, frame, guilty, innocent)| (rule, frame, capture(guilty), capture(innocent)));
    let cases: Vec<_> = stories.chain(file_cases()).collect();
    // These take two captures or a settings file, and are tested with them.
    let elsewhere = [
        "partial-overlap",
        "lost-updates",
        "expected-route",
        "unused-accept",
    ];
    for rule in all_rules().filter(|rule| !elsewhere.contains(&rule.name)) {
        let (_, frame, guilty, innocent) = cases
            .iter()
            .find(|case| case.0 == rule.name)
            .unwrap_or_else(|| panic!("{} has no case", rule.name));
        let frames = |capture| {
            let findings = audit_with(capture, &settings, &Policy::default())
                .0
                .findings;
            findings
                .iter()
                .filter(|finding| finding.rule == rule)
                .map(|finding| finding.frame().unwrap_or(0))
                .collect::<Vec<_>>()
        };
        assert_eq!(
            (frames(guilty), frames(innocent)),
            (vec![*frame], vec![]),
            "{}",
            rule.name
        );
    }
}

#[test]
fn every_finding_is_worded_as_recorded() {
    let settings = Settings {
        keys: Keyring(vec![Key::new(None, KEY)]),
        verify_checksums: true,
        ..Settings::default()
    };
    let mut text = String::new();
    for &(name, _, guilty, _) in CASES {
        let policy = Policy {
            select: vec![rule_named(name).unwrap()],
            ..Policy::default()
        };
        for finding in audit_with(&capture(guilty), &settings, &policy).0.findings {
            writeln!(text, "{finding}").unwrap();
            finding
                .details
                .iter()
                .for_each(|detail| writeln!(text, "  {detail}").unwrap());
        }
    }
    insta::assert_snapshot!(text);
}

#[test]
fn the_reference_follows_the_dialect() {
    let reference = |story| audit(&capture(story)).0.findings[0].reference();
    assert_eq!(
        reference("A update 1 1=2; wait 9; end"),
        Some("RFC 2091 section 6.3")
    );
    assert_eq!(
        reference("A fragment 1 1/1 1=2; wait 9; end"),
        Some("RFC 1582 section 7.2")
    );
}

#[test]
fn findings_past_the_cap_are_counted() {
    let story: String = (1..=9)
        .map(|number| format!("A flush {number}; B ack {number};"))
        .collect();
    let (audit, _) = audit_with(
        &capture(&story),
        &Settings::default(),
        &Policy {
            max_findings: 2,
            ..Policy::default()
        },
    );
    assert_eq!(
        (listed(&audit).as_str(), audit.tally.errors),
        ("flush-mismatch@2 flush-mismatch@4", 9)
    );
    assert_eq!(
        audit.omitted,
        [(rule_named("flush-mismatch").unwrap(), Severity::Error, 7)]
    );
}

#[test]
fn an_explained_silence_is_not_counted_past_the_cap_either() {
    let story = "A update 1 1=2; A update 2 2=2; A update 3 3=2; A ack 7; wait 9; end";
    let (audit, _) = audit_with(
        &capture(story),
        &Settings::default(),
        &Policy {
            max_findings: 1,
            ..Policy::default()
        },
    );
    assert_eq!(
        (listed(&audit).as_str(), audit.tally.errors),
        ("one-way-capture@1", 0)
    );
}

#[test]
fn a_rule_that_is_reported_once_has_a_count() {
    let (audit, _) = audit(&capture(
        "A plain password:a; B plain password:a; A plain password:a",
    ));
    assert_eq!(
        audit
            .findings
            .iter()
            .map(|finding| (finding.frame(), finding.count))
            .collect::<Vec<_>>(),
        [(Some(1), Some(2)), (Some(2), Some(1))]
    );
}

#[test]
fn peer_keeps_one_routers_sessions_and_fails_if_it_has_none() {
    let capture = capture("A>* flush 1; B>* ack 1; C flush 1; D ack 1");
    let of = |peer| {
        listed(
            &audit_with(
                &capture,
                &Settings::default(),
                &Policy {
                    peers: vec![address(peer)],
                    ..Policy::default()
                },
            )
            .0,
        )
    };
    assert_eq!(
        [of("A"), of("D"), of("10.9.9.9")],
        ["flush-mismatch@2", "flush-mismatch@4", "no-rip-traffic"]
    );
}

#[test]
fn a_mistyped_rule_gets_a_suggestion() {
    let nearest = |typed| nearest_name(typed, all_rules().map(|rule| rule.name));
    assert_eq!(
        ["missing_ack", "stale", "flush-missmatch"].map(nearest),
        ["missing-ack", "stale-retransmission", "flush-mismatch"].map(Some)
    );
    assert_eq!(nearest("zebra"), None);
}

#[test]
fn the_page_of_rules_is_current() {
    let mut page = String::from(
        "# Rules\n\n<!-- Generated from src/audit/rules by `TRIG_RIP_BLESS=1 cargo test`. -->\n\n\
         `trig-rip explain RULE` prints the same text. [The tracker](tracker.md) is behind all of them, and\n\
         [RFC coverage](coverage.md) maps each requirement to its rule.\n\n\
         - An **error** is an update or request that never got through, or a provable breach of the protocol.\n\
         - A **warning** is trouble that the protocol recovered from, or a capture too poor to judge by.\n\
         - A **note** is legal, and worth knowing.\n\n| Rule | Severity | Summary |\n| --- | --- | --- |\n",
    );
    all_rules().for_each(|rule| {
        writeln!(
            page,
            "| [`{0}`](#{0}) | {1} | {2} |",
            rule.name, rule.severity, rule.summary
        )
        .unwrap()
    });
    let mut group = "";
    let wrap = |text: &str| {
        textwrap::fill(
            text,
            textwrap::Options::new(116).word_splitter(textwrap::WordSplitter::NoHyphenation),
        )
    };
    for rule in all_rules() {
        if rule.group() != group {
            group = rule.group();
            write!(page, "\n## {group}\n").unwrap();
        }
        write!(
            page,
            "\n### {}\n\n{}\n\nLikely causes:\n\n",
            rule.name,
            wrap(rule.meaning)
        )
        .unwrap();
        rule.causes
            .iter()
            .for_each(|cause| writeln!(page, "- {cause}").unwrap());
        write!(
            page,
            "\n{}\n",
            wrap(&format!("What to try: {}", rule.advice))
        )
        .unwrap();
        if !rule.references.is_empty() {
            write!(page, "\nSee {}.\n", rule.references.join(", ")).unwrap();
        }
    }
    assert_current("docs/rules.md", &page);
}
