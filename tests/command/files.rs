//! Files that were labelled, joined or split in ways that need a word or some care.

use super::*;

const READING_COMMANDS: [&str; 6] = ["audit", "dump", "flow", "mib", "routes", "sessions"];

/// All that a run prints.
fn said(args: &[&str]) -> String {
    let output = run(args);
    output.out + &output.err
}

#[test]
fn every_command_names_the_remedy_for_a_wrong_link_type() {
    let wrong = "testdata/field/hdlc-labelled-ethernet.pcap";
    let remedy = "the file says Ethernet (link type 1), but its frames fit Cisco HDLC (link type 104); \
        correct it with `editcap -T chdlc IN OUT`";
    for command in READING_COMMANDS {
        assert!(said(&[command, wrong]).contains(remedy), "{command}");
    }
    assert!(
        feed(command(&["audit", "-"]), &read(wrong))
            .out
            .contains(remedy)
    );
    let both = run(&["audit", "--both-ends", HEALTHY, wrong]);
    let refusal = format!("trig-rip: {wrong} has no RIP or SAP: {remedy}\n");
    assert_eq!((both.status, both.err), (2, refusal));
}

/// A little-endian pcap's header, and its records.
fn header_and_records(file: &[u8]) -> (&[u8], Vec<&[u8]>) {
    let (header, mut rest) = file.split_at(24);
    let mut records = Vec::new();
    while !rest.is_empty() {
        let len = u32::from_le_bytes(rest[8..12].try_into().unwrap());
        records.push(rest.split_off(..16 + len as usize).unwrap());
    }
    (header, records)
}

fn gzip(plain: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    encoder.write_all(plain).unwrap();
    encoder.finish().unwrap()
}

#[cfg(unix)]
#[test]
fn more_files_are_merged_than_may_be_open() {
    const FILES: usize = 300;
    let scratch = Scratch::new();
    let whole = scratch.simulated(&["--routes", "100000", "--duration", "0"]);
    let content = read(&whole);
    let (header, records) = header_and_records(&content);
    let times = ["dump", "-e", "frame.time_epoch"];
    let rotated = Vec::from_iter(records.chunks(records.len() / FILES).map(<[_]>::concat));
    let overlapping = Vec::from_iter((0..FILES).map(|file| {
        let own = records[file..].iter().step_by(FILES);
        Vec::from_iter(own.copied()).concat()
    }));
    for parts in [rotated, overlapping] {
        let mut limited = Command::new("sh");
        limited.args(["-c", r#"ulimit -n 200 && exec "$@""#, "sh"]);
        limited.arg(env!("CARGO_BIN_EXE_trig-rip")).args(times);
        limited.args(["--merge", "-"]);
        for (number, part) in parts.iter().enumerate().skip(1).rev() {
            let plain = [header, part].concat();
            let file = if number % 2 == 0 { gzip(&plain) } else { plain };
            limited.arg(scratch.file(&number.to_string(), file));
        }
        limited.stdin(Stdio::piped()).stdout(Stdio::piped());
        let merged = feed(limited, &[header, &parts[0]].concat());
        assert_eq!(merged.status, 0);
        assert!(merged.out == out(&[&times[..], &[&whole]].concat()));
    }
}

#[test]
fn every_command_says_that_files_were_joined_in_the_wrong_order() {
    let scratch = Scratch::new();
    let content = read(scratch.simulated(&[]));
    let (header, records) = header_and_records(&content);
    let (earlier, later) = records.split_at(records.len() - 8);
    let joined = scratch.file("joined", [&[header], later, earlier].concat().concat());
    for command in READING_COMMANDS {
        let text = said(&[command, &joined]);
        for words in [
            "time steps back by ",
            " s at frame 9",
            "wrong order",
            "reordercap",
        ] {
            assert!(text.contains(words), "{command}: {text}");
        }
    }
    let [earlier, later] = [("earlier", earlier), ("later", later)]
        .map(|(name, records)| scratch.file(name, [&[header], records].concat().concat()));
    assert!(!said(&["audit", "--merge", &later, &earlier]).contains("steps back"));
}

#[test]
fn links_that_share_their_addresses_are_named() {
    let file = "testdata/field/same-link-local-on-two-links.pcapng";
    let names = out(&["dump", "-e", "frame.interface_name", file]);
    for command in ["audit", "sessions"] {
        let table = out(&[command, file]);
        assert!(table.contains(" Link "), "{table}");
        assert!(names.lines().all(|name| table.contains(name)), "{table}");
    }
    // The last ack is cut off.
    let scratch = Scratch::new();
    let whole = read(file);
    let cut = scratch.file("cut.pcapng", &whole[..whole.len() - 8]);
    let report = out(&["audit", &cut]);
    let on = format!(" s, on {}\n", names.lines().last().unwrap());
    assert!(report.contains(&on), "{report}");
    assert!(!out(&["audit", BROKEN]).contains(", on "));
}

#[test]
fn reach_says_when_it_has_seen_only_changes() {
    let scratch = Scratch::new();
    let late = scratch.path("late.pcap");
    out(&["dump", "-Y", "frame.number > 30", "-w", &late, LOSSY]);
    assert!(out(&["reach", &late]).contains("lacks some routers' whole tables"));
    assert!(!out(&["reach", HEALTHY]).contains("whole tables"));
}
