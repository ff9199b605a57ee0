//! Live input, closed output, and Ctrl-C.

use std::io::{BufRead, BufReader, Write};

use crate::{BROKEN, Scratch, command, feed, out, read};

#[test]
fn dump_prints_each_message_while_the_pipe_is_still_open() {
    let capture = read("testdata/spec/triggered-clean-rip2.pcap");
    let mut child = command(&["dump", "-e", "frame.number", "-"])
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    // This is the file header and the first two frames, which are of the least size.
    for (piece, line) in [(&capture[..100], "1"), (&capture[100..180], "2")] {
        input.write_all(piece).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), line);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

/// A file's JSON is written by a thread of its own, and a pipe's is not.
#[test]
fn json_from_a_pipe_is_the_same_as_from_a_file() {
    let scratch = Scratch::new();
    let long = scratch.simulated(&["--routes", "20000"]);
    let from_file = out(&["dump", "--json", "-x", &long]);
    let from_pipe = feed(command(&["dump", "--json", "-x", "-"]), &read(&long)).out;
    let without_names = |text: &str| -> Vec<String> {
        let after_name = |line: &str| line.split_once(r#""frame":"#).unwrap().1.to_owned();
        text.lines().map(after_name).collect()
    };
    assert!(from_file.lines().count() > 1000);
    assert_eq!(without_names(&from_file), without_names(&from_pipe));
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_status() {
    let scratch = Scratch::new();
    let long = scratch.simulated(&["--routes", "20000"]);
    let cases: [(&[&str], i32); 9] = [
        (&["audit", BROKEN], 1),
        (&["audit", "--json", BROKEN], 1),
        (&["audit", "--format", "junit", BROKEN], 1),
        (&["dump", "--json", &long], 0),
        (&["dump", "-w", "-", &long], 0),
        (&["routes", "--json", &long], 0),
        (&["simulate", "-w", "-"], 0),
        (&["completions", "zsh"], 0),
        (&["man"], 0),
    ];
    for (args, status) in cases {
        let (_, writer) = std::io::pipe().unwrap();
        let output = command(args).stdout(writer).output().unwrap();
        assert_eq!(
            (
                output.status.code(),
                String::from_utf8_lossy(&output.stderr)
            ),
            (Some(status), "".into()),
            "{args:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_on_a_live_audit_still_gives_the_report() {
    let mut child = command(&["audit", "-"]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // The input is more than a pipe holds, so that the write returns only once the audit is reading.
    let capture = read(BROKEN);
    let padding = [
        [0, 0, 1 << 16, 1 << 16].map(u32::to_le_bytes).concat(),
        vec![0; 1 << 16],
    ]
    .concat();
    input
        .write_all(&[capture, padding.repeat(32)].concat())
        .unwrap();
    let kill = std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status();
    assert!(kill.unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stdout).contains("error[missing-ack]"));
}
