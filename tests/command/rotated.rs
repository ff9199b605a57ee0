//! One capture in several files.

use serde_json::json;

use crate::{BROKEN, HEALTHY, Scratch, json_lines, out, read, run};

/// Splits a little-endian pcap into files of 20 frames, as `tcpdump -C` would.
fn rotate(capture: &str, scratch: &Scratch) -> Vec<String> {
    let capture = read(capture);
    let (header, mut rest) = capture.split_at(24);
    let mut records = Vec::new();
    while !rest.is_empty() {
        let len = u32::from_le_bytes(rest[8..12].try_into().unwrap());
        let (record, later) = rest.split_at(16 + len as usize);
        records.push(record);
        rest = later;
    }
    let write = |(index, records): (usize, &[&[u8]])| {
        scratch.file(
            &format!("wan{index}.pcap"),
            [header, &records.concat()].concat(),
        )
    };
    records.chunks(20).enumerate().map(write).collect()
}

fn merged(args: &[&str], files: &[String]) -> String {
    let files: Vec<_> = files.iter().rev().map(String::as_str).collect();
    out(&[args, &["--merge"], &files].concat())
}

#[test]
fn every_report_cites_the_real_file_and_its_own_frame() {
    let scratch = Scratch::new();
    let files = rotate(BROKEN, &scratch);
    let location = format!("{}, frame 15 at 9.847 s", files[1]);
    for format in ["text", "junit", "github"] {
        let report = merged(&["audit", "--format", format], &files);
        assert!(report.contains(&location), "{report}");
        assert!(report.contains("(frames wan1.pcap:15-wan2.pcap:14)"));
        assert!(report.contains("in frame wan1.pcap:16 it poisons"));
    }
    for (args, expected) in [
        (
            &["audit", "--format=html"][..],
            "href=\"#c1-frame35\">frame wan1.pcap:15 at",
        ),
        (&["dump"], "    35  wan1.pcap:15  "),
        (&["dump"], "[resend of frame wan1.pcap:15]"),
        (&["dump", "-V"], "Frame in That File: 15"),
        (&["flow"], "wan1.pcap:15    9.84"),
        (&["routes"], "unconfirmed  wan2.pcap:14"),
        (&["routes", "--changes"], "wan1.pcap:15"),
    ] {
        let text = merged(args, &files);
        assert!(text.contains(expected), "{args:?}: {text}");
    }
}

#[test]
fn json_has_the_source_beside_the_merged_frame() {
    let scratch = Scratch::new();
    let files = rotate(BROKEN, &scratch);
    let source = |frame: &serde_json::Value| {
        let index = frame.as_u64().unwrap() as usize - 1;
        json!({"source_file": files[index / 20], "source_frame": index % 20 + 1})
    };
    let report = json_lines(&merged(&["audit", "--json"], &files)).remove(0);
    let (finding, session) = (&report["findings"][0], &report["sessions"][0]);
    assert_eq!(finding["frame"], 35);
    assert_eq!(
        finding["related_sources"][0],
        source(&finding["related"][0])
    );
    assert_eq!(session["last_source"], source(&session["last_frame"]));
    let mut records = vec![finding.clone()];
    for args in [
        &["dump"][..],
        &["flow", "--all"],
        &["routes"],
        &["routes", "--changes"],
    ] {
        records.extend(json_lines(&merged(&[args, &["--json"]].concat(), &files)));
    }
    for record in records {
        for key in ["source_file", "source_frame"] {
            assert_eq!(record[key], source(&record["frame"])[key]);
        }
    }
    assert!(!out(&["dump", "--json", BROKEN]).contains("source_f"));
}

#[test]
fn merge_is_suggested_only_for_files_that_continue_one_another() {
    let scratch = Scratch::new();
    let files = rotate(BROKEN, &scratch);
    for command in ["audit", "dump", "routes"] {
        let note = run(&[command, &files[2], &files[1]]).err;
        assert!(
            note.contains(&format!("{} seems to continue {}", files[2], files[1])),
            "{note}"
        );
    }
    let copy = scratch.file("wan9.pcap", read(&files[1]));
    for args in [
        [&files[1], copy.as_str()],
        [HEALTHY, "testdata/spec/triggered-clean-rip2.pcap"],
    ] {
        assert!(!run(&["audit", args[0], args[1]]).err.contains("--merge"));
    }
    assert_eq!(run(&["audit", "--merge", &files[1], &files[2]]).err, "");
}

#[test]
fn the_file_that_ends_in_mid_frame_is_named() {
    let scratch = Scratch::new();
    let files = rotate(BROKEN, &scratch);
    let whole = read(&files[1]);
    scratch.file("wan1.pcap", &whole[..whole.len() - 5]);
    let expected = format!(": {} ends in mid-frame\n", files[1]);
    assert!(merged(&["audit"], &files).contains(&expected));
    assert!(
        run(&["dump", "--merge", &files[0], &files[1]])
            .err
            .contains(&expected)
    );
}
