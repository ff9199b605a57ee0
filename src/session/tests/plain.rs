//! Plain RIP: the faults that are reported, and the ordinary captures that must stay quiet.

use crate::audit::Severity;
use crate::capture::Span;
use crate::testing::{audit, audit_both_ends, both_ends, capture};

/// `count` updates, 30 s apart.
fn updates(count: usize, steps: &str) -> String {
    format!("{steps}; wait 30;").repeat(count)
}

/// The rules that are found, each with its cause if it has one. Passwords in the clear are left out.
#[track_caller]
fn expect(story: &str, expected: &str) {
    let findings = audit(&capture(story)).0.findings;
    let names = findings
        .iter()
        .filter(|finding| finding.rule() != "cleartext-password");
    let names: Vec<_> = names
        .map(|finding| {
            finding.cause().map_or(finding.rule().into(), |cause| {
                format!("{}:{cause}", finding.rule())
            })
        })
        .collect();
    assert_eq!(names.join(" "), expected, "in: {story}");
}

const BOTH: &str = "A>* plain 1=1; B>* plain 2=1";

#[test]
fn a_router_that_stops_is_reported_once_and_not_for_its_routes() {
    expect(
        &(updates(3, BOTH) + &updates(8, "A>* plain 1=1")),
        "router-silent",
    );
    expect(
        &(updates(3, BOTH) + &updates(8, "A>* plain 1=1")).repeat(2),
        "router-silent",
    );
    expect(&(updates(3, BOTH) + &updates(5, "A>* plain 1=1")), "");
}

#[test]
fn silence_means_nothing_where_the_capture_does_not_see_the_link() {
    let later = updates(9, "C>* plain 3=1");
    expect(&format!("{} wait 86400; {later}", updates(3, BOTH)), "");
    expect(
        &format!("{} wait -86400; {later}", updates(3, BOTH)),
        "time-steps-back",
    );
    expect(
        &(updates(3, "A>* plain 1=1 vlan:5") + &updates(9, "C>* plain 3=1 vlan:6; end")),
        "",
    );
    expect(&format!("{0} wait 400; {0}", updates(3, BOTH)), "");
}

#[test]
fn silence_means_nothing_from_those_who_do_not_send_updates() {
    let others = updates(9, "A>* plain 1=1");
    expect(&format!("B>* query; {others}"), "");
    // A switch shows one unicast, and hides the rest.
    expect(&format!("B>A plain 2=1; {others}"), "");
    // Answers stop when the requests do.
    let polled = updates(5, "A>B plain 1=1; C>A query; A>C plain 1=1");
    expect(&(polled + &updates(9, "A>B plain 1=1")), "");
}

#[test]
fn a_route_that_is_dropped_expires_unless_something_takes_its_place() {
    let before = updates(3, "A>* plain 1=1 2=1");
    expect(
        &(before.clone() + &updates(9, "A>* plain 1=1")),
        "route-expired",
    );
    expect(&(before.clone() + &updates(9, BOTH)), "");
    expect(
        &(before + &updates(9, "A>* plain 1=1 2=1 snap:70")),
        "truncated-frame",
    );
    // An answer has no split horizon.
    expect(
        &format!("A plain 1=1 2=2; {}", updates(9, "A>* plain 1=1")),
        "",
    );
    let summary = "A>* raw 02020000000200000a000000ffff00000000000000000001";
    expect(
        &(updates(3, "A>* plain 1=1 2=1") + &updates(9, summary)),
        "",
    );
}

#[test]
fn routers_that_are_set_up_differently_are_a_mismatch() {
    expect(
        &updates(3, "A>* plain 1=1 md5:1; B>* plain 2=1 md5:1 key-id:2"),
        "peer-mismatch:key-id",
    );
    expect(
        &updates(3, "A>* plain 1=1 md5:1; B>* plain 2=1"),
        "auth-mismatch",
    );
    expect(
        &updates(
            3,
            "A>* plain 1=1 md5:1; C>* plain 3=1 md5:1; B>* plain 2=1; D>* plain 4=1 md5:1",
        ),
        "auth-mismatch",
    );
    let version_1 = "B>255.255.255.255 raw 02010000000200000b000000000000000000000000000001";
    expect(
        &updates(3, &format!("A>* plain 1=1; {version_1}")),
        "peer-mismatch:version",
    );
    expect(
        &updates(3, &format!("A>255.255.255.255 plain 1=1; {version_1}")),
        "",
    );
}

