//! Links that `testdata/` has no example of, fragments, and the limits.

use std::ops::ControlFlow;

use etherparse::{Ethernet2Header, IpNumber, Ipv4Header};

use super::*;
use crate::capture::{
    FileFormat, Frame, FrameNumber, Interface, LinkType, Reader, Source, Span, Timestamp, Writer,
};
use crate::limits::{self, Exceeded};
use crate::replay::{Observer, Settings};
use crate::session::Tracker;
use crate::testing::{self, octets};

const PAYLOAD: &[u8; 24] = b"twenty-four octets of it";
const MORE_FRAGMENTS: u16 = 0x2000;
const MACS: &str = "020000000002 020000000001";

fn packet(src: &str, dst: &str) -> Vec<u8> {
    emit::ethernet(
        Address::parse(src).unwrap(),
        Address::parse(dst).unwrap(),
        Ports { src: 520, dst: 520 },
        7,
        PAYLOAD,
    )[Ethernet2Header::LEN..]
        .to_vec()
}

fn ipv4() -> Vec<u8> {
    packet("192.0.2.1", "192.0.2.2")
}

fn under(headers: &str, inner: &[u8]) -> Vec<u8> {
    [&octets(headers), inner].concat()
}

/// `fragment` is the flags and offset.
fn in_ipv4(protocol: IpNumber, id: u16, fragment: u16, payload: &[u8]) -> Vec<u8> {
    under(
        &format!(
            "4500 {:04x} {id:04x} {fragment:04x} 40 {:02x} 0000 cb007101 cb007102",
            Ipv4Header::MIN_LEN + payload.len(),
            protocol.0
        ),
        payload,
    )
}

fn in_udp(port: u16, payload: &[u8]) -> Vec<u8> {
    in_ipv4(
        IpNumber::UDP,
        0,
        0,
        &under(
            &format!("c000 {port:04x} {:04x} 0000", 8 + payload.len()),
            payload,
        ),
    )
}

