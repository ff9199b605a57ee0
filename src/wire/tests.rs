//! Byte vectors typed from the RFCs' figures. Each is parsed, and emitted again.

use std::collections::HashSet;
use std::net::Ipv4Addr;

use super::*;
use crate::link::{Address, Candidate, Network, Node, Ports};
use crate::testing::octets;

const ROUTE: &str = "0002 0007 0a010000 ffffff00 00000000 00000003";

fn route() -> Entry {
    Entry::Rip(RipEntry {
        family: RipEntry::FAMILY_IP,
        tag: 7,
        address: Ipv4Addr::new(10, 1, 0, 0),
        mask: Ipv4Addr::new(255, 255, 255, 0),
        next_hop: Ipv4Addr::UNSPECIFIED,
        metric: 3,
    })
}

fn update(sequence: u16) -> Option<Header> {
    Some(Header::Update(UpdateHeader::new(Sequence(sequence))))
}

fn flush(sequence: u16) -> Option<Header> {
    Some(Header::Update(UpdateHeader {
        flush: 1,
        ..UpdateHeader::new(Sequence(sequence))
    }))
}

fn fragment(sequence: u16, fragment: u8, fragments: u8) -> Option<Header> {
    Some(Header::Fragment(FragmentHeader {
        sequence: Sequence(sequence),
        fragment,
        fragments,
    }))
}

fn draft(
    protocol: Protocol,
    version: u8,
    command: Command,
    header: Option<Header>,
    entries: &[Entry],
) -> Draft<'static> {
    Draft {
        header,
        entries: entries.into(),
        ..Draft::new(protocol, version, command)
    }
}

#[track_caller]
fn assert_both_ways(vector: &str, draft: &Draft<'_>) {
    let vector = octets(vector);
    assert_eq!(hex::encode(draft.emit()), hex::encode(&vector));
    let message = Message::decode(draft.protocol, &vector);
    assert_eq!(
        (message.malformed(), message.command),
        (None, Some(draft.command))
    );
    assert_eq!(
        (message.header, message.auth, message.query),
        (draft.header, draft.auth, draft.query)
    );
    assert_eq!(message.entries().collect::<Vec<_>>(), draft.entries);
}

#[test]
fn triggered_rip_version_1_is_rfc_2091_figure_3() {
    let zero = Ipv4Addr::UNSPECIFIED;
    let entry = Entry::Rip(RipEntry {
        family: RipEntry::FAMILY_IP,
        tag: 0,
        address: Ipv4Addr::new(198, 51, 100, 0),
        mask: zero,
        next_hop: zero,
        metric: 16,
    });
    assert_both_ways(
        "09 01 0000  01 000000",
        &draft(Protocol::Rip, 1, Command::UPDATE_REQUEST, update(0), &[]),
    );
    let response = "0a 01 0000  01 01 1234  0002 0000 c6336400 00000000 00000000 00000010";
    assert_both_ways(
        response,
        &draft(
            Protocol::Rip,
            1,
            Command::UPDATE_RESPONSE,
            flush(0x1234),
            &[entry],
        ),
    );
    assert_both_ways(
        "0b 01 0000  01 01 1234",
        &draft(Protocol::Rip, 1, Command::UPDATE_ACK, flush(0x1234), &[]),
    );
}

#[test]
fn triggered_rip_version_2_is_rfc_2091_figure_4() {
    assert_both_ways(
        &format!("0a 02 0000  01 00 ffff {ROUTE}"),
        &draft(
            Protocol::Rip,
            2,
            Command::UPDATE_RESPONSE,
            update(65_535),
            &[route()],
        ),
    );
}

#[test]
fn demand_rip_is_rfc_1582_figure_2() {
    assert_both_ways(
        "06 01 0000",
        &draft(Protocol::Rip, 1, Command::TRIGGERED_REQUEST, None, &[]),
    );
    assert_both_ways(
        "06 02 0000  0000 00 00",
        &draft(
            Protocol::Rip,
            2,
            Command::TRIGGERED_REQUEST,
            fragment(0, 0, 0),
            &[],
        ),
    );
    assert_both_ways(
        &format!("07 02 0000  1234 02 03 {ROUTE}"),
        &draft(
            Protocol::Rip,
            2,
            Command::TRIGGERED_RESPONSE,
            fragment(0x1234, 2, 3),
            &[route()],
        ),
    );
    assert_both_ways(
        "08 02 0000  1234 02 00",
        &draft(
            Protocol::Rip,
            2,
            Command::TRIGGERED_ACK,
            fragment(0x1234, 2, 0),
            &[],
        ),
    );
}