#[test]
fn routers_that_need_not_be_neighbours_are_no_mismatch() {
    expect(
        &updates(3, "A>* plain 1=1 md5:1 vlan:5; B>* plain 2=1 vlan:6"),
        "",
    );
    expect(
        &updates(3, "10.0.1.1>* plain 1=1 md5:1; 10.0.2.1>* plain 2=1"),
        "",
    );
    expect(&updates(3, "A>* plain 1=1 md5:1; B>* query"), "");
    let two_of_each = updates(
        3,
        "A>* plain 1=1 md5:1; C>* plain 3=1 md5:1; B>* plain 2=1; D>* plain 4=1",
    );
    assert_eq!(
        audit(&capture(&two_of_each)).0.tally.worst(),
        Some(Severity::Warning)
    );
}

#[test]
fn a_key_rollover_is_no_mismatch() {
    let keys = |first, second| {
        updates(
            5,
            &format!("A>* plain 1=1 md5:1 key-id:{first}; B>* plain 2=1 md5:1 key-id:{second}"),
        )
    };
    expect(&(keys(1, 1) + &keys(2, 1)), "");
    expect(&(keys(2, 1) + &keys(2, 2)), "");
    expect(&keys(2, 1).replace("1=1", "1=1 2=16"), "");
}

#[test]
fn a_flap_is_reported_for_the_router_where_it_starts() {
    let story =
        "A>* plain 1=16; B>* plain 1=16 @1; wait 3; A>* plain 1=1; B>* plain 1=2 @1; wait 3;"
            .repeat(8);
    let findings = audit(&capture(&story)).0.findings;
    assert_eq!(
        Vec::from_iter(findings.iter().map(|finding| finding.message())),
        ["192.0.2.1 keeps withdrawing 10.0.1.0/24 and bringing it back"]
    );
    // Each neighbour is sent its own poisoned routes.
    expect(
        &updates(9, "A>B plain 1=1 2=16; A>192.0.2.4 plain 1=16 2=1"),
        "",
    );
}

#[test]
fn plain_routers_count_to_infinity_only_in_turn() {
    let turn = |metric: u8| {
        format!(
            "A>* plain 1={metric}; wait 3; B>* plain 1={}; wait 3;",
            metric + 1
        )
    };
    expect(
        &String::from_iter([1, 3, 5, 7].map(turn)),
        "count-to-infinity",
    );
    expect(
        &String::from_iter(
            [1, 3, 5, 7]
                .map(|metric| format!("A>* plain 1={metric}; B>* plain 1={metric}; wait 3;")),
        ),
        "",
    );
}

#[test]
fn triggered_updates_do_not_shorten_the_update_interval() {
    let story = "A>* plain 1=1 2=1; A>* plain 3=1; wait 7; A>* plain 2=5; wait 22.94;".repeat(5);
    let sessions = audit(&capture(&story)).1.tracker.sessions(&[]);
    assert_eq!(sessions[0].update_interval, Some(Span::seconds(30)));
}

/// Each session's routers, and the metrics that its receiver holds.
fn tables(story: &str) -> Vec<String> {
    let tracker = crate::testing::audit(&crate::testing::capture(story))
        .1
        .tracker;
    let table = |id| {
        let metrics = tracker.routes(id).map(|route| format!(" {}", route.metric));
        format!(
            "{}>{}{}",
            tracker.sender(id),
            tracker.audience(id),
            String::from_iter(metrics)
        )
    };
    tracker.ids().map(table).collect()
}

