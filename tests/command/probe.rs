//! `probe`, in real time on the loopback. The unit tests hold each check to faulty speakers.

use std::net::UdpSocket;
use std::time::Duration;

use serde_json::Value;
use trig_rip::{Message, Outgoing, Protocol, Sequence};

use crate::{Output, Scratch, out, read, run};

const UPDATE_REQUEST: u16 = 9;
const UPDATE_RESPONSE: u16 = 10;

/// Probes a router that answers each request with a flush, and acknowledges with `skew` added to the number.
fn probe_router(skew: u16, args: &[&str]) -> Output {
    probe_with_acks(args, |Sequence(number), flush| {
        Outgoing::UpdateAcknowledge {
            sequence: Sequence(number + skew),
            flush,
        }
    })
}

fn probe_with_acks(args: &[&str], ack: impl Fn(Sequence, bool) -> Outgoing) -> Output {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket
        .set_read_timeout(Some(Duration::from_millis(50)))
        .unwrap();
    let port = socket.local_addr().unwrap().port().to_string();
    let args = [
        &[
            "probe",
            "127.0.0.1",
            "--port",
            &port,
            "--retransmit-timer",
            "1",
        ],
        args,
    ]
    .concat();
    std::thread::scope(|scope| {
        let probe = scope.spawn(|| run(&args));
        let mut buffer = [0; 1500];
        while !probe.is_finished() {
            let Ok((len, peer)) = socket.recv_from(&mut buffer) else {
                continue;
            };
            let message = Message::decode(Protocol::Rip, &buffer[..len]);
            let reply = match (message.command(), message.sequence(), message.flush()) {
                (Some(UPDATE_REQUEST), ..) => Outgoing::UpdateResponse {
                    sequence: Sequence(1),
                    flush: true,
                    entries: Vec::new(),
                },
                (Some(UPDATE_RESPONSE), Some(sequence), Some(flush)) => ack(sequence, flush),
                _ => continue,
            };
            socket.send_to(&reply.emit(Protocol::Rip, 2), peer).unwrap();
        }
        probe.join().unwrap()
    })
}

#[test]
fn a_pass_has_its_frames_in_the_capture() {
    let scratch = Scratch::new();
    let capture = scratch.path("probe.pcap");
    let output = probe_router(0, &["--select", "request,ack", "--json", "-w", &capture]);
    assert_eq!(output.status, 0, "{}", output.err);
    let report: Value = serde_json::from_str(&output.out).unwrap();
    let schema = serde_json::from_slice(&read("docs/schema/probe.schema.json")).unwrap();
    assert!(jsonschema::is_valid(&schema, &report));
    let ack = &report["checks"][1];
    assert_eq!(
        (&ack["name"], &ack["result"]),
        (&"ack".into(), &"pass".into())
    );
    let filter = format!("frame.number == {}", ack["frames"][1]);
    // The capture has the router's port, which is none of RIP's.
    let port = u16::from_be_bytes(read(&capture)[76..78].try_into().unwrap()).to_string();
    assert!(
        out(&["dump", "--port", &port, "-Y", &filter, &capture]).contains("Update Acknowledge")
    );
}

#[test]
fn a_failed_must_gives_status_1_and_fails_its_case() {
    let scratch = Scratch::new();
    let output = probe_router(
        1,
        &[
            "--select",
            "ack,ack-repeat",
            "-o",
            &scratch.path("probe.xml"),
        ],
    );
    assert_eq!(output.status, 1, "{}", output.err);
    assert!(
        output
            .out
            .ends_with("FAIL: 0 passed, 1 MUST and 0 SHOULD failed, 1 skipped\n"),
        "{}",
        output.out
    );
    let xml = String::from_utf8(read(scratch.path("probe.xml"))).unwrap();
    assert!(
        xml.contains(r#"tests="2" failures="1" errors="0" skipped="1""#),
        "{xml}"
    );
}

#[test]
fn a_failed_should_fails_the_run_only_with_fail_on_should() {
    let probe = |args: &[&str]| {
        let args = [&["--select", "ack,ack-flush"], args].concat();
        probe_with_acks(&args, |sequence, _| Outgoing::UpdateAcknowledge {
            sequence,
            flush: false,
        })
    };
    for (args, status, text) in [
        (&[][..], 0, "PASS: 1 passed, 0 MUST and 1 SHOULD failed"),
        (
            &["--fail-on", "should"],
            1,
            "FAIL: 1 passed, 0 MUST and 1 SHOULD failed",
        ),
        (&["--fail-on", "should", "--format", "junit"], 1, "<failure"),
        (&["--format", "github"], 0, "::warning title=ack-flush::"),
    ] {
        let output = probe(args);
        assert!(
            output.status == status && output.out.contains(text),
            "{args:?}: {}",
            output.out
        );
    }
}

#[test]
fn what_cannot_be_probed_gives_status_2_and_the_reason() {
    let silent = UdpSocket::bind("127.0.0.1:0").unwrap();
    let port = silent.local_addr().unwrap().port().to_string();
    let taken = UdpSocket::bind("127.0.0.1:0").unwrap();
    let taken_port = taken.local_addr().unwrap().port().to_string();
    let cases: [(&[&str], &str); 7] = [
        (
            &["127.0.0.1", "--retransmit-timer", "0.05"],
            "gave no answer",
        ),
        (&["127.0.0.1", "--local-port", &taken_port], "is in use"),
        (&["127.0.0.1", "--select", "fragment-order"], "--dialect"),
        (&["127.0.0.1", "--protocol", "ripng"], "IPv6"),
        (&["0.0.0.0"], "not one router's address"),
        (&["localhost"], "is no address"),
        (&["127.0.0.1", "--auth", "md5"], "needs a key"),
    ];
    for (args, reason) in cases {
        let output = run(&[&["probe", "--port", &port], args].concat());
        assert_eq!(output.status, 2, "{args:?}");
        assert!(
            output.err.contains(reason) && !output.out.contains("PASS"),
            "{}",
            output.err
        );
    }
}

#[test]
fn the_settings_file_gives_a_probe_its_own_section_and_not_the_rules_of_audit() {
    let scratch = Scratch::new();
    let settings = scratch.file(
        "s.toml",
        "fail-on = 'never'\nignore = ['missing-ack']\nport = [9]\n\
         [probe]\nselect = ['request', 'ack']\nformat = 'github'",
    );
    let probe = |args: &[&str]| probe_router(1, &[&["--config", &settings], args].concat());
    let failed = probe(&[]);
    assert_eq!(failed.status, 1, "{}", failed.err);
    assert!(
        failed.out.starts_with("::error title=ack::127.0.0.1: "),
        "{}",
        failed.out
    );
    assert!(failed.out.contains("Settings are from"));
    let excused = probe(&["--fail-on", "never"]);
    assert!(
        excused.status == 0 && excused.out.contains("FAIL: 1 passed"),
        "{}",
        excused.out
    );
    let ignored = probe(&["--ignore", "ack"]);
    assert!(
        ignored.status == 0 && ignored.out.contains("PASS: 1 passed, 0 MUST"),
        "{}",
        ignored.out
    );
}