#[test]
fn ripng_is_rfc_2080_section_2_1() {
    let entry = Entry::Ripng(RipngEntry {
        address: "2001:db8::".parse().unwrap(),
        tag: 7,
        prefix_len: 32,
        metric: 3,
    });
    let octets = "20010db8 00000000 00000000 00000000 0007 20 03";
    assert_both_ways(
        &format!("02 01 0000 {octets}"),
        &draft(Protocol::Ripng, 1, Command::RESPONSE, None, &[entry]),
    );
    assert_both_ways(
        &format!("0a 01 0000  01 00 0005 {octets}"),
        &draft(
            Protocol::Ripng,
            1,
            Command::UPDATE_RESPONSE,
            update(5),
            &[entry],
        ),
    );
}

#[test]
fn ipx_rip_is_rfc_2091_figure_5_and_rfc_1582_figure_3() {
    let entry = Entry::IpxRip(IpxRipEntry {
        network: Network(0xa44c),
        hops: 2,
        ticks: 3,
    });
    assert_both_ways(
        "0002  0000a44c 0002 0003",
        &draft(Protocol::IpxRip, 0, Command::RESPONSE, None, &[entry]),
    );
    assert_both_ways(
        "000a  01 00 0005  0000a44c 0002 0003",
        &draft(
            Protocol::IpxRip,
            0,
            Command::UPDATE_RESPONSE,
            update(5),
            &[entry],
        ),
    );
    assert_both_ways(
        "0006",
        &draft(Protocol::IpxRip, 0, Command::TRIGGERED_REQUEST, None, &[]),
    );
    assert_both_ways(
        "0007  0005 01 02  0000a44c 0002 0003",
        &draft(
            Protocol::IpxRip,
            0,
            Command::TRIGGERED_RESPONSE,
            fragment(5, 1, 2),
            &[entry],
        ),
    );
}

fn service(name: &str) -> (String, Entry) {
    let entry = SapEntry {
        service_type: ServiceType(4),
        name: ServiceName::new(b"FS"),
        network: Network(0xa44c),
        node: Node([0, 0, 0, 0, 0, 1]),
        socket: 0x451,
        hops: 2,
    };
    (
        format!("0004 {name:0<96} 0000a44c 000000000001 0451 0002"),
        Entry::IpxSap(entry),
    )
}

#[test]
fn sap_is_rfc_2091_figure_6() {
    let (octets, entry) = service("4653");
    assert_both_ways(
        &format!("000a  01 01 0005 {octets}"),
        &draft(
            Protocol::IpxSap,
            0,
            Command::UPDATE_RESPONSE,
            flush(5),
            &[entry],
        ),
    );
    assert_both_ways(
        "0003 0004",
        &Draft {
            query: Some(ServiceType(4)),
            ..draft(Protocol::IpxSap, 0, Command::NEAREST_QUERY, None, &[])
        },
    );
}

#[test]
fn sap_takes_rfc_1582s_wide_type_and_rubbish_after_a_name() {
    let (entry_octets, entry) = service("465300ff41");
    let vector = octets(&format!(
        "0007 0005 01 01  0000 {entry_octets} 0000 {entry_octets}"
    ));
    assert_eq!(
        Message::decode(Protocol::IpxSap, &vector)
            .entries()
            .collect::<Vec<_>>(),
        [entry, entry]
    );
}

#[test]
fn a_service_name_is_shown_safely_and_read_back() {
    let name = ServiceName::new(b"A\x1b[2J\x99");
    assert_eq!(name.to_string(), r"A\x1b[2J\x99");
    assert_eq!(ServiceName::parse(&name.to_string()), Some(name));
}

const PASSWORD: &str = "ffff 0002 73656372 65740000 00000000 00000000";

#[test]
fn authentication_follows_the_update_header() {
    let auth = Some(Auth::Password(b"secret\0\0\0\0\0\0\0\0\0\0"));
    assert_both_ways(
        &format!("0a020000 01000005 {PASSWORD} {ROUTE}"),
        &Draft {
            auth,
            ..draft(
                Protocol::Rip,
                2,
                Command::UPDATE_RESPONSE,
                update(5),
                &[route()],
            )
        },
    );
    assert_both_ways(
        &format!("06020000 {PASSWORD}"),
        &Draft {
            auth,
            ..draft(Protocol::Rip, 2, Command::TRIGGERED_REQUEST, None, &[])
        },
    );
}