#[test]
fn a_router_that_updates_each_neighbour_by_unicast_gives_each_its_own_table() {
    let updates = "A>B plain 1=2 2=16; A>C plain 1=16 2=3; wait 30;".repeat(2);
    assert_eq!(
        tables(&updates),
        ["192.0.2.1>192.0.2.2 2", "192.0.2.1>192.0.2.5 3"]
    );
}

#[test]
fn the_answers_of_a_router_that_multicasts_are_in_its_one_stream() {
    assert_eq!(
        tables("A>B plain 1=2; A>* plain 1=2; A>C plain 1=2; A>* plain 1=2"),
        ["192.0.2.1>224.0.0.9 2"]
    );
    assert_eq!(
        tables("B>* query; C>* query; A>B plain 1=2; A>C plain 1=2; A>* plain 1=2")[2..],
        ["192.0.2.1>224.0.0.9 2"]
    );
}

#[test]
fn a_finding_about_plain_ipx_cites_no_rfc() {
    let reference = |before, after| {
        let story = updates(3, before) + &updates(9, after);
        audit(&capture(&story)).0.findings[0].reference()
    };
    assert_eq!(reference("X>all plain 1=1 2=1", "X>all plain 1=1"), None);
    assert_eq!(reference("X>all plain 1=1 sap", "end"), None);
    assert_eq!(
        reference("A>* plain 1=1", "end"),
        Some("RFC 2453 section 3.8")
    );
}

#[test]
fn a_count_to_infinity_comes_round_to_a_router_again() {
    let round = |metric: u8| {
        let step = |(router, metric)| format!("{router}>* plain 1={metric}; wait 3;");
        String::from_iter("ABCD".chars().zip(metric..).map(step))
    };
    expect(&(round(2) + &round(3)), "");
    expect(&(round(2) + &round(3) + &round(4)), "");
    expect(&(round(2) + &round(6) + &round(10)), "count-to-infinity");
}

#[test]
fn a_third_router_does_not_hide_a_count_to_infinity() {
    for round in [
        "A>* plain 1=ODD; C>* plain 1=ODD; wait 3; B>* plain 1=EVEN; wait 3;",
        "A>B plain 1=ODD; A>C plain 1=ODD; wait 3; B>A plain 1=EVEN; wait 3;",
    ] {
        let at = |metric: u8| {
            let round = round.replace("ODD", &metric.to_string());
            round.replace("EVEN", &(metric + 1).to_string())
        };
        expect(
            &String::from_iter([1, 3, 5, 7].map(at)),
            "count-to-infinity",
        );
    }
}

/// Each finding's headline and details, on one line.
fn worded(story: &str) -> Vec<String> {
    let findings = audit(&capture(story)).0.findings;
    let line = |finding: &crate::Finding| format!("{finding}; {}", finding.details.join("; "));
    findings.iter().map(line).collect()
}

#[track_caller]
fn expect_wording(story: &str, parts: &[&str]) {
    let findings = worded(story);
    assert_eq!(findings.len(), 1, "{findings:?} in: {story}");
    for part in parts {
        assert!(findings[0].contains(part), "{part} is not in: {findings:?}");
    }
}

#[test]
fn an_auth_mismatch_is_an_error_only_between_proven_neighbours() {
    let (error, warning) = (Some(Severity::Error), Some(Severity::Warning));
    for (one, other, worst) in [
        ("A>*", "B>*", error),
        ("10.1.0.255>*", "10.1.1.9>*", error),
        ("10.1.0.1>*", "10.1.1.1>*", warning),
        ("10.1.0.1>*", "10.1.0.129>*", warning),
        ("10.1.0.1>10.1.1.1", "10.1.1.1>*", error),
        ("10.1.0.1>10.1.1.255", "10.1.1.1>*", error),
        ("10.1.0.1>10.1.0.255", "10.1.1.1>*", None),
        // The first router advertises 10.0.1.0/24.
        ("10.0.1.1>*", "10.0.1.129>*", error),
        ("10.0.1.1>*", "10.0.3.1>*", None),
    ] {
        let story = updates(3, &format!("{one} plain 1=1 md5:1; {other} plain 2=1"));
        assert_eq!(audit(&capture(&story)).0.tally.worst(), worst, "{story}");
    }
    let line = "10.1.0.1>* plain 1=1 md5:1 pppoe:7; 10.9.0.1>* plain 2=1 pppoe:7";
    expect_wording(&updates(3, line), &["error[auth-mismatch]"]);
}

