use crate::capture::Span;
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

#[test]
fn a_circuit_that_is_dialled_again_is_the_same_session() {
    for to in ["", ">*"] {
        let call = |id, steps: &str| {
            steps
                .replace("A ", &format!("A{to} "))
                .replace("B ", &format!("B{to} "))
                .replace(';', &format!(" pppoe:{id};"))
        };
        let first = call(
            7,
            "A flush 0; B ack-flush 0; A update 1 1=2; B ack 1; A update 2 2=2;",
        );
        for (second, findings) in [
            ("A update 2 2=2; B ack 2;", "retransmission@6"),
            (
                "A request; A flush 3 1=2; B flush 0; A ack-flush 0; B ack-flush 3;",
                "",
            ),
        ] {
            let story = format!("{first} wait 30; {} wait 9; end", call(8, second));
            expect(&story, findings);
            assert_eq!(sessions(&capture(&story)), ["1-2"], "in: {story}");
        }
    }
}

#[test]
fn a_hubs_next_caller_is_another_session() {
    let story = "A>* flush 0 pppoe:7; B>* ack-flush 0 pppoe:7; wait 30; A>* flush 0 pppoe:8; D>* ack-flush 0 pppoe:8";
    expect_sessions(story, &["1-2", "1-6"]);
}

#[test]
fn an_ack_on_one_vlan_settles_nothing_on_another_with_the_same_addresses() {
    let start =
        "A>* update 1 1=2 vlan:1; B>* ack 1 vlan:1; A>* update 9 1=2 vlan:2; B>* ack 9 vlan:2";
    expect(
        &format!("{start}; A>* update 9 2=2 vlan:1; B>* ack 9 vlan:2; wait 9; end"),
        "missing-ack@5 sequence-gap@5",
    );
}

#[test]
fn two_spokes_in_one_small_subnet_are_no_session_either() {
    let spoke = |name| {
        format!(
            "{name}>* flush 0; {name}>* ack-flush 0; {name}>* ack 1; {name}>* update 1 1=2; wait 7"
        )
    };
    expect(
        &format!("{}; {}; end", spoke("C"), spoke("D")),
        "one-way-capture@1",
    );
}

#[test]
fn a_mismatch_may_start_in_the_middle_of_a_capture() {
    let start = "A update 1 1=2 md5:1; B ack 1 md5:1; B update 1 9=2 md5:2; A ack 1 md5:2; wait 60";
    let unheard = "A update 2 2=2 md5:3; wait 9; end";
    expect(
        &format!("{start}; B>* plain 9=2; {unheard}"),
        "dialect-mismatch@5 auth-unchecked",
    );
    expect(
        &format!("{start}; B>* plain 9=2; A>* plain 1=2; wait 9; end"),
        "",
    );
    expect(
        &format!("{start}; B ask md5:3; {unheard}"),
        "dialect-mismatch@5 auth-unchecked",
    );
    expect(
        &format!("{start}; B request; wait 5; B request; {unheard}"),
        "auth-mismatch@1 auth-unchecked",
    );
}

#[test]
fn a_mismatch_is_found_across_a_tap() {
    expect(
        "A>* flush 1; 192.0.2.77>* plain 1=2 @1; wait 9; end",
        "dialect-mismatch@1",
    );
    expect(
        "A>* flush 1; 203.0.113.9>* plain 1=2 @1; wait 9; end",
        "missing-ack@1",
    );
}

#[test]
fn a_faulty_multicast_is_one_finding_however_many_peers_hear_it() {
    let acks = "B>A ack 1; C>A ack 1";
    expect(
        &format!("A>* update 1 1=2; {acks}; A>* update 1 2=2; {acks}"),
        "sequence-reuse@4",
    );
}

/// A has B and C for peers, and all three multicast.
const LAN: &str = "A>* flush 8; B>* ack-flush 8; C>* ack-flush 8; B>* flush 8 7=2; A>* ack-flush 8";

#[test]
fn on_a_lan_an_ack_may_be_for_a_unicast_that_a_switch_hid() {
    for hidden in ["C>* ack 8", "C>* ack-flush 30", "C>A ack 9"] {
        expect(&format!("{LAN}; {hidden}; wait 9; end"), "");
    }
    // The third router is heard only later.
    expect(
        "A>* update 8 1=2; B>* ack-flush 8; B>* ack 8; C>* ack 8; A>* update 9 1=3; B>* ack 9; C>* ack 9",
        "",
    );
}

