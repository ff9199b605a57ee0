//! `dump`, `flow` and `routes`.

use crate::{BROKEN, HEALTHY, LOSSY, Scratch, command, feed, json_lines, out, run};

const PASSWORDS: &str = "testdata/routers/bird-auth-plain.pcap";

#[test]
fn a_service_name_is_no_formula_in_csv() {
    let original = "testdata/spec/demand-clean-ipx-sap.pcap";
    let first_name = |capture: &str, options: &[&str]| {
        let field = "ipxsap.entry.name";
        let start = ["dump", "-c", "1", "-Y", field, "-e", field];
        out(&[&start[..], &["-E", "occurrence=f", capture], options].concat())
    };
    let name = first_name(original, &[]);
    let name = name.trim_end().as_bytes();
    let mut octets = crate::read(original);
    let at = octets.windows(name.len()).position(|it| it == name);
    octets[at.unwrap()..][..5].copy_from_slice(b"=1+1\0");
    let scratch = crate::Scratch::new();
    let capture = scratch.file("formula.pcap", octets);
    assert_eq!(first_name(&capture, &[]), "=1+1\n");
    assert_eq!(first_name(&capture, &["-E", "separator=,"]), "'=1+1\n");
    assert_eq!(first_name(&capture, &["-E", "quote=d"]), "\"'=1+1\"\n");
}

#[test]
fn the_field_tree_and_the_hex_are_as_recorded() {
    insta::assert_snapshot!(out(&[
        "dump",
        "-Vx",
        "-Y",
        "frame.number in {4, 5}",
        "testdata/spec/link-frame-relay-ietf-ipx.pcap"
    ]));
}

#[test]
fn a_filter_hides_messages_from_the_output_and_not_from_the_tracker() {
    let args = [
        "dump",
        "-r",
        HEALTHY,
        "-n",
        "-T",
        "fields",
        "-Y",
        "rip.command == 11",
        "-c",
        "2",
        "-e",
        "frame.number",
        "-e",
        "analysis.acks",
    ];
    assert_eq!(out(&args), "18\t17\n22\t21\n");
}

#[test]
fn fields_are_printed_as_tshark_prints_them() {
    let fields = |options: &[&str]| {
        let start = [
            "dump",
            "-Y",
            "frame.number == 4",
            "-e",
            "rip.ip",
            "-e",
            "ipx.src",
            "-e",
            "rip.update.flush",
        ];
        out(&[
            &start,
            options,
            &["testdata/spec/triggered-clean-rip2.pcap"],
        ]
        .concat())
    };
    assert_eq!(fields(&[]), "200.146.1.0,200.146.2.0,200.146.3.0\t\t0\n");
    let csv = [
        "-E",
        "header=y",
        "-E",
        "separator=,",
        "-E",
        "occurrence=l",
        "-E",
        "quote=d",
    ];
    assert_eq!(
        fields(&csv),
        "rip.ip,ipx.src,rip.update.flush\n\"200.146.3.0\",,\"0\"\n"
    );
    assert_eq!(
        fields(&["--json", "-E", "occurrence=f"]),
        "{\"rip.ip\":[\"200.146.1.0\"],\"rip.update.flush\":[false]}\n"
    );
}

#[test]
fn each_time_format_is_right() {
    let time = |format| {
        let listing = out(&[
            "dump",
            "-t",
            format,
            "-Y",
            "frame.number in {2, 4}",
            "testdata/spec/triggered-clean-rip2.pcap",
        ]);
        listing
            .lines()
            .last()
            .unwrap()
            .split_whitespace()
            .nth(1)
            .unwrap()
            .to_owned()
    };
    let expected = [
        "0.060000",
        "22:13:20.080000",
        "2023-11-15T22:13:20.080000Z",
        "0.020000",
        "0.040000",
        "1700086400.080000",
    ];
    assert_eq!(["r", "a", "ad", "d", "dd", "e"].map(time), expected);
}

#[test]
fn a_long_listing_comes_out_whole_and_in_order() {
    let scratch = Scratch::new();
    let capture = scratch.simulated(&["--routes", "100000", "--in-flight", "8"]);
    let frames: Vec<u64> = out(&["dump", "-e", "frame.number", &capture])
        .lines()
        .map(|line| line.parse().unwrap())
        .collect();
    assert!(frames.len() > 15_000 && frames.iter().copied().eq(1..=frames.len() as u64));
}

#[test]
fn the_tree_names_each_service_once() {
    let tree = out(&["dump", "-V", "testdata/spec/demand-clean-ipx-sap.pcap"]);
    let entries = tree.matches("\n    Entry ").count();
    assert!(entries > 0);
    assert_eq!(tree.matches("Server Name: ").count(), entries);
}