struct Bench {
    dissector: Dissector<fn(&Candidate<'_>) -> bool>,
    interface: Interface,
    count: FrameNumber,
    now: Timestamp,
}

impl<W: Fn(&Candidate<'_>) -> bool> Dissector<W> {
    fn datagram_in(
        &mut self,
        frame: &Frame<'_>,
        visit: impl FnOnce(&Datagram<'_>),
    ) -> Result<(), Skipped> {
        self.dissect(frame, |found| {
            if let Found::Datagram(datagram) = found {
                visit(datagram);
            }
        })
    }
}

#[derive(Debug, PartialEq)]
struct Seen {
    link: String,
    payload: Vec<u8>,
    missing: usize,
    earlier_frames: Vec<u64>,
}

fn whole(link: &str, earlier_frames: &[u64]) -> Result<Option<Seen>, Skipped> {
    Ok(Some(Seen {
        link: format!("interface 0{link}"),
        payload: PAYLOAD.into(),
        missing: 0,
        earlier_frames: earlier_frames.into(),
    }))
}

impl Bench {
    fn new(link_type: LinkType) -> Self {
        let dissector = Dissector::new(
            (|candidate| candidate.ports.dst == 520) as fn(&Candidate<'_>) -> bool,
            Checksums::Ignore,
        );
        Self {
            dissector,
            interface: Interface::new(link_type),
            count: FrameNumber(0),
            now: Timestamp(0),
        }
    }

    fn snapped(&mut self, data: &[u8], snap_len: usize) -> Result<Option<Seen>, Skipped> {
        let frame = Frame::new(self.count.advance(), self.now, &self.interface, data);
        let mut seen = None;
        self.dissector.datagram_in(
            &Frame {
                data: &data[..snap_len],
                ..frame
            },
            |datagram| {
                let earlier_frames = datagram
                    .earlier_frames
                    .iter()
                    .map(|frame| frame.number.0)
                    .collect();
                seen = Some(Seen {
                    link: datagram.link.to_string(),
                    payload: datagram.payload.into(),
                    missing: datagram.envelope.missing,
                    earlier_frames,
                });
            },
        )?;
        Ok(seen)
    }

    fn see(&mut self, data: &[u8]) -> Result<Option<Seen>, Skipped> {
        self.snapped(data, data.len())
    }
}

fn ipv6() -> Vec<u8> {
    packet("fe80::1", "ff02::9")
}

fn ethernet() -> Vec<u8> {
    under(&format!("{MACS} 0800"), &ipv4())
}

/// Asserts that a frame gives the payload, on the link that has these words after its interface.
#[track_caller]
fn assert_read(link_type: LinkType, frame: &[u8], link: &str) {
    assert_eq!(Bench::new(link_type).see(frame), whole(link, &[]));
}

#[track_caller]
fn assert_tunnelled(packet: &[u8], kind: &str, rest: &str) {
    let link = format!(", {kind} tunnel 203.0.113.1 - 203.0.113.2{rest}");
    assert_read(LinkType::RAW, packet, &link);
}

#[test]
fn headers_of_the_capturing_host_are_read() {
    assert_read(LinkType::NULL, &under("1c000000", &ipv6()), "");
    assert_read(LinkType::NULL, &under("00000002", &ipv4()), "");
    assert_read(LinkType::IPV6, &ipv6(), "");
    let tagged = under("0000 0001 0006 0200000000010000 8100 000a 0800", &ipv4());
    assert_read(LinkType::LINUX_SLL, &tagged, ", VLAN 10");
    let indexed = under("0800 0000 00000005 0304 00 06 0000000000000000", &ipv4());
    assert_read(LinkType::LINUX_SLL2, &indexed, ", ifindex 5");
}

#[test]
fn serial_links_are_read() {
    assert_read(LinkType::PPP, &under("57", &ipv6()), "");
    assert_read(LinkType::PPP_HDLC, &under("0f00 0800", &ipv4()), "");
    assert_read(LinkType::PPP, &under("ff03 0031 0001", &ethernet()), "");
    for (frame, link) in [
        (under("1841 03 cc", &ipv4()), ", DLCI 100"),
        (under("0400 0209 03 8e", &ipv6()), ", DLCI 131138"),
        (under("1841 03 cf 0021", &ipv4()), ", DLCI 100"),
    ] {
        assert_read(LinkType::FRELAY, &frame, link);
    }
}

#[test]
fn a_source_route_on_token_ring_is_skipped() {
    let headers = "1040 020000000002 820000000001 0630 00110020 aaaa03 000000 0800";
    assert_read(LinkType::TOKEN_RING, &under(headers, &ipv4()), "");
}

#[test]
fn a_pseudowire_may_have_a_control_word() {
    for labels in ["00010040 00020140 00000000", "00020140"] {
        let frame = under(&format!("{MACS} 8847 {labels}"), &ethernet());
        assert_read(LinkType::ETHERNET, &frame, ", pseudowire 32");
    }
}

#[test]
fn an_ipsec_authentication_header_is_skipped() {
    let payload = under(
        "11 01 0000 00000001 00000001",
        &ipv4()[Ipv4Header::MIN_LEN..],
    );
    let packet = in_ipv4(IpNumber::AUTHENTICATION_HEADER, 0, 0, &payload);
    assert_read(LinkType::RAW, &packet, "");
}

#[test]
fn gre_and_its_variants_name_their_links() {
    let gre = |header, inner: &[u8]| in_ipv4(IpNumber::GRE, 0, 0, &under(header, inner));
    let keyed = gre("b000 6558 00000000 00000009 00000001", &ethernet());
    assert_tunnelled(&keyed, "GRE", ", key 9");
    assert_tunnelled(&gre("0000 88be", &ethernet()), "GRE", "");
    let erspan_iii = "1000 22eb 00000001 2000 0005 00000000 00000001 0000000000000000";
    assert_tunnelled(&gre(erspan_iii, &ethernet()), "GRE", ", ERSPAN session 5");
    let pptp = gre("3081 880b 00380001 00000001 00000001 21", &ipv4());
    assert_tunnelled(&pptp, "GRE", "");
}

#[test]
fn other_tunnels_name_their_links() {
    let geneve = in_udp(6081, &under("01 00 6558 00002a00 00000000", &ethernet()));
    assert_read(LinkType::RAW, &geneve, ", Geneve 42");
    assert_tunnelled(&in_ipv4(IpNumber::IPV6, 0, 0, &ipv6()), "IP-in-IP", "");
    let l2tp = in_udp(1701, &under("0002 0001 0003 ff03 0021", &ipv4()));
    assert_tunnelled(&l2tp, "L2TP", ", session 3");
    let vxlan = in_udp(4789, &under("08000000 00002a00", &ethernet()));
    assert_tunnelled(
        &in_ipv4(IpNumber::IPV4, 0, 0, &vxlan),
        "IP-in-IP",
        ", VXLAN 42",
    );
}

#[test]
fn a_datagram_quoted_in_an_icmp_error_is_no_datagram() {
    assert_eq!(
        Bench::new(LinkType::RAW).see(&in_ipv4(
            IpNumber::ICMP,
            0,
            0,
            &under("0303 0000 00000000", &ipv4())
        )),
        Ok(None)
    );
}

#[test]
fn a_snapped_datagram_is_told_from_one_whose_length_is_wrong() {
    let seen = Bench::new(LinkType::RAW)
        .snapped(&ipv4(), 40)
        .unwrap()
        .unwrap();
    assert_eq!((&seen.payload[..], seen.missing), (&PAYLOAD[..12], 12));
    let mut too_long = ipv4();
    let mut wrong_length = None;
    too_long[25] += 1;
    let mut bench = Bench::new(LinkType::RAW);
    let frame = Frame::new(FrameNumber(1), bench.now, &bench.interface, &too_long);
    bench
        .dissector
        .datagram_in(&frame, |datagram| {
            wrong_length = datagram.envelope.wrong_length
        })
        .unwrap();
    assert_eq!(wrong_length, Some(33));
}

#[test]
fn compressed_ppp_is_counted_as_unreadable() {
    assert_eq!(
        Bench::new(LinkType::PPP).see(&octets("ff03 00fd 9000")),
        Err(Skipped::Unreadable(Unreadable::Scrambled))
    );
}

#[test]
fn ipv4_fragments_come_in_any_order_and_expire() {
    let udp = &ipv4()[Ipv4Header::MIN_LEN..];
    let mut bench = Bench::new(LinkType::RAW);
    let first = in_ipv4(IpNumber::UDP, 1, MORE_FRAGMENTS, &udp[..16]);
    let last = in_ipv4(IpNumber::UDP, 1, 2, &udp[16..]);
    assert_eq!(
        [bench.see(&last), bench.see(&first)],
        [Ok(None), whole("", &[1])]
    );
    assert_eq!(bench.see(&first), Ok(None));
    bench.now = bench.now + Span::seconds(61);
    assert_eq!(bench.see(&last), Ok(None));
}

#[test]
fn a_snapped_first_fragment_is_a_truncated_datagram() {
    let seen = Bench::new(LinkType::RAW)
        .snapped(
            &in_ipv4(IpNumber::UDP, 1, MORE_FRAGMENTS, &ipv4()[20..44]),
            36,
        )
        .unwrap()
        .unwrap();
    assert_eq!((&seen.payload[..], seen.missing), (&PAYLOAD[..8], 16));
}

#[test]
fn ipv6_fragments_follow_other_extension_headers() {
    let v6 = ipv6();
    let mut bench = Bench::new(LinkType::RAW);
    let fragment = |offset: u16, part: &[u8]| {
        let start = format!(
            "60000000 {:04x} 00 ff {} 2c00 010400000000 1100 {offset:04x} 00000009",
            16 + part.len(),
            hex::encode(&v6[8..40])
        );
        under(&start, part)
    };
    assert_eq!(
        [
            bench.see(&fragment(1, &v6[40..56])),
            bench.see(&fragment(16, &v6[56..]))
        ],
        [Ok(None), whole("", &[1])]
    );
}

#[test]
fn multilink_fragments_take_either_header_and_any_member() {
    let ppp = under("21", &ipv4());
    for headers in [
        ["80ffffff", "40000001", "00000000"],
        ["8fff", "4001", "0000"],
    ] {
        let mut bench = Bench::new(LinkType::PPP);
        let [first, last, middle] = [0, 1, 2].map(|index| {
            under(
                &format!("003d {}", headers[index]),
                [&ppp[..20], &ppp[40..], &ppp[20..40]][index],
            )
        });
        assert_eq!([bench.see(&first), bench.see(&last)], [Ok(None), Ok(None)]);
        bench.interface.index = 1;
        assert_eq!(bench.see(&middle), whole(", multilink bundle", &[1, 2]));
    }
}

#[test]
fn multilink_fragments_of_two_circuits_are_not_joined() {
    let ppp = under("21", &ipv4());
    let mut bench = Bench::new(LinkType::FRELAY);
    let mut see =
        |dlci, header, part| bench.see(&under(&format!("{dlci} 03 cf 003d {header}"), part));
    assert_eq!(
        [
            see("1841", "80000001", &ppp[..20]),
            see("1851", "40000002", &ppp[20..])
        ],
        [Ok(None), Ok(None)]
    );
    assert_eq!(
        see("1841", "40000002", &ppp[20..])
            .unwrap()
            .unwrap()
            .earlier_frames,
        [1]
    );
}

#[test]
fn tunnel_depth_is_limited() {
    let nested = |depth| (0..depth).fold(ipv4(), |inner, _| in_ipv4(IpNumber::IPV4, 0, 0, &inner));
    assert!(
        Bench::new(LinkType::RAW)
            .see(&nested(limits::TUNNEL_DEPTH))
            .unwrap()
            .is_some()
    );
    assert_eq!(
        Bench::new(LinkType::RAW).see(&nested(limits::TUNNEL_DEPTH + 1)),
        Err(Skipped::Limit(Exceeded::TunnelDepth))
    );
}

#[test]
fn reassembly_memory_is_limited_and_other_traffic_takes_none_of_it() {
    let mut bench = Bench::new(LinkType::RAW);
    let far = |id| in_ipv4(IpNumber::UDP, id, MORE_FRAGMENTS | 8000, &[0; 8]);
    for id in 0..5000 {
        assert_eq!(
            [
                bench.see(&in_ipv4(
                    IpNumber::UDP,
                    id,
                    MORE_FRAGMENTS,
                    &octets("c000 0801 ffff 0000")
                )),
                bench.see(&far(id))
            ],
            [Ok(None), Ok(None)]
        );
    }
    assert_eq!(
        (5000..7000).find_map(|id| bench.see(&far(id)).err()),
        None,
        "fragments without a first one are dropped at the limit"
    );
    let wanted = |id| {
        in_ipv4(
            IpNumber::UDP,
            id,
            MORE_FRAGMENTS,
            &octets("0208 0208 ffff 0000"),
        )
    };
    let refusal = (7000..9000).find_map(|id| bench.see(&wanted(id)).and(bench.see(&far(id))).err());
    assert_eq!(refusal, Some(Skipped::Limit(Exceeded::ReassemblyMemory)));
}

#[test]
fn bridged_frames_are_padded_on_atm_and_not_on_frame_relay() {
    let ring = under(&format!("00 40 {MACS} aaaa03 000000 0800"), &ipv4());
    let fddi = under(&format!("00 50 {MACS} aaaa03 000000 0800"), &ipv4());
    let with_fcs = [ethernet(), vec![0xee; 4]].concat();
    for (protocol, frame) in [
        ("0007", ethernet()),
        ("0001", with_fcs),
        ("0009", ring),
        ("000a", fddi),
    ] {
        let atm = under(&format!("aaaa03 0080c2 {protocol} 0000"), &frame);
        assert_read(LinkType::ATM_RFC1483, &atm, "");
        let relayed = under(&format!("1841 03 00 80 0080c2 {protocol}"), &frame);
        assert_read(LinkType::FRELAY, &relayed, ", DLCI 100");
    }
}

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

/// A PPP packet with RIP's ports, as multilink fragments of `size` octets numbered from `first`.
fn multilink(src: &str, payload: &[u8], size: usize, first: u32) -> Vec<Vec<u8>> {
    let [src, dst] = [src, "224.0.0.9"].map(|address| Address::parse(address).unwrap());
    let frame = emit::ethernet(src, dst, Ports { src: 520, dst: 520 }, 7, payload);
    let packet = under("21", &frame[Ethernet2Header::LEN..]);
    let last = (packet.len() - 1) / size;
    let fragment = |(index, part)| {
        let flags = u8::from(index == 0) << 7 | u8::from(index == last) << 6;
        under(
            &format!("003d {flags:02x} {:06x}", first + index as u32),
            part,
        )
    };
    packet.chunks(size).enumerate().map(fragment).collect()
}

fn payloads<'a>(frames: impl IntoIterator<Item = &'a Vec<u8>>) -> Vec<Vec<u8>> {
    let mut bench = Bench::new(LinkType::PPP);
    let seen = frames
        .into_iter()
        .filter_map(|frame| bench.see(frame).unwrap());
    seen.map(|seen| seen.payload).collect()
}

#[test]
fn both_ends_fragments_are_told_apart_however_they_interleave() {
    // The second packet has the same length, or one fragment more.
    for len in [60, 90] {
        let sent = [vec![0x11; 60], vec![0x27; len]];
        let ends = [
            multilink("192.0.2.1", &sent[0], 32, 5),
            multilink("192.0.2.2", &sent[1], 32, 5),
        ];
        let count = ends[0].len() + ends[1].len();
        for turns in
            (0..1_u32 << count).filter(|turns| turns.count_ones() as usize == ends[1].len())
        {
            let mut queues = ends.each_ref().map(|fragments| fragments.iter());
            let frames =
                (0..count).map(|turn| queues[(turns >> turn & 1) as usize].next().unwrap());
            let mut seen = payloads(frames);
            seen.sort();
            assert_eq!(seen, sent, "{turns:b}");
        }
    }
}

#[test]
fn a_fragment_is_not_joined_to_the_other_ends_when_its_own_is_lost() {
    let earlier = multilink("192.0.2.1", PAYLOAD, 100, 4);
    let ours = multilink("192.0.2.1", &[0x11; 60], 50, 5);
    let theirs = multilink("192.0.2.2", &[0x27; 60], 50, 5);
    let seen = payloads([&earlier[0], &earlier[0], &ours[0], &theirs[1], &ours[1]]);
    assert_eq!(seen[2..], [[0x11; 60]]);
}

#[test]
fn a_wrong_checksum_is_still_read_where_numbers_are_not_shared() {
    let mut fragments = multilink("192.0.2.1", &[0x11; 60], 50, 5);
    *fragments[1].last_mut().unwrap() = 0;
    assert_eq!(payloads(&fragments).len(), 1);
}

#[test]
fn a_datagram_names_the_members_that_its_fragments_came_on() {
    let packet = under("21", &in_ipv4(IpNumber::IPV4, 0, 0, &ipv4()));
    let mut bench = Bench::new(LinkType::PPP);
    assert_eq!(bench.see(&under("003d 80000001", &packet[..30])), Ok(None));
    bench.interface.index = 3;
    let mut members = Vec::new();
    for data in [under("003d 40000002", &packet[30..]), packet] {
        let frame = Frame::new(bench.count.advance(), bench.now, &bench.interface, &data);
        bench
            .dissector
            .datagram_in(&frame, |datagram| {
                members.extend(datagram.member_links.iter().map(Link::to_string))
            })
            .unwrap();
    }
    let tunnel = "IP-in-IP tunnel 203.0.113.1 - 203.0.113.2";
    assert_eq!(
        members,
        [0, 3].map(|index| format!("interface {index}, {tunnel}"))
    );
}

/// A story on PPP: packets with routes as two multilink fragments, and the others as they are.
/// Frames take the interfaces in `members` in turn.
fn on_a_bundle(story: &str, members: &[u32]) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new(), FileFormat::Pcapng).unwrap();
    let mut members = members.iter().cycle();
    let mut sequence = 0;
    let progress = Reader::new(&testing::capture(story)[..])
        .unwrap()
        .read_all(|frame| {
            let packet = under("21", &frame.data[Ethernet2Header::LEN..]);
            let mut parts = vec![packet.clone()];
            if packet.len() > 50 {
                parts = vec![
                    under(&format!("003d 80 {sequence:06x}"), &packet[..30]),
                    under(&format!("003d 40 {:06x}", sequence + 1), &packet[30..]),
                ];
                sequence += 2;
            }
            for (part, &index) in parts.iter().zip(&mut members) {
                let interface = Interface {
                    index,
                    ..Interface::new(LinkType::PPP)
                };
                writer
                    .write(
                        &Frame::new(frame.number, frame.time.unwrap(), &interface, part),
                        &[],
                    )
                    .unwrap();
            }
            ControlFlow::Continue(())
        });
    progress.unwrap();
    writer.finish().unwrap()
}