#[test]
fn the_trailer_is_rfc_4822_section_2_1() {
    for data_len in [16, 20] {
        let vector = format!(
            "0a020000 01000005  ffff 0003 0030 07 {data_len:02x} 00000009 {:016x} {ROUTE} ffff 0001 {}",
            0,
            "ab".repeat(16)
        );
        let auth = Cryptographic {
            packet_len: 48,
            key_id: 7,
            data_len,
            sequence: 9,
            reserved: &[0; 8],
            digest: Some(&[0xab; 16]),
        };
        assert_both_ways(
            &vector,
            &Draft {
                auth: Some(Auth::Cryptographic(auth)),
                ..draft(
                    Protocol::Rip,
                    2,
                    Command::UPDATE_RESPONSE,
                    update(5),
                    &[route()],
                )
            },
        );
    }
}

/// The digests were computed with Python's hmac module.
#[test]
fn a_key_longer_than_the_digest_fits_hashed_or_not() {
    let verify = |digest: &str, id, secret: &[u8]| {
        let vector = octets(&format!(
            "0b020000 01000005 ffff0003 001c0714 00000009 {:016x} ffff0001 {digest}",
            0
        ));
        Keyring(vec![Key::new(id, secret)]).verify(&Message::decode(Protocol::Rip, &vector))
    };
    for digest in [
        "bd2759574a88a1554d4f29343e902a33ffccdc5b",
        "5ca303d7209f97aa4b9d914ca3111b68f9acdeba",
    ] {
        assert_eq!(verify(digest, Some(7), &[b'k'; 30]), Some(true));
        assert_eq!(verify(digest, None, &[b'k'; 29]), Some(false));
        assert_eq!(verify(digest, Some(8), &[b'k'; 30]), None);
    }
}

#[test]
fn a_malformed_packet_gives_what_was_read_and_where_it_broke() {
    let cases = [
        ("", "command", 0, 0),
        ("0200 0000", "version", 1, 0),
        ("0a020000 0100 00", "sequence number", 6, 0),
        ("0a020000 0102 0005", "flush", 5, 0),
        (&format!("0a020000 01000005 {ROUTE} 0002"), "entry", 28, 1),
        (
            &format!("02020000 {ROUTE} {PASSWORD} {ROUTE}"),
            "authentication",
            24,
            2,
        ),
        (
            &format!("0a020000 {PASSWORD} 01000005 {ROUTE}"),
            "authentication",
            4,
            0,
        ),
        (&format!("02010000 {PASSWORD}"), "authentication", 4, 0),
        (
            &format!("02020000 ffff0003 0018 0110 {:024x} {ROUTE} ffff0001", 0),
            "authentication packet length",
            8,
            1,
        ),
        (
            &format!("02020000 ffff0003 002c 0110 {:024x} {ROUTE} ffff0001 00", 0),
            "authentication trailer",
            44,
            1,
        ),
    ];
    for (vector, field, offset, entries) in cases {
        let vector = octets(vector);
        let message = Message::decode(Protocol::Rip, &vector);
        let malformed = message.malformed().unwrap();
        assert_eq!(
            (malformed.field, malformed.offset, message.entries().count()),
            (field, offset, entries),
            "{vector:x?}"
        );
    }
}

#[test]
fn no_snap_length_makes_a_good_packet_malformed() {
    let vector = octets(&format!(
        "0a020000 01000005  ffff 0003 0030 07 10 00000009 {:016x} {ROUTE} ffff 0001 {:032x}",
        0, 0
    ));
    for cut in 0..vector.len() {
        let message = Message::decode_start(Protocol::Rip, &vector[..cut], vector.len() - cut);
        assert_eq!(
            (message.malformed(), message.entries().count()),
            (None, usize::from(cut >= 48)),
            "{cut}"
        );
    }
}

#[test]
fn a_password_is_masked_wherever_it_stands() {
    for vector in [
        format!("0a020000 01000005 {PASSWORD}"),
        format!("02020000 {ROUTE} {PASSWORD}"),
        format!("02020000 01000005 {PASSWORD}"),
        "02020000 ffff0002 736563".into(),
    ] {
        let mut vector = octets(&vector);
        mask_passwords(&mut vector);
        assert!(!String::from_utf8_lossy(&vector).contains("sec") && vector.ends_with(b"***"));
    }
}

#[test]
fn a_password_between_two_entries_places_is_not_read_as_a_route() {
    let vector = octets(&format!("02020000 01000005 {PASSWORD}"));
    let message = Message::decode(Protocol::Rip, &vector);
    assert!(message.malformed.is_some() && message.entries().next().is_none());
}

