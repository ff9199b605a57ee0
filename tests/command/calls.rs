//! `calls` on circuits that pppd dialled, and the calls in `flow` and the HTML report.

use serde_json::Value;

use crate::{HEALTHY, json_lines, out, run};

const IDLE: &str = "testdata/field/pppd-idle.pcap";

fn each(key: &str, args: &[&str]) -> Vec<Value> {
    let calls = json_lines(&out(&[&["calls", "--json"], args].concat()));
    calls.iter().map(|call| call[key].clone()).collect()
}

/// pppd's log has two route changes and a time query, with 76 octets out and 104 back.
#[test]
fn each_call_has_the_datagram_that_pppd_dialled_for() {
    assert_eq!(each("dialled_for", &[IDLE]), ["rip", "rip", "other", "rip"]);
    assert_eq!(each("other_octets", &[IDLE])[2], 180);
    let pppoe = each("dialled_for", &["testdata/field/pppd-pppoe-idle.pcap"]);
    assert_eq!(pppoe[1..], ["rip", "other", "rip"]);
}

#[test]
fn a_call_that_fails_or_is_lost_has_its_cause() {
    let causes = each("cause", &["testdata/field/pppd-wrong-chap.pcap"]);
    assert_eq!(causes, ["ppp-auth"; 10]);
    let cut = "testdata/field/pppd-line-cut.pcap";
    assert_eq!(each("outcome", &[cut]), ["lost"]);
    assert_eq!(each("cause", &[cut]), ["keepalives-lost"]);
}

#[test]
fn a_window_limits_the_list_and_not_the_sums() {
    let window = ["--since", "40s", "--until", "70s", IDLE];
    assert_eq!(each("dialled_for", &window), ["rip", "other"]);
    let text = out(&[&["calls"], &window[..]].concat());
    assert!(text.contains("Not listed: 2 calls") && text.contains("in 4 calls"));
}

#[test]
fn routers_are_named_and_selected() {
    let text = out(&["calls", "--name", "hub=198.51.100.1", "--peer", "hub", IDLE]);
    assert!(text.contains("10.22.1.0/24 withdrawn by hub"));
    assert!(each("outcome", &["--peer", "192.0.2.99", IDLE]).is_empty());
}

#[test]
fn a_link_without_control_needs_a_timer() {
    let output = run(&["calls", "--json", HEALTHY]);
    assert!(output.out.is_empty() && output.err.contains("--idle-timeout"));
    assert_eq!(
        each("worked_out", &["--idle-timeout", "600", HEALTHY]),
        [true]
    );
}

#[test]
fn ladders_show_where_calls_begin_and_end() {
    for args in [&["flow", IDLE][..], &["audit", "--format", "html", IDLE]] {
        let text = out(args);
        assert_eq!(text.matches("call begins").count(), 4);
        assert_eq!(text.matches("call hangs up after").count(), 4);
    }
    let rows = json_lines(&out(&["flow", "--json", IDLE]));
    assert_eq!(rows[0]["kind"], "call-begins");
    assert_eq!(rows[rows.len() - 1]["outcome"], "hung-up");
}
