use crate::link::{Address, Ports, emit};
use crate::testing::{START, audit, capture, capture_of, expect, listed, octets};

/// Each session's peers, by their last octets.
fn sessions(capture: &[u8]) -> Vec<String> {
    let name = |peer: &Address| {
        peer.to_string()
            .rsplit(['.', '0'])
            .next()
            .unwrap()
            .to_owned()
    };
    audit(capture)
        .1
        .tracker
        .sessions(&[])
        .iter()
        .map(|session| session.peers.iter().map(name).collect::<Vec<_>>().join("-"))
        .collect()
}

#[track_caller]
fn expect_sessions(story: &str, expected: &[&str]) {
    assert_eq!(sessions(&capture(story)), expected, "in: {story}");
    expect(&format!("{story}; wait 9; end"), "");
}

#[test]
fn a_session_moves_between_multicast_and_unicast() {
    expect_sessions(
        "A>* flush 1; B>* ack-flush 1; A update 2 1=2; B>* ack 2; A>* update 3 2=2; B ack 3",
        &["1-2"],
    );
}

#[test]
fn among_equal_acks_the_nearest_address_wins() {
    expect_sessions(
        "A>* update 1 1=2; C>* update 1 1=2; D>* ack 1; B>* ack 1",
        &["1-2", "5-6"],
    );
}

#[test]
fn an_ack_on_the_same_link_beats_a_nearer_address() {
    expect_sessions(
        "A>* update 1 1=2 @1; C>* update 1 1=2 @2; B>* ack 1 @2; D>* ack 1 @1",
        &["1-6", "5-2"],
    );
}

#[test]
fn a_tap_has_an_interface_for_each_direction() {
    expect_sessions(
        "A>* request; B>* flush 1 @1; A>* ack-flush 1; A>* update 1 1=2; B>* ack 1 @1",
        &["1-2"],
    );
}

#[test]
fn one_pair_of_addresses_may_be_on_two_links() {
    expect_sessions(
        "A update 1 1=2 @1; A update 1 2=2 @2; B ack 1 @2; B ack 1 @1",
        &["1-2", "1-2"],
    );
    expect(
        "A update 1 1=2 @1; A update 1 2=2 @2; B ack 1 @2; wait 9; end",
        "missing-ack@1",
    );
}

#[test]
fn a_hub_multicasts_one_request_to_several_unicast_peers() {
    expect_sessions(
        "A>* request; B flush 4; C>A flush 4; A>C ack-flush 4; A>B ack-flush 4",
        &["1-2", "5-1"],
    );
}

#[test]
fn a_multicast_ack_may_be_for_a_further_peer() {
    expect_sessions(
        "B>* update 1 1=2; A>* ack 1; C>* update 7 2=2; A>* ack 7",
        &["2-1", "5-1"],
    );
}

#[test]
fn a_duplicate_makes_its_two_links_one() {
    let story = "A>* flush 1 @1; copy @2; A>* flush 2 @2; B>* ack-flush 2 @1; wait 9; end";
    expect(story, "duplicate-frame@2");
    assert_eq!(sessions(&capture(story)), ["1-2"]);
}

fn frames(link_type: u16, frames: &[Vec<u8>]) -> Vec<u8> {
    capture_of(link_type, frames.iter().map(|frame| (START, &frame[..])))
}

fn frame(src: &str, dst: &str, port: u16, payload: &str) -> Vec<u8> {
    emit::ethernet(
        Address::parse(src).unwrap(),
        Address::parse(dst).unwrap(),
        Ports {
            src: port,
            dst: port,
        },
        0,
        &octets(payload),
    )
}

#[test]
fn a_subnet_broadcast_is_told_without_a_link_layer() {
    let packets = [
        ("192.0.2.5", "0a010000 01010001"),
        ("192.0.2.6", "0b010000 01010001"),
    ];
    let capture = frames(
        101,
        &packets.map(|(src, payload)| frame(src, "192.0.2.7", 520, payload)[14..].to_vec()),
    );
    assert_eq!(
        (sessions(&capture), listed(&audit(&capture).0)),
        (vec!["5-6".to_owned()], String::new())
    );
}