#[test]
fn on_a_lan_a_router_that_never_echoes_the_flush_flag_is_still_found() {
    expect(
        "A>* flush 8; B>* ack 8; C>* ack-flush 8; A>* update 9 1=2; B>* ack 9; C>* ack 9",
        "flush-mismatch@2",
    );
}

#[test]
fn on_a_lan_an_ack_is_for_the_router_that_has_just_used_its_number() {
    let story = format!(
        "{LAN}; A>* update 9 1=2; B>* ack 9; wait 9; B>* update 9 2=2; C>* ack 9; A>* ack 9; wait 9; end"
    );
    expect(&story, "missing-ack@6");
}

#[test]
fn behind_a_switch_an_ack_is_missing_only_if_it_would_have_been_seen() {
    let start = format!("{LAN}; C>* ack-flush 30; wait 9; A>* update 9 1=2; B>* ack 9");
    expect(&format!("{start}; wait 200; end"), "missing-ack@7");
    expect(&format!("{start}; wait 9; end"), "pending-at-end@7");
    let heard_again = "wait 9; A>* update 10 2=2; B>* ack 10; C>* ack 10";
    expect(&format!("{start}; {heard_again}; end"), "missing-ack@7");
    expect(
        &format!("{start}; C>* ack 31; {heard_again}; end"),
        "pending-at-end@7",
    );
}

#[test]
fn behind_a_switch_a_sender_that_goes_on_resending_has_had_no_ack() {
    let resends = "A>* update 9 1=2; wait 5;".repeat(3);
    expect(
        &format!("{LAN}; C>* ack-flush 30; {resends} end"),
        "missing-ack@7 missing-ack@7",
    );
}

#[test]
fn the_same_link_local_addresses_on_two_links_are_two_sessions() {
    let call = |link: &str| format!("fe80::1>fe80::2 raw 0a01000001000000 {link};");
    let sessions_of = |story: String| audit(&capture(&story)).1.tracker.sessions(&[]).len();
    assert_eq!(sessions_of(call("@1") + "copy @2"), 2);
    let frame = |session: u8| {
        let plain = frame("fe80::1", "fe80::2", 521, "0a010000 01000000");
        let pppoe = format!("8864 1100 00{session:02x} {:04x} 0057", plain.len() - 12);
        [&plain[..12], &octets(&pppoe), &plain[14..]].concat()
    };
    let calls = [frame(1), frame(2)];
    let times = [0, 9].map(|seconds| START + Span::seconds(seconds));
    let capture = capture_of(1, times.into_iter().zip(calls.iter().map(Vec::as_slice)));
    assert_eq!(audit(&capture).1.tracker.sessions(&[]).len(), 2);
}

#[test]
fn a_capture_may_begin_among_a_hubs_multicasts() {
    // A and C are the hub. D acknowledges an update of C's that the capture lacks.
    let rest = "wait 5; A>* update 5 1=3; C>* update 5 1=3; D>* ack 5; B>* ack 5; B>* update 2 2=2; D>* update 2 3=2; C>* ack 2; A>* ack 2; wait 9; end";
    for acks in ["B>* ack 4; D>* ack 4", "D>* ack 4; B>* ack 4"] {
        let story = format!("A>* update 4 1=2; {acks}; {rest}");
        expect(&story, "");
        let on_two_links = story
            .replace("C>* update 5 1=3", "C>* update 5 1=3 @1")
            .replace("C>* ack 2", "C>* ack 2 @1")
            .replace("D>* ack 4", "D>* ack 4 @1")
            .replace("D>* ack 5", "D>* ack 5 @1")
            .replace("3=2", "3=2 @1");
        expect(&on_two_links, "");
        for story in [story, on_two_links] {
            let mut sessions = sessions(&capture(&story));
            sessions.sort();
            assert_eq!(sessions, ["1-2", "6-5"], "in: {story}");
        }
    }
}

#[test]
fn a_sender_that_keeps_resending_has_no_ack_even_if_its_peer_is_not_captured() {
    let story = |resends| {
        format!(
            "A ack 3; A update 4 1=2; wait 9; {} end",
            "A update 5 2=2; wait 5;".repeat(resends)
        )
    };
    expect(&story(3), "one-way-capture@1");
    expect(&story(10), "missing-ack@4");
}

#[test]
fn plain_routers_in_another_subnet_are_no_peers() {
    let story = "A>* request; 203.0.113.1>* plain 1=2; 203.0.113.2>* plain 2=2; wait 9; end";
    expect(story, "unanswered-request@1");
}