#[test]
fn a_prefix_without_a_mask_follows_the_class() {
    let prefix = |address: &str, mask: &str| {
        let Entry::Rip(entry) = route() else {
            unreachable!()
        };
        RipEntry {
            address: address.parse().unwrap(),
            mask: mask.parse().unwrap(),
            ..entry
        }
        .advert(2)
        .map(|advert| advert.destination.to_string())
    };
    for expected in [
        "0.0.0.0/0",
        "10.0.0.0/8",
        "172.16.0.0/16",
        "198.51.100.0/24",
        "10.1.0.0/32",
    ] {
        assert_eq!(
            prefix(expected.split('/').next().unwrap(), "0.0.0.0").as_deref(),
            Ok(expected)
        );
    }
    assert_eq!(prefix("10.0.0.0", "255.0.255.0"), Err(BadRoute::Mask));
    assert_eq!(prefix("127.0.0.0", "255.0.0.0"), Err(BadRoute::Loopback));
    assert_eq!(prefix("224.0.0.0", "240.0.0.0"), Err(BadRoute::NotUnicast));
}

fn recognised(rip_ports: &RipPorts, dst: &str, ports: Ports, payload: &str) -> Option<Protocol> {
    rip_ports.protocol(&Candidate {
        dst: Address::parse(dst).unwrap(),
        ports,
        payload: &octets(payload),
        missing: 0,
    })
}

#[test]
fn rip_is_recognised_by_either_port() {
    let protocol = |extra: &[u16], src, dst| {
        recognised(
            &RipPorts {
                extra: extra.into(),
            },
            "192.0.2.2",
            Ports { src, dst },
            "",
        )
    };
    assert_eq!(protocol(&[], 520, 40_000), Some(Protocol::Rip));
    assert_eq!(protocol(&[], 5200, 5200), None);
    assert_eq!(protocol(&[5200], 5200, 5200), Some(Protocol::Rip));
}

#[test]
fn other_services_on_port_520_are_not_rip_even_if_they_start_like_it() {
    let question = "0001 0000 0000 0000 06 726f75746572 00 0001 0001";
    for (port, payload) in [
        (53, format!("0202 0000 {question}")),
        (53, format!("0202 8180 {question}")),
        (123, format!("0b 02 00 00 {:088x}", 0)),
        (123, format!("23 02 06 ec {:088x}", 0)),
        (
            500,
            format!("0a020000 5e11c0de {:016x} 21 20 22 08 00000000 0000001c", 0),
        ),
    ] {
        for ports in [
            Ports {
                src: 520,
                dst: port,
            },
            Ports {
                src: port,
                dst: 520,
            },
        ] {
            let protocol = recognised(&RipPorts::default(), "192.0.2.2", ports, &payload);
            assert_eq!(protocol, None, "{payload}");
        }
    }
}

#[test]
fn what_is_plainly_rip_is_rip_from_any_port() {
    let from_dns = |dst, port, payload: &str| {
        recognised(
            &RipPorts::default(),
            dst,
            Ports { src: 53, dst: port },
            payload,
        )
    };
    assert_eq!(from_dns("224.0.0.9", 520, "ff"), Some(Protocol::Rip));
    assert_eq!(from_dns("ff02::9", 521, "ff"), Some(Protocol::Ripng));
    assert_eq!(from_dns("224.0.0.9", 5200, "ff"), None);
    for payload in [
        format!("02020000 {ROUTE}"),
        format!("01010000 {:032x} 00000010", 0),
        format!("0a020000 01000005 {PASSWORD} {ROUTE}"),
        "0b020000 01000005".into(),
    ] {
        assert_eq!(
            from_dns("192.0.2.2", 520, &payload),
            Some(Protocol::Rip),
            "{payload}"
        );
    }
}

#[test]
fn every_move_of_a_reachable_service_changes_its_attributes() {
    let (_, Entry::IpxSap(entry)) = service("4653") else {
        unreachable!()
    };
    let attributes = |entry: SapEntry| entry.advert().unwrap().attributes;
    // These are more addresses than any 16-bit digest could tell apart.
    let moves = (0..70_000).map(|network| SapEntry {
        network: Network(network),
        ..entry
    });
    let others = [
        SapEntry {
            node: Node([1, 0, 0, 0, 0, 1]),
            ..entry
        },
        SapEntry {
            socket: 0x452,
            ..entry
        },
    ];
    let distinct: HashSet<_> = moves.chain(others).map(attributes).collect();
    assert_eq!(distinct.len(), 70_002);
    let [first, second] = others.map(|entry| attributes(SapEntry { hops: 16, ..entry }));
    assert_eq!(first, second);
}
