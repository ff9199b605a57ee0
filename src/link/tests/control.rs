//! The packets that control a circuit, as we read them and as tshark does.

use std::io::Write;
use std::ops::ControlFlow;
use std::process::{Command, Stdio};

use crate::capture::{LinkType, Reader, Source};
use crate::circuit::tests::stories::Carrier;
use crate::link::{Checksums, Circuit, Control, Dissector, Found, Link, Signal};
use crate::testing::{START, capture_of, octets};

/// Every statement in a capture, with its frame's number.
fn controls(capture: &[u8]) -> Vec<(u64, Control, Link)> {
    let mut dissector = Dissector::new(|_| false, Checksums::Ignore);
    let mut controls = Vec::new();
    let progress = Reader::new(capture).unwrap().read_all(|frame| {
        let dissected = dissector.dissect(frame, |found| {
            if let Found::Control(control, link) = found {
                controls.push((frame.number.0, *control, link.clone()));
            }
        });
        dissected.unwrap();
        ControlFlow::Continue(())
    });
    progress.unwrap();
    controls
}

fn read(link_type: LinkType, frame: &str) -> Vec<String> {
    let capture = capture_of(link_type.0, [(START, &octets(frame)[..])]);
    let describe = |(_, control, link): (_, Control, Link)| format!("{} on {link}", control.name);
    Vec::from_iter(controls(&capture).into_iter().map(describe))
}

#[test]
fn ppp_control_is_read_on_every_carrier() {
    let echo = "c021 09070008 01020304";
    let ethernet = "020000000002 020000000001";
    let gre = "4500002a 00000000 402f0000 c0000201 c0000202 0000880b ff03";
    for (link_type, headers, link) in [
        (LinkType::PPP, "", ""),
        (LinkType::PPP_HDLC, "ff03", ""),
        (LinkType::PPP_WITH_DIR, "01 ff03", ""),
        (LinkType::PPP_ETHER, "1100 0007 000a", ", PPPoE session 7"),
        (LinkType::FRELAY, "1841 03cf", ", DLCI 100"),
        (LinkType::JUNIPER_PPP, "4d4743 00 ff03", ""),
        (LinkType::PPP, "ff03 003d c0000001", ""),
        (LinkType::RAW, gre, ", GRE tunnel 192.0.2.1 - 192.0.2.2"),
        (
            LinkType::ETHERNET,
            &format!("{ethernet} 8100 0005 8864 1100 0007 000a"),
            ", VLAN 5, PPPoE session 7",
        ),
    ] {
        assert_eq!(
            read(link_type, &format!("{headers} {echo}")),
            [format!("LCP Echo-Request on interface 0{link}")],
            "{headers}"
        );
    }
}

#[test]
fn what_only_looks_like_control_is_not() {
    let rarp = "ffffffffffff 020000000001 8035 00000002 00000001 00000001";
    for (link_type, frame) in [
        (LinkType::ETHERNET, rarp),
        (LinkType::C_HDLC, "8f00 8035 00000001 c0000201 ffffff00"),
        (LinkType::FRELAY, "1841 03 08 00 7d 5703 06a080"),
        (LinkType::PPP, "ff03 c021 09070003"),
        (LinkType::PPP, "ff03 80fd 01010004"),
    ] {
        assert_eq!(read(link_type, frame), [""; 0], "{frame}");
    }
}

/// The values of some fields in each frame that passes a filter, with a space between them.
fn by_tshark(capture: &[u8], filter: &str, fields: &str) -> Vec<String> {
    let mut tshark = Command::new("tshark")
        .args([
            "-r",
            "-",
            "-Y",
            filter,
            "-T",
            "fields",
            "-e",
            "frame.number",
        ])
        .args(fields.split(' ').flat_map(|field| ["-e", field]))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    tshark.stdin.take().unwrap().write_all(capture).unwrap();
    let output = tshark.wait_with_output().unwrap();
    assert!(output.status.success());
    let text = String::from_utf8(output.stdout).unwrap();
    let joined = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
    Vec::from_iter(text.lines().map(joined))
}