#[test]
fn multilink_and_plain_ppp_on_a_bundles_members_are_one_session() {
    let story = "B request; A flush 0; B ack-flush 0; A update 1 1=1; B ack 1;
        A request; B flush 0; A ack-flush 0; B update 1 2=1; A ack 1;
        wait 30; A update 2 3=1; B ack 2; wait 30; end";
    // In the last two, member 1 has one ack and no fragment.
    let early_ack = [&[0; 5][..], &[1], &[0; 20]].concat();
    let late_ack = [&[0; 15][..], &[1]].concat();
    for members in [
        &[0][..],
        &[0, 0, 0, 0, 1],
        &[0, 1],
        &[0, 1, 1],
        &late_ack,
        &early_ack,
    ] {
        let (audit, outcome) = testing::audit(&on_a_bundle(story, members));
        assert_eq!(testing::listed(&audit), "", "{members:?}");
        assert_eq!(outcome.tracker.sessions(&[]).len(), 1, "{members:?}");
    }
}

#[derive(Default)]
struct Errors(Vec<String>);

impl Observer for Errors {
    fn unreachable(&mut self, error: &Unreachable, _: &Tracker) {
        let Unreachable {
            frame,
            reporter,
            src,
            dst,
            reason,
            ..
        } = error;
        self.0
            .push(format!("{frame} {reporter}: {src} > {dst}, {reason}"));
    }
}