#[test]
fn each_subnet_of_a_link_may_have_its_own_setup() {
    let first = "A>* plain 1=1 md5:1; C>* plain 3=1 md5:1; D>* plain 4=1 md5:1";
    let second = "10.9.0.1>* plain 5=1; 10.9.0.2>* plain 6=1";
    expect(&updates(3, &format!("{first}; {second}")), "");
    expect_wording(
        &updates(3, &format!("{first}; {second} md5:1")),
        &["error[auth-mismatch]: 10.9.0.2 uses", "but 10.9.0.1"],
    );
}

#[test]
fn a_key_chain_or_the_receive_switch_may_explain_a_mismatch() {
    let keys = "A>* plain 1=1 md5:1; B>* plain 2=1 md5:1 key-id:2";
    expect_wording(&updates(3, keys), &["may not be hearing", "key chain"]);
    let versions =
        "A>* plain 1=1; B>255.255.255.255 raw 02010000000200000b000000000000000000000000000001";
    expect_wording(
        &updates(3, versions),
        &["may not be hearing", "section 5.1"],
    );
}

#[test]
fn a_quiet_vlan_of_a_busy_trunk_is_still_being_captured() {
    for other in ["C>* plain 3=1 vlan:6", "end"] {
        let both = updates(3, &format!("A>* plain 1=1 vlan:5; {other}"));
        expect(&(both + &updates(9, other)), "router-silent");
    }
    let two_interfaces = updates(3, "A>* plain 1=1 vlan:5; end @1");
    expect(&(two_interfaces + &updates(9, "end @1")), "");
}

/// `count` rounds of these steps, with a wait after each.
fn every(seconds: u32, count: usize, steps: &str) -> String {
    format!("{steps}; wait {seconds};").repeat(count)
}

fn states(story: &str) -> String {
    let sessions = audit(&capture(story)).1.tracker.sessions(&[]);
    Vec::from_iter(sessions.iter().map(|session| session.state.name())).join(" ")
}

#[test]
fn a_router_that_is_gone_is_silent_until_it_comes_back() {
    let gone = updates(3, BOTH) + &updates(8, "A>* plain 1=1");
    assert_eq!(states(&gone), "periodic silent");
    assert_eq!(states(&(gone + BOTH)), "periodic periodic");
}

#[test]
fn a_fast_router_is_judged_by_its_own_pace() {
    let before = every(5, 4, BOTH);
    let gone = before.clone() + &every(5, 8, "A>* plain 1=1");
    expect_wording(
        &gone,
        &["192.0.2.2 fell silent", "suggests a timeout of 30."],
    );
    assert_eq!(states(&gone), "periodic silent");
    expect_wording(&(gone + &before), &["fell silent, and came back"]);
    expect(&(before.clone() + &every(5, 4, "A>* plain 1=1")), "");
    // The capture was paused for a minute.
    expect(&format!("{before} wait 60; {before}"), "");
}

#[test]
fn a_burst_of_updates_or_a_new_timer_is_no_pace_to_judge_by() {
    let slowly = |count| ("A>* plain 1=1;".to_owned() + &every(5, 12, "end")).repeat(count);
    expect(&(every(5, 9, "A>* plain 1=1") + &slowly(3)), "");
    expect(&(every(1, 2, "A>* plain 1=1") + &slowly(1)), "");
    let triggered = "A>* plain 1=1 2=3; wait 2; A>* plain 1=1 2=2; wait 2;".repeat(9);
    expect(&(triggered + &every(5, 7, "end")), "");
}

