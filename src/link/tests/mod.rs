//! Links that `testdata/` has no example of, fragments, and the limits.

mod control;
mod envelope;
mod icmp;
mod multilink;
mod nflog;
mod wrong_type;
mod x25;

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
        mut visit: impl FnMut(&Datagram<'_>),
    ) -> Result<(), Skipped> {
        self.dissect(frame, |found| {
            if let Found::Datagram(datagram) = found {
                visit(datagram);
            }
        })
    }
}

#[derive(Debug, PartialEq)]
struct Dissected {
    link: String,
    payload: Vec<u8>,
    missing: usize,
    earlier_frames: Vec<u64>,
}

fn whole(link: &str, earlier_frames: &[u64]) -> Result<Option<Dissected>, Skipped> {
    Ok(Some(Dissected {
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

    fn snapped(&mut self, data: &[u8], snap_len: usize) -> Result<Option<Dissected>, Skipped> {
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
                seen = Some(Dissected {
                    link: datagram.link.to_string(),
                    payload: datagram.payload.into(),
                    missing: datagram.envelope.missing,
                    earlier_frames,
                });
            },
        )?;
        Ok(seen)
    }

    fn see(&mut self, data: &[u8]) -> Result<Option<Dissected>, Skipped> {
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
