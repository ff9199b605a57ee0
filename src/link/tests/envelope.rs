//! What the outer headers say about a datagram.

use super::*;

/// The envelope of the datagram in a frame.
fn envelope_of(frame: &Frame<'_>) -> Envelope {
    let mut envelope = None;
    let mut bench = Bench::new(frame.interface.link_type);
    bench
        .dissector
        .datagram_in(frame, |datagram| envelope = Some(datagram.envelope))
        .unwrap();
    envelope.unwrap()
}

fn envelope(link_type: LinkType, data: &[u8]) -> Envelope {
    envelope_of(&Frame::new(
        FrameNumber(1),
        Timestamp(0),
        &Interface::new(link_type),
        data,
    ))
}

#[test]
fn a_junos_unit_is_one_link_with_or_without_its_link_header() {
    let extensions = "0010 03 01 01  06 01 0e  01 02 4700  04 04 45000000";
    for (link_type, header) in [
        (
            LinkType::JUNIPER_ETHER,
            &format!("{MACS} 8100 000a 0800")[..],
        ),
        (LinkType::JUNIPER_PPP, "ff03 0021"),
        (LinkType::JUNIPER_FRELAY, "1841 03 cc"),
        (LinkType::JUNIPER_CHDLC, "0f00 0800"),
    ] {
        let sent = under(&format!("4d4743 80 {extensions} {header}"), &ipv4());
        let received = under(&format!("4d4743 83 {extensions} 02000000"), &ipv4());
        for (frame, direction) in [(sent, Direction::Outbound), (received, Direction::Inbound)] {
            assert_read(link_type, &frame, ", logical interface 69");
            assert_eq!(envelope(link_type, &frame).direction, Some(direction));
        }
    }
}

#[test]
fn a_junos_header_needs_its_magic_and_no_extensions() {
    let tagged = under(&format!("4d4743 01 {MACS} 8100 000a 0800"), &ipv4());
    assert_read(LinkType::JUNIPER_ETHER, &tagged, ", VLAN 10");
    assert_read(
        LinkType::JUNIPER_PPP,
        &under("4d4743 03 00000006", &ipv6()),
        "",
    );
    let cut_extension = under("4d4743 83 0003 04 04 45 02000000", &ipv4());
    assert_read(LinkType::JUNIPER_PPP, &cut_extension, "");
    let no_magic = under("000000 00", &ethernet());
    assert_eq!(Bench::new(LinkType::JUNIPER_ETHER).see(&no_magic), Ok(None));
}

#[test]
fn other_junos_link_types_are_read_only_without_their_link_header() {
    let unreadable = Err(Skipped::Unreadable(Unreadable::JunosLinkHeader));
    for link_type in [130, 131, 134, 135, 136, 137, 168, 200].map(LinkType) {
        let bare = under("4d4743 83 0006 04 04 45000000 06000000", &ipv6());
        assert_read(link_type, &bare, ", logical interface 69");
        for header in ["4d4743 00 c000 0021", "c000 0021"] {
            assert_eq!(
                Bench::new(link_type).see(&under(header, &ipv4())),
                unreadable
            );
        }
    }
    let pppoe = under(
        &format!("4d4743 00 {MACS} 8864 1100 0007 0036 0021"),
        &ipv4(),
    );
    assert_read(LinkType::JUNIPER_PPPOE, &pppoe, ", PPPoE session 7");
}

#[test]
fn a_tzsp_stream_is_a_link_of_its_sensor() {
    let tags = "00 00 28 04 01010101 3c 06 020000000009 50 00 01";
    let snap = format!("{MACS} aaaa03 000000 0800");
    for (encapsulation, header) in [
        (1, format!("{MACS} 0800")),
        (2, format!("1040 {snap}")),
        (4, "ff03 0021".into()),
        (5, format!("50 {snap}")),
        (7, String::new()),
    ] {
        let message = under(
            &format!("01 00 {encapsulation:04x} {tags} {header}"),
            &ipv4(),
        );
        assert_read(LinkType::TZSP, &message, ", TZSP");
        assert_read(
            LinkType::RAW,
            &in_udp(37008, &message),
            ", TZSP from 203.0.113.1",
        );
    }
}

#[test]
fn other_tzsp_messages_are_passed_over_or_counted_as_unreadable() {
    let see = |header| Bench::new(LinkType::TZSP).see(&under(header, &ethernet()));
    for header in [
        "01 04 0001 01",
        "02 00 0001 01",
        "01 00 8180 01",
        "01 00 0001 28 ff",
    ] {
        assert_eq!(see(header), Ok(None), "{header}");
    }
    assert_eq!(
        see("01 00 0012 01"),
        Err(Skipped::Unreadable(Unreadable::TzspEncapsulation))
    );
}

#[test]
fn a_tzsp_sensor_may_flag_a_frame_as_damaged() {
    for (flag, is_damaged) in [("00", false), ("01", true)] {
        let message = under(&format!("01 00 0001 11 01 {flag} 01"), &ethernet());
        assert_eq!(envelope(LinkType::TZSP, &message).is_damaged, is_damaged);
    }
}

