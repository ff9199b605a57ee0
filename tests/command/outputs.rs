//! Files that are written: whole or not at all, and never over an input.

use crate::{BROKEN, HEALTHY, Scratch, json_lines, out, read, run};

#[test]
fn no_output_may_overwrite_an_input_under_any_name() {
    let scratch = Scratch::new();
    let input = scratch.file("in.pcap", read(HEALTHY));
    let key = scratch.file("key", "secret");
    let alias = scratch.path("alias");
    std::fs::hard_link(&input, &alias).unwrap();
    for flag in [["dump", "-w"], ["audit", "-o"], ["audit", "--annotate"]] {
        for target in [&input, &alias, &key] {
            let output = run(&[flag[0], flag[1], target, "--key-file", &key, &input]);
            assert!(
                output.status == 2 && output.err.contains("would overwrite an input"),
                "{flag:?} {target}"
            );
        }
    }
    assert_eq!(
        (read(&input), read(&key)),
        (read(HEALTHY), b"secret".into())
    );
}

#[test]
fn a_failed_run_leaves_the_old_file_and_nothing_else() {
    let scratch = Scratch::new();
    let old = scratch.file("old.pcap", "old");
    let two_link_types = [
        "dump",
        "-w",
        &old,
        HEALTHY,
        "testdata/spec/link-ppp-ip.pcap",
    ];
    for args in [
        &two_link_types[..],
        &["dump", "-w", &old, "nowhere"],
        &[
            "audit",
            "-o",
            &old,
            "--annotate",
            &scratch.path("new"),
            "nowhere",
        ],
    ] {
        assert_eq!(
            (run(args).status, read(&old), scratch.names()),
            (2, b"old".into(), vec!["old.pcap".into()]),
            "{args:?}"
        );
    }
}

#[test]
fn matching_frames_are_written_with_all_their_fragments() {
    let scratch = Scratch::new();
    let fields = [
        "dump",
        "-e",
        "frame.time_epoch",
        "-e",
        "rip.update.seq",
        "-e",
        "rip.ip",
    ];
    for capture in [
        "testdata/routers/bird-vxlan.pcap",
        "testdata/spec/link-ppp-multilink-ip.pcap",
    ] {
        for copy in [scratch.path("copy.pcap"), scratch.path("copy.pcapng")] {
            assert_eq!(
                out(&["dump", "-Y", "rip.command == 10", "-w", &copy, capture]),
                ""
            );
            let wanted = out(&[&fields[..], &["-Y", "rip.command == 10", capture]].concat());
            assert_eq!(out(&[&fields[..], &[&copy]].concat()), wanted);
            assert!(
                json_lines(&out(&["audit", "--json", &copy]))[0]["summary"]["frames"].as_u64()
                    > Some(wanted.lines().count() as u64)
            );
        }
    }
}

#[test]
fn an_annotated_copy_has_the_same_frames_and_the_comments() {
    let scratch = Scratch::new();
    let copy = scratch.path("copy.pcapng");
    assert_eq!(run(&["audit", "--annotate", &copy, BROKEN]).status, 1);
    assert_eq!(out(&["dump", "-Vx", &copy]), out(&["dump", "-Vx", BROKEN]));
    let text = String::from_utf8_lossy(&read(&copy)).into_owned();
    assert!(
        text.contains("error[missing-ack]: 192.0.2.6 never")
            && text.contains(
                "RIPv2 Update Response seq=6, 3 routes (1 unreachable) [resend of frame 35]"
            )
    );
}

#[test]
fn with_a_report_file_the_text_still_goes_to_standard_output() {
    let scratch = Scratch::new();
    let output = run(&[
        "audit",
        "--json",
        "-o",
        &scratch.path("report.json"),
        BROKEN,
    ]);
    assert_eq!((output.status, output.out), (1, out(&["audit", BROKEN])));
    assert_eq!(
        read(scratch.path("report.json")),
        out(&["audit", "--json", BROKEN]).into_bytes()
    );
}

#[test]
fn simulate_refuses_what_cannot_be() {
    let scratch = Scratch::new();
    let cases: [(&[&str], &str); 6] = [
        (
            &["--fault", "too-many-entries", "--protocol", "ripng"],
            "use another --protocol",
        ),
        (
            &["--fault", "missing-ack", "--jitter", "9"],
            "--fault needs the default",
        ),
        (
            &["--fault", "flush-mismatch", "--dialect", "demand"],
            "use --dialect triggered",
        ),
        (
            &[
                "--dialect",
                "demand",
                "--protocol",
                "ipx-sap",
                "--routes",
                "2000",
            ],
            "255 fragments",
        ),
        (
            &["--implementation", "bird", "--protocol", "ipx-rip"],
            "BIRD speaks only",
        ),
        (
            &["--implementation", "bird", "--in-flight", "2"],
            "leave out --resend",
        ),
    ];
    for (args, words) in cases {
        let output = run(&[&["simulate", "-w", &scratch.path("out")], args].concat());
        assert!(
            output.status == 2 && output.err.contains(words) && scratch.names().is_empty(),
            "{}",
            output.err
        );
    }
}

#[test]
fn simulate_says_how_an_adverse_run_ended() {
    let scratch = Scratch::new();
    let notes = |args: &[&str]| {
        let output = run(&[
            &[
                "simulate",
                "-w",
                &scratch.path("out"),
                "--implementation",
                "bird",
            ],
            args,
        ]
        .concat());
        assert_eq!(output.status, 0);
        output.err
    };
    assert_eq!(notes(&["--delay", "400"]), "");
    assert_eq!(
        notes(&["--delay", "650"]),
        "trig-rip: note: the routers never settled\n"
    );
    let reordered = |seed: u32| notes(&["--reorder", "0.5", "--seed", &seed.to_string()]);
    assert!(
        (1..20)
            .map(reordered)
            .any(|notes| notes.contains("ends with metric 16 for 10.0."))
    );
}

#[test]
fn simulate_says_when_bird_would_ignore_its_requests() {
    let scratch = Scratch::new();
    let says_so = |args: &[&str]| {
        let output = run(&[&["simulate", "-w", &scratch.path("out")], args].concat());
        output.err.contains("explain empty-request")
    };
    assert!(says_so(&[]));
    assert!(says_so(&["--protocol", "ripng"]));
    assert!(!says_so(&["--implementation", "bird"]));
    assert!(!says_so(&["--dialect", "demand"]));
    assert!(!says_so(&["--protocol", "ipx-rip"]));
}