/// A packet's protocol and code as the RFCs number them, from its name.
fn numbers_of(name: &str) -> String {
    let mut words = name.split(' ');
    let (protocol, codes) = match words.next().unwrap() {
        "PADI" => return "0x09".into(),
        "PADO" => return "0x07".into(),
        "PADR" => return "0x19".into(),
        "PADS" => return "0x65".into(),
        "PADT" => return "0xa7".into(),
        "PAP" => (
            "0xc023",
            "Authenticate-Request Authenticate-Ack Authenticate-Nak",
        ),
        "CHAP" => ("0xc223", "Challenge Response Success Failure"),
        "LCP" => ("0xc021", LCP_CODES),
        "IPCP" => ("0x8021", LCP_CODES),
        "IPV6CP" => ("0x8057", LCP_CODES),
        other => panic!("tshark does not dissect {other}"),
    };
    let packet = words.next().unwrap();
    let index = codes.split(' ').position(|code| code == packet).unwrap();
    format!("{protocol} {}", index + 1)
}

const LCP_CODES: &str = "Configure-Request Configure-Ack Configure-Nak Configure-Reject Terminate-Request \
    Terminate-Ack Code-Reject Protocol-Reject Echo-Request Echo-Reply";

#[test]
#[ignore = "needs tshark"]
fn tshark_reads_the_same_ppp_and_pppoe() {
    let story = "connect; A pap 1; B pap 2; B pap 3; B chap 1; A chap 2; B chap 3; B chap 4; A ipv6cp req; \
        B ipv6cp nak; B ipv6cp ack; B lcp reject 8021; A ipcp term; echo; hang-up";
    let built = Carrier::OF_PPP.map(|carrier| carrier.capture(story));
    let real = [
        "idle",
        "line-cut",
        "pppoe-idle",
        "pppoe-server-gone",
        "wrong-chap",
    ]
    .map(|name| std::fs::read(format!("testdata/field/pppd-{name}.pcap")).unwrap());
    for capture in built.iter().chain(&real) {
        let ours = controls(capture).into_iter();
        let ours = ours.map(|(frame, control, _)| format!("{frame} {}", numbers_of(control.name)));
        let filter = "pppoed || lcp || ipcp || ipv6cp || pap || chap";
        let fields = "pppoe.code ppp.protocol ppp.code pap.code chap.code";
        // Session data has PPPoE code 0.
        let theirs = by_tshark(capture, filter, fields).into_iter();
        let theirs = theirs.map(|line| line.replace(" 0x00 ", " "));
        assert_eq!(Vec::from_iter(ours), Vec::from_iter(theirs));
    }
}

#[test]
#[ignore = "needs tshark"]
fn tshark_reads_the_same_lmi_and_slarp() {
    let ours = |capture: &[u8]| {
        let describe = |(frame, control, link): (u64, Control, Link)| match (
            control.signal,
            &link.circuits[..],
        ) {
            (Signal::Keepalive { sent, heard }, _) => Some(format!("{frame} {sent} {heard}")),
            (Signal::PvcActive, [Circuit::Dlci(dlci)]) => Some(format!("{frame} {dlci} 1")),
            (Signal::PvcInactive, [Circuit::Dlci(dlci)]) => Some(format!("{frame} {dlci} 0")),
            _ => None,
        };
        Vec::from_iter(controls(capture).into_iter().filter_map(describe))
    };
    let slarp = Carrier::CiscoHdlc.capture("A slarp 70000 9; B slarp 10 70000");
    let fields = "slarp.mysequence slarp.yoursequence";
    assert_eq!(ours(&slarp), by_tshark(&slarp, "slarp", fields));

    let story = |lmi| {
        Carrier::FrameRelay.capture(&format!(
            "A {lmi} 200 7; B {lmi} 8 200 full +991; B {lmi} 9 200 -16"
        ))
    };
    for capture in ["ansi", "q933"].map(story) {
        let numbers = "q933.link_verification.txseq q933.link_verification.rxseq";
        let mut theirs = by_tshark(&capture, "q933.message_type == 0x75", numbers);
        theirs.extend(by_tshark(&capture, "q933.dlci", "q933.dlci q933.status"));
        assert_eq!(ours(&capture), theirs);
    }
    // tshark gives Cisco's DLCI the layout of Q.933, so that is left out.
    let cisco = story("cisco");
    let mut theirs = by_tshark(&cisco, "lmi.msg_type == 0x75", "lmi.send_seq lmi.recv_seq");
    theirs.extend(by_tshark(&cisco, "lmi.dlci_act", "lmi.dlci_act"));
    let ours = ours(&cisco).into_iter();
    let ours = ours.map(|line| line.replace(" 991 ", " ").replace(" 16 ", " "));
    assert_eq!(Vec::from_iter(ours), theirs);
}