fn ipx() -> Vec<u8> {
    packet("0000a44c.020000000001", "0000a44c.020000000002")
}

#[test]
fn the_four_ipx_framings_are_told_apart_on_ethernet_and_under_sll() {
    let framing = |link_type, headers: String| {
        let framing = envelope(link_type, &under(&headers, &ipx())).ipx_framing;
        framing.map(|framing| framing.to_string())
    };
    for (name, ethernet, cooked) in [
        ("Ethernet II", "8137", "8137"),
        ("raw 802.3", "0036", "0001"),
        ("802.2 LLC", "0039 e0e003", "0004 e0e003"),
        ("SNAP", "003e aaaa03 000000 8137", "0004 aaaa03 000000 8137"),
    ] {
        for (link_type, headers) in [
            (LinkType::ETHERNET, format!("{MACS} {ethernet}")),
            (LinkType::ETHERNET, format!("{MACS} 8100 000a {ethernet}")),
            (
                LinkType::LINUX_SLL,
                format!("0000 0001 0006 0200000000010000 {cooked}"),
            ),
        ] {
            assert_eq!(framing(link_type, headers).as_deref(), Some(name));
        }
    }
    assert_eq!(framing(LinkType::PPP, "ff03 002b".into()), None);
    let on_ppp = "0000 0200 0000 0000000000000000 8137";
    assert_eq!(framing(LinkType::LINUX_SLL, on_ppp.into()), None);
    assert_eq!(envelope(LinkType::ETHERNET, &ethernet()).ipx_framing, None);
}

#[test]
fn the_mac_addresses_are_the_innermost() {
    let macs = |link_type, frame: &[u8]| {
        let envelope = envelope(link_type, frame);
        [envelope.src_mac, envelope.dst_mac]
            .map(|mac| mac.map_or("-".into(), |mac| mac.to_string()))
    };
    let outer = "0a0000000002 0a0000000001 0800";
    let vxlan = in_udp(4789, &under("08000000 00002a00", &ethernet()));
    assert_eq!(
        macs(LinkType::ETHERNET, &under(outer, &vxlan)),
        ["02:00:00:00:00:01", "02:00:00:00:00:02"]
    );
    let tunnelled = in_ipv4(IpNumber::IPV4, 0, 0, &ipv4());
    assert_eq!(
        macs(LinkType::ETHERNET, &under(outer, &tunnelled)),
        ["-", "-"]
    );
    let cooked = under("0800 0000 00000005 0001 00 06 0200000000010000", &ipv4());
    assert_eq!(
        macs(LinkType::LINUX_SLL2, &cooked),
        ["02:00:00:00:00:01", "-"]
    );
}

/// pcapng's flags option.
fn flags(flags: u32) -> Vec<u8> {
    under("0200 0400", &flags.to_le_bytes())
}

#[test]
fn any_link_layer_error_flag_marks_a_datagram_as_damaged() {
    let interface = Interface::new(LinkType::RAW);
    let packet = ipv4();
    for bit in 0..32 {
        let frame = Frame::new(FrameNumber(1), Timestamp(0), &interface, &packet);
        let envelope = envelope_of(&Frame {
            options: &flags(1 << bit),
            ..frame
        });
        assert_eq!(envelope.is_damaged, bit >= 16, "bit {bit}");
    }
}

#[test]
fn one_damaged_fragment_damages_its_datagram() {
    let udp = &ipv4()[Ipv4Header::MIN_LEN..];
    let first = in_ipv4(IpNumber::UDP, 1, MORE_FRAGMENTS, &udp[..16]);
    let last = in_ipv4(IpNumber::UDP, 1, 2, &udp[16..]);
    let crc_error = flags(1 << 24);
    let mut bench = Bench::new(LinkType::RAW);
    let mut damaged = Vec::new();
    for (data, options) in [
        (&first, &crc_error[..]),
        (&last, &[]),
        (&first, &[]),
        (&last, &[]),
    ] {
        let frame = Frame::new(bench.count.advance(), bench.now, &bench.interface, data);
        let frame = Frame { options, ..frame };
        bench
            .dissector
            .datagram_in(&frame, |datagram| {
                damaged.push(datagram.envelope.is_damaged)
            })
            .unwrap();
    }
    assert_eq!(damaged, [true, false]);
}

#[test]
fn the_direction_is_the_link_headers_and_otherwise_pcapngs() {
    let outbound = flags(2);
    let direction = |link_type, header| {
        let interface = Interface::new(link_type);
        let data = under(header, &ipv4());
        let frame = Frame::new(FrameNumber(1), Timestamp(0), &interface, &data);
        envelope_of(&Frame {
            options: &outbound,
            ..frame
        })
        .direction
    };
    assert_eq!(direction(LinkType::PPP, "21"), Some(Direction::Outbound));
    assert_eq!(
        direction(LinkType::PPP_WITH_DIR, "00 21"),
        Some(Direction::Inbound)
    );
}
