//! Packets that Linux's netfilter logged.

use super::*;

const INPUT: (u16, &[u8]) = (4, &[0, 0, 0, 7]);
const OUTPUT: (u16, &[u8]) = (5, &[0, 0, 0, 3]);
const PREFIX: (u16, &[u8]) = (10, b"rip: \0");
const PAYLOAD_TYPE: u16 = 9;

fn logged(family: u8, attributes: &[(u16, &[u8])], to_octets: fn(u16) -> [u8; 2]) -> Vec<u8> {
    let mut frame = vec![family, 0, 0, 1];
    for &(kind, value) in attributes {
        frame.resize(frame.len().next_multiple_of(4), 0);
        frame.extend(to_octets(4 + value.len() as u16));
        frame.extend(to_octets(kind));
        frame.extend(value);
    }
    frame
}

#[test]
fn either_byte_order_and_family_is_read() {
    for to_octets in [u16::to_le_bytes, u16::to_be_bytes] {
        // The last family is the bridge's, and only the ether type tells what it holds.
        for (family, packet) in [(2, ipv4()), (10, ipv6()), (7, ipv6())] {
            let nested = (0x8014, &[0; 8][..]);
            let header = (1, &[0x86, 0xdd, 1, 0][..]);
            let attributes = [nested, header, PREFIX, (PAYLOAD_TYPE, &packet), INPUT];
            let frame = logged(family, &attributes, to_octets);
            assert_read(LinkType::NFLOG, &frame, ", ifindex 7");
        }
    }
}

#[test]
fn the_link_is_the_device_in_either_direction() {
    let packet = ipv4();
    for (devices, link) in [
        (&[][..], ""),
        (&[INPUT], ", ifindex 7"),
        (&[OUTPUT], ", ifindex 3"),
        (&[INPUT, OUTPUT], ", ifindex 3"),
        (&[(4, OUTPUT.1), (5, INPUT.1)], ", ifindex 3"),
    ] {
        let attributes = [devices, &[(PAYLOAD_TYPE, &packet)]].concat();
        let frame = logged(2, &attributes, u16::to_le_bytes);
        assert_read(LinkType::NFLOG, &frame, link);
    }
}

#[test]
fn a_packet_may_be_cut_by_the_rule_or_by_the_capture() {
    let frame = |packet| logged(2, &[(PAYLOAD_TYPE, packet)], u16::to_le_bytes);
    let packet = ipv4();
    let by_rule = Bench::new(LinkType::NFLOG).see(&frame(&packet[..40]));
    let by_capture = Bench::new(LinkType::NFLOG).snapped(&frame(&packet), 48);
    assert_eq!(by_rule, by_capture);
    assert_eq!(by_rule.unwrap().unwrap().missing, 12);
}

#[test]
fn an_attribute_that_is_shorter_than_its_header_ends_the_list() {
    let frame = under("02000001 0000 0100 3800 0900", &ipv4());
    assert_eq!(Bench::new(LinkType::NFLOG).see(&frame), Ok(None));
}