#[test]
fn a_slow_router_is_a_fault_only_beside_a_faster_one() {
    let slow = |between| format!("B>* plain 2=1; {}", updates(10, between));
    let beside = slow("A>* plain 1=1").repeat(3);
    expect_wording(
        &beside,
        &[
            "192.0.2.2 sends an update only every 300",
            "expire at 192.0.2.1",
        ],
    );
    assert_eq!(states(&beside), "periodic periodic");
    for count in 1..4 {
        expect(&slow("end").repeat(count), "");
    }
    expect(
        &slow("end").replace("2=1;", "2=1; A>* plain 1=1;").repeat(3),
        "",
    );
    let beside_fast =
        |count| format!("B>* plain 2=1; {}", every(5, count, "A>* plain 1=1")).repeat(4);
    expect(&beside_fast(6), "");
    expect(&beside_fast(12), "router-silent");
}

#[test]
fn a_router_that_only_answers_has_stopped_its_updates() {
    let polled = "C>A query port:4000; A>C plain 1=1 to-port:4000";
    expect(
        &(updates(3, "A>* plain 1=1") + &updates(9, polled)),
        "router-silent",
    );
}

#[test]
fn only_the_routes_that_nobody_else_offers_are_named() {
    let story = |routes: &str| {
        let others = "A>* plain 1=1 2=1";
        updates(3, &format!("{others}; B>* plain {routes}")) + &updates(8, others)
    };
    expect_wording(
        &story("2=1 3=1"),
        &["offers 1 route that it had: 10.0.3.0/24"],
    );
    expect_wording(&story("2=1"), &["other routers offer all its routes"]);
}

#[test]
fn an_ipx_router_may_stop_one_protocol_or_both() {
    let [rip, sap] = ["X>all plain 1=1", "X>all plain 7=1 sap"];
    for both in [format!("{rip}; {sap}"), format!("{sap}; {rip}")] {
        let then = |steps| every(60, 3, &both) + &every(60, 6, steps);
        expect_wording(&then("end"), &["fell silent", "00000001", "0004:FS_7"]);
        expect_wording(
            &then(rip),
            &["only its SAP, while its IPX RIP went on", "0004:FS_7"],
        );
        expect_wording(&then(sap), &["only its IPX RIP"]);
        expect_wording(
            &(then("end") + &every(60, 9, &both)),
            &["fell silent", "0004:FS_7"],
        );
    }
}

#[test]
fn a_router_that_drops_one_unicast_neighbour_has_stopped_sending_to_it() {
    // 192.0.2.3 would be the broadcast address of a /30.
    for neighbour in ["192.0.2.5", "192.0.2.3"] {
        let both = updates(5, &format!("A>{neighbour} plain 1=2; A>B plain 1=2"));
        let one_is_dropped = both.clone() + &updates(9, "A>B plain 1=2");
        let message = format!("192.0.2.1 stopped sending updates to {neighbour}");
        expect_wording(&one_is_dropped, &[&message]);
        assert_eq!(states(&one_is_dropped), "silent periodic");
        expect_wording(&(one_is_dropped + &both), &[&message]);
        let all_are_dropped = both.clone() + &updates(9, "end");
        expect_wording(&all_are_dropped, &["192.0.2.1 fell silent"]);
        expect_wording(&(all_are_dropped + &both), &["192.0.2.1 fell silent"]);
    }
}

#[test]
fn a_router_is_not_blamed_for_dropping_a_neighbour_that_is_gone() {
    let before = updates(5, "A>B plain 1=2; A>C plain 1=2; C>A plain 3=1");
    expect_wording(
        &(before + &updates(9, "A>B plain 1=2")),
        &["192.0.2.5 fell silent"],
    );
}

#[test]
fn a_router_that_comes_back_has_not_shut_down() {
    let down = updates(3, "A>* plain 1=1") + "A>* plain 1=16;" + &updates(3, "end");
    expect_wording(
        &down,
        &["peer-shutdown", "no other router offers 10.0.1.0/24"],
    );
    assert_eq!(states(&down), "silent");
    for return_with in ["A>* plain 1=1", "A>* query"] {
        let back = down.clone() + return_with;
        expect(&back, "");
        assert_eq!(states(&back), "periodic");
    }
}