/// What a replay of these IP packets tells a nested observer. None may count as a message.
fn errors(packets: &[Vec<u8>]) -> Vec<String> {
    let frames = packets.iter().map(|packet| (testing::START, &packet[..]));
    let capture = testing::capture_of(LinkType::RAW.0, frames);
    let mut observers = ((), Some(Errors::default()));
    let outcome = testing::observe(&capture, &Settings::default(), &mut observers);
    assert_eq!(outcome.messages, 0);
    observers.1.unwrap().0
}

fn icmp(header: &str, quoted: &[u8]) -> Vec<u8> {
    in_ipv4(IpNumber::ICMP, 0, 0, &under(header, quoted))
}

#[test]
fn an_icmp_error_about_rip_reaches_the_observer_with_its_reason() {
    let first_fragment = in_ipv4(IpNumber::UDP, 1, MORE_FRAGMENTS, &ipv4()[20..36]);
    let packets = [
        icmp("0303 0000 00000000", &ipv4()),
        // RFC 792 quotes only eight octets after the IP header.
        icmp("030d 0000 00000000", &ipv4()[..28]),
        icmp("0304 0000 00000128", &ipv4()),
        icmp("0305 0000 00000000", &first_fragment),
    ];
    assert_eq!(
        errors(&packets),
        [
            "1 203.0.113.1: 192.0.2.1 > 192.0.2.2, port unreachable",
            "2 203.0.113.1: 192.0.2.1 > 192.0.2.2, administratively prohibited",
            "3 203.0.113.1: 192.0.2.1 > 192.0.2.2, fragmentation needed, MTU 296",
            "4 203.0.113.1: 203.0.113.1 > 203.0.113.2, destination unreachable, code 5",
        ]
    );
}