#[test]
fn ipx_network_zero_is_this_network() {
    let capture = frames(
        1,
        &[
            frame("0.020000000001", "0.ffffffffffff", 0x453, "0009 01000000"),
            frame(
                "a44c.020000000002",
                "a44c.020000000001",
                0x453,
                "000a 01010001",
            ),
            frame(
                "a44c.020000000001",
                "0.020000000002",
                0x453,
                "000b 01010001",
            ),
        ],
    );
    assert_eq!(
        (sessions(&capture), listed(&audit(&capture).0)),
        (vec!["1-2".to_owned()], String::new())
    );
}

#[test]
fn copies_on_two_vlans_are_two_messages() {
    let plain = frame("fe80::1", "ff02::9", 521, "0a010000 01010001");
    let capture = frames(
        1,
        &["8100 0001", "8100 0002"].map(|tag| [&plain[..12], &octets(tag), &plain[12..]].concat()),
    );
    assert_eq!(
        listed(&audit(&capture).0),
        "pending-at-end@1 pending-at-end@2"
    );
}

#[test]
fn a_speaker_that_was_followed_on_two_views_of_a_link_is_one() {
    let story = "B>* request @1; B>* flush 1 @2; copy @1; A>* flush 7 @2; A>* ack-flush 1 @2; B>* ack-flush 7 @1; wait 9; end";
    expect(story, "duplicate-frame@3");
    assert_eq!(sessions(&capture(story)), ["2-1"]);
}

#[test]
fn an_ack_is_not_judged_by_a_guess() {
    expect_sessions(
        "C>* flush 5; B>* ack 70; D>* ack-flush 5; A>* update 71 1=2; B>* ack 71",
        &["5-6", "2-1"],
    );
}

#[test]
fn each_router_that_acknowledges_a_multicast_is_a_peer() {
    for to in ["A", "*"] {
        let story = format!(
            "A>* flush 0; B>{to} ack-flush 0; C>{to} ack-flush 0; A>* update 1 1=2; B>{to} ack 1"
        );
        assert_eq!(sessions(&capture(&story)), ["1-2", "5-1"]);
        expect(&format!("{story}; C>{to} ack 1; wait 9; end"), "");
        expect(&format!("{story}; wait 9; end"), "missing-ack@4");
    }
}

#[test]
fn two_spokes_whose_hub_is_not_captured_are_no_session() {
    let spoke = |name| {
        format!(
            "{name}>* flush 0; {name}>* ack-flush 0; {name}>* ack 1; {name}>* update 1 1=2; wait 7"
        )
    };
    expect(
        &format!("{}; {}; end", spoke("B"), spoke("D")),
        "one-way-capture@1",
    );
}

#[test]
fn a_query_from_another_subnet_is_no_peer() {
    expect(
        "A>* request; 203.0.113.9>* query; wait 9; end",
        "unanswered-request@1",
    );
}

#[test]
fn a_hub_with_ip_id_0_sends_its_own_multicast_on_each_link() {
    expect_sessions(
        "A>* flush 1 id:0 @1; copy @2; B>A ack-flush 1 @1; D>A ack-flush 1 @2",
        &["1-2", "1-6"],
    );
}

#[test]
fn a_multicast_needs_no_ack_from_a_peer_that_has_left() {
    let start = "A>* flush 0; B>A ack-flush 0; C>A ack-flush 0";
    let later = "A>* update 1 1=2; B>A ack 1; A>* update 2 2=2; B>A ack 2; wait 9; end";
    expect(
        &format!("{start}; C>A flush 7; A>C ack-flush 7; {later}"),
        "pending-at-end@6",
    );
    let replaced = "A>* flush 0; C>A ack-flush 0; wait 60";
    expect(&format!("{replaced}; {later}"), "pending-at-end@3");
    let (audit, _) = audit(&capture(&format!("{start}; {later}; wait 180; end")));
    assert_eq!(
        (audit.tally.errors, listed(&audit).as_str()),
        (0, "missing-ack@4")
    );
}