#[test]
fn queries_after_a_shutdown_are_counted_on_a_link_with_two_views() {
    let down = "X>all plain 7=1 sap; wait 60; X>all plain 7=16 sap; wait 10;";
    let asks = "Y>all nearest sap; wait 10;";
    expect_wording(
        &format!("{down} {asks} {asks}"),
        &["0004:FS_7", "2 SAP queries"],
    );
    // A copy shows that the server's link is one with a link that has had fewer queries.
    let others = "Y>all plain 8=1 sap @1; Z>all plain 9=1 sap @1; Z>all plain 9=1 @1;";
    let joined = format!("{others} {asks} {asks} {down} Z>Y plain 9=1; copy @1;");
    expect(
        &(joined + &updates(4, "end")),
        "peer-shutdown duplicate-frame",
    );
}

#[test]
fn a_route_that_is_left_out_of_three_whole_updates_is_reported_once() {
    for seconds in [5, 30] {
        for (with, without) in [
            ("A>* plain 1=1 2=1", "A>* plain 1=1"),
            ("A>* plain 1=1 2=1", "A>* plain 2=1"),
            ("A>* plain 1=1; A>* plain 2=1", "A>* plain 2=1"),
            ("A>B plain 1=1 2=1", "A>B plain 1=1"),
        ] {
            let story = |count| every(seconds, 3, with) + &every(seconds, count, without);
            expect(&story(2), "");
            expect(&(story(2) + &every(seconds, 5, with)), "");
            expect(&story(3), "route-expired");
            expect(&(story(4) + with), "route-expired");
            expect(&story(50), "route-expired");
        }
    }
}

#[test]
fn part_of_an_update_leaves_nothing_out() {
    let [first, second] = ["A>* plain 1=1", "A>* plain 2=1"];
    let whole = updates(3, &format!("{first}; {second}; A>* plain 3=1"));
    expect(
        &format!(
            "{whole} {} {first}",
            updates(2, &format!("{first}; {second}"))
        ),
        "",
    );
    let triggered =
        String::from_iter((2..9).map(|metric| format!("A>* plain 4={metric}; wait 2;")));
    expect(&(whole + &triggered), "");
    // One packet is lost, just after the start-up and a triggered update have each repeated a route.
    let start = format!("{first}; {second}; wait 2; {first}; {second}; wait 29;");
    let changed = "A>* plain 2=3";
    expect(
        &format!("{start} {changed}; wait 1; {changed}; wait 30; {changed}; {first}"),
        "",
    );
    // Split horizon leaves out a route that is now learned from the neighbour.
    expect(
        &(updates(5, "A>B plain 1=1 2=5") + &updates(9, "A>B plain 1=1; B>A plain 2=1")),
        "",
    );
    // One service is announced more often than the other.
    let services = "X>all plain 1=1 sap; X>all plain 2=1 sap; wait 10;".to_owned()
        + &every(10, 5, "X>all plain 1=1 sap");
    expect(&services.repeat(5), "");
}

#[test]
fn a_client_that_keeps_asking_is_reported_with_or_without_answers() {
    let asks = "00000000.020000000002>all nearest sap";
    expect_wording(
        &every(10, 6, asks),
        &["6 times for the nearest server", "no answer in the capture"],
    );
    let answered = format!("{asks}; X>Y plain 7=1 sap");
    expect_wording(&every(1, 9, &answered), &["9 times", "in spite of answers"]);
    let other_type = format!("{answered} type:7");
    expect_wording(&every(1, 9, &other_type), &["no answer"]);
    expect_wording(&every(1, 6, "Y>all query 9=16"), &["network 00000009"]);
    expect_wording(
        &(every(1, 6, asks) + &answered),
        &["before it was answered"],
    );
    expect(&every(1, 4, asks), "");
    expect(&every(1, 5, &answered), "");
    let each_network = (1..20).map(|network| format!("Y>all query {network}=16; wait 1;"));
    expect(&String::from_iter(each_network), "");
}