#[test]
fn an_icmpv6_error_about_ripng_does_too() {
    let [src, dst] = ["fe80::1", "fe80::2"].map(|address| Address::parse(address).unwrap());
    let frame = emit::ethernet(src, dst, Ports { src: 521, dst: 521 }, 0, PAYLOAD);
    let quoted = &frame[Ethernet2Header::LEN..];
    let error = |header| {
        let len = 8 + quoted.len();
        under(
            &format!(
                "60000000 {len:04x} 3a ff fe80{:028x} fe80{:028x} {header}",
                2, 1
            ),
            quoted,
        )
    };
    let packets = [
        "0104 0000 00000000",
        "0200 0000 00000500",
        "8000 0000 00000000",
    ]
    .map(error);
    assert_eq!(
        errors(&packets),
        [
            "1 fe80::2: fe80::1 > fe80::2, port unreachable",
            "2 fe80::2: fe80::1 > fe80::2, fragmentation needed, MTU 1280",
        ]
    );
}

#[test]
fn other_icmp_is_not_reported() {
    let port_unreachable = "0303 0000 00000000";
    let udp = |ports| in_ipv4(IpNumber::UDP, 0, 0, &octets(&format!("{ports} 0030 0000")));
    let later_fragment = in_ipv4(IpNumber::UDP, 1, 2, &ipv4()[20..]);
    let packets = [
        icmp("0b00 0000 00000000", &ipv4()),
        icmp(port_unreachable, &udp("0208 c000")),
        icmp(port_unreachable, &udp("0035 0208")),
        icmp(port_unreachable, &later_fragment),
        icmp(port_unreachable, &icmp(port_unreachable, &ipv4())),
        icmp(port_unreachable, &ipv4()[..27]),
    ];
    assert_eq!(errors(&packets), [""; 0]);
}
