use super::{Counters, Router, Routers};
use crate::output::summaries::mib::write_walk;
use crate::replay::Settings;
use crate::testing::{capture, observe};

/// Router A's MIB at the end of a story.
fn mib(story: &str) -> Router {
    let mut counters = Counters::new(100);
    let outcome = observe(&capture(story), &Settings::default(), &mut counters);
    Routers::new(&counters, &outcome).router([192, 0, 2, 1].into())
}

#[test]
fn a_demand_circuit_walks_as_recorded() {
    let story = "B request; A flush 1; B ack-flush 1; A update 2 1=2; B ack 2; wait 5; A update 3 1=3; wait 5; \
        A update 3 1=3; B ack 3; B update 1 7=2 8=17; A ack 1; B update 2 7=16; A ack 2; B raw 0a02000002000003";
    let mut walk = Vec::new();
    write_walk(&mut walk, &mib(story)).unwrap();
    insta::assert_snapshot!(String::from_utf8(walk).unwrap());
}

#[test]
fn what_is_sent_tells_the_mode_and_the_authentication() {
    let configuration = |story| {
        let interface = mib(story).interfaces.remove(0);
        (
            interface.send.map(|send| send.1),
            interface.auth_type.map(|auth| auth.1),
        )
    };
    assert_eq!(
        configuration("A raw 06010000"),
        (Some("ripV1Demand"), Some("noAuthentication"))
    );
    assert_eq!(
        configuration("A request md5:1"),
        (Some("ripV2Demand"), Some("md5"))
    );
    assert_eq!(
        configuration("A>* plain password:x"),
        (Some("ripVersion2"), Some("simplePassword"))
    );
    assert_eq!(
        configuration("A>255.255.255.255 plain").0,
        Some("rip1Compatible")
    );
    assert_eq!(
        configuration("A>255.255.255.255 raw 02010000").0,
        Some("ripVersion1")
    );
    assert_eq!(configuration("A plain").0, None);
}

#[test]
fn a_peer_lives_for_180_seconds_after_its_update() {
    let peers = |wait| {
        mib(&format!("B update 1 1=2; A ack 1; wait {wait}; B request"))
            .peers
            .len()
    };
    assert_eq!([peers(179), peers(181)], [1, 0]);
}

#[test]
fn one_address_on_two_links_is_two_unnumbered_interfaces() {
    let router = mib("A>* request @1; A>* request @2; B>* plain 1=17 @2");
    let rows: Vec<_> = router
        .interfaces
        .iter()
        .map(|row| (row.address.to_string(), row.bad_routes))
        .collect();
    assert_eq!(rows, [("0.0.0.1".into(), 0), ("0.0.0.2".into(), 1)]);
}

#[test]
fn an_answer_in_several_packets_is_one_query() {
    assert_eq!(
        mib("B>* query; A plain 1=2; A plain 2=2; A>* plain 1=2; B>* query; A plain 1=2").queries,
        2
    );
}

#[test]
fn the_table_that_follows_a_slow_ack_is_no_triggered_update() {
    let sent = |story: &str| mib(story).interfaces[0].sent_updates;
    let table = "A update 2 1-25=2; wait 2; B ack 2; wait 2; A update 3 26=2; B ack 3";
    assert_eq!(
        sent(&format!("A flush 1; wait 3; B ack-flush 1; {table}")),
        Some(0)
    );
    assert_eq!(
        sent(&format!(
            "A flush 1; B ack-flush 1; wait 3; {table}; wait 3; A update 4 1=3"
        )),
        Some(1)
    );
}