#[test]
fn no_output_shows_a_password_unless_asked() {
    let forms: [&[&str]; 9] = [
        &["dump", "-V", "-x"],
        &["dump", "--json", "-x"],
        &["dump", "-e", "rip.auth.passwd"],
        &["audit", "--format", "html", "--key", "lab-key-731"],
        &["audit", "--json", "--key", "lab-key-000"],
        &["flow"],
        &["mib"],
        &["mib", "--json", "--show-secrets"],
        &["audit", "--key", "999:lab-key-731"],
    ];
    let shows = |args: &[&str]| {
        let output = run(&[args, &[PASSWORDS]].concat());
        ["lab-key", "6c 61 62", "6c61622d"]
            .iter()
            .any(|sign| output.out.contains(sign) || output.err.contains(sign))
    };
    for args in forms {
        assert!(!shows(args), "{args:?}");
    }
    assert!(
        forms[..3]
            .iter()
            .all(|args| shows(&[args, &["--show-secrets"][..]].concat()))
    );
}

#[test]
fn a_key_may_come_from_a_flag_a_file_or_the_environment() {
    let scratch = Scratch::new();
    let status = |args: &[&str], variable| {
        let mut audit = command(&[&["audit", PASSWORDS], args].concat());
        audit.env("TRIG_RIP_KEY", variable);
        feed(audit, &[]).status
    };
    let file = scratch.file("keys", "\u{feff}lab-key-731\r\n");
    assert_eq!(
        [
            status(&[], "lab-key-731\r\n"),
            status(&["--key-file", &file], "wrong"),
            status(&[], "wrong")
        ],
        [0, 0, 1]
    );
    assert_eq!(status(&["--key-file", &scratch.path("none")], ""), 2);
}

#[test]
fn past_a_limit_dump_goes_on_without_analysis_and_audit_refuses() {
    let listing = run(&["dump", "--json", "--max-routes", "30", HEALTHY]);
    let messages = json_lines(&listing.out);
    assert_eq!(
        (listing.status, messages.len()),
        (0, json_lines(&out(&["dump", "--json", HEALTHY])).len())
    );
    assert!(messages[0]["analysis"].is_object() && messages.last().unwrap()["analysis"].is_null());
    assert!(
        listing.err.contains("without analysis from frame 17 on")
            && listing.err.contains("--max-routes")
    );
    let audit = run(&[
        "audit",
        "--max-sessions",
        "2",
        "testdata/routers/bird-hub-sll2.pcap",
    ]);
    assert!(
        audit.status == 2
            && audit
                .err
                .contains("limit of 2; raise it with --max-sessions"),
        "{}",
        audit.err
    );
}

#[test]
fn flow_marks_findings_and_folds_what_repeats() {
    insta::assert_snapshot!(out(&["flow", BROKEN]));
    let arrows = |args: &[&str]| {
        json_lines(&out(args))
            .iter()
            .map(|row| row["messages"].as_u64().unwrap_or(1))
            .sum::<u64>()
    };
    assert_eq!(
        arrows(&["flow", "--json", LOSSY]),
        out(&["flow", "--json", "--all", LOSSY]).lines().count() as u64
    );
}

#[test]
fn routes_can_be_had_as_of_a_frame() {
    let routes = |frame| {
        let routes = json_lines(&out(&[
            "routes",
            "--json",
            "--at",
            frame,
            "testdata/spec/triggered-clean-ipx-rip.pcap",
        ]));
        routes
            .iter()
            .take(2)
            .map(|route| format!("{} {}", route["metric"], route["state"].as_str().unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        ["4", "5"].map(routes),
        [["2 unconfirmed"; 2], ["2 permanent"; 2]]
    );
}

#[test]
fn sessions_have_their_counts_and_times() {
    let session = json_lines(&out(&[
        "sessions",
        "--json",
        "testdata/spec/demand-resent-then-acked-rip1.pcap",
    ]))
    .remove(0);
    let numbers = [
        "requests",
        "responses",
        "acks",
        "resends",
        "resend_interval",
    ]
    .map(|key| session[key].as_f64().unwrap());
    assert_eq!(numbers, [2.0, 5.0, 4.0, 1.0, 5.0]);
    assert_eq!(
        (&session["ack_time"]["median"], &session["state"]),
        (&0.02.into(), &"settled".into())
    );
}

#[test]
fn nflog_and_tzsp_have_the_fields_that_tshark_gives_them() {
    let first = |capture: &str, filter: &str, fields: &[&str]| {
        let mut args = vec!["dump", capture, "-c", "1", "-Y", filter];
        args.extend(fields.iter().flat_map(|field| ["-e", field]));
        out(&args)
    };
    let nflog = "testdata/routers/bird-nflog.pcap";
    let fields = [
        "nflog.family",
        "nflog.res_id",
        "nflog.hook",
        "nflog.ifindex_indev",
        "nflog.ifindex_outdev",
        "nflog.prefix",
    ];
    assert_eq!(first(nflog, "nflog", &fields), "10\t5\t3\t\t2\trip out\n");
    assert_eq!(
        first(nflog, "ip.src == 192.0.2.2", &fields),
        "2\t5\t1\t2\t\trip in\n"
    );
    assert_eq!(first(nflog, "sll || tzsp", &fields), "");
    assert_eq!(
        first(
            "testdata/field/tzsp.pcap",
            "tzsp && !nflog",
            &["tzsp.encap", "frame.link"]
        ),
        "1\tinterface 0, TZSP from 198.51.100.1\n"
    );
}
