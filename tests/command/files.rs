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