#[test]
fn a_monitor_is_healthy_while_it_is_answered_or_may_be() {
    let poll = |router| format!("C>{router} query port:4000");
    let answer = "A>C plain 1=1 to-port:4000";
    for seconds in [5, 10, 60] {
        let answered = every(seconds, 12, &format!("{}; {answer}", poll("*")));
        expect(&answered, "");
        expect(
            &(answered + &every(seconds, 6, &poll("*"))),
            "unanswered-query",
        );
        // A switch hides the answers to a multicast.
        expect(
            &every(seconds, 12, &format!("A>* plain 1=1; {}", poll("*"))),
            "",
        );
    }
    let two_routers = format!("{}; {}; {answer}", poll("A"), poll("B"));
    expect_wording(&every(60, 6, &two_routers), &["asked 192.0.2.2 6 times"]);
}

#[test]
fn a_framing_mismatch_accounts_for_its_unanswered_queries() {
    let capture = include_bytes!("../../../testdata/field/ipx-framing-mismatch.pcap");
    assert_eq!(crate::testing::listed(&audit(capture).0), "peer-mismatch@2");
}

#[test]
fn a_client_may_try_each_framing_for_a_while() {
    let round = "Y>all nearest sap; Y>all nearest sap raw-802.3";
    expect(&every(1, 6, round), "");
    expect(&every(1, 12, round), "unanswered-query");
}

#[test]
fn many_clients_that_ask_the_same_are_one_finding() {
    let round = "X>all nearest sap; Y>all nearest sap; Z>all nearest sap";
    expect_wording(&every(1, 6, round), &["2 other clients did the same"]);
}

#[test]
fn a_router_does_not_answer_its_own_query() {
    let asks = "B>* query; B>* plain 2=1";
    expect_wording(&every(2, 9, asks), &["no answer in the capture"]);
    let answered = "B>* query; A>* plain 1=1; B>* plain 2=1";
    expect_wording(&every(2, 9, answered), &["in spite of answers"]);
    expect_wording(
        &(every(2, 1, answered) + &every(2, 8, asks)),
        &["mostly with no answer", "only 1 of them"],
    );
}

#[test]
fn an_ipx_router_may_shut_down_one_protocol_or_both() {
    let [rip, sap] = ["X>all plain 1=1", "X>all plain 7=1 sap"];
    let [rip_down, sap_down] = ["X>all plain 1=16;", "X>all plain 7=16 sap;"];
    for both in [format!("{rip}; {sap}"), format!("{sap}; {rip}")] {
        let then = |last: &str, steps| every(60, 3, &both) + last + &every(60, 6, steps);
        expect_wording(
            &then(sap_down, rip),
            &["all its services, and stopped only its SAP", "0004:FS_7"],
        );
        expect_wording(&then(rip_down, sap), &["stopped only its IPX RIP"]);
        expect_wording(
            &then(&format!("{sap_down} {rip_down}"), "end"),
            &["withdrew all that it had", "00000001", "0004:FS_7"],
        );
    }
}

#[test]
fn updates_that_stay_lost_are_judged_by_the_neighbours_pace() {
    let severities = |story: String| {
        let findings = audit_both_ends(&both_ends(&story, |time| time)).0.findings;
        let lost = findings
            .iter()
            .filter(|finding| finding.rule() == "lost-updates");
        Vec::from_iter(lost.map(|finding| finding.severity))
    };
    let lost = |count| every(5, 6, BOTH) + &every(5, count, "A>* plain 1=1 lost; B>* plain 2=1");
    assert_eq!(severities(lost(14)), [Severity::Error]);
    assert_eq!(severities(lost(5)), [Severity::Warning]);
    assert_eq!(
        severities(lost(14) + &every(5, 3, BOTH)),
        [Severity::Warning]
    );
    let beside_slow = |fate| {
        format!(
            "B>* plain 2=1; {}",
            every(5, 6, &format!("A>* plain 1=1 {fate}"))
        )
    };
    let story = beside_slow("").repeat(5) + &beside_slow("lost").repeat(3);
    assert_eq!(severities(story), [Severity::Warning]);
}
