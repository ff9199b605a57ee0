//! Links that `testdata/` has no example of, fragments, and the limits.

use super::*;
use crate::capture::{Frame, FrameNumber, Interface, LinkType, Span, Timestamp};
use crate::limits::{self, Exceeded};
use crate::testing::octets;

const PAYLOAD: &[u8; 24] = b"twenty-four octets of it";
const MACS: &str = "020000000002 020000000001";

fn packet(src: &str, dst: &str) -> Vec<u8> {
    emit::ethernet(
        Address::parse(src).unwrap(),
        Address::parse(dst).unwrap(),
        Ports { src: 520, dst: 520 },
        7,
        PAYLOAD,
    )[14..]
        .to_vec()
}

fn ipv4() -> Vec<u8> {
    packet("192.0.2.1", "192.0.2.2")
}

fn under(headers: &str, inner: &[u8]) -> Vec<u8> {
    [&octets(headers), inner].concat()
}

/// `fragment` is the flags and offset.
fn in_ipv4(protocol: u8, id: u16, fragment: u16, payload: &[u8]) -> Vec<u8> {
    under(
        &format!(
            "4500 {:04x} {id:04x} {fragment:04x} 40 {protocol:02x} 0000 cb007101 cb007102",
            20 + payload.len()
        ),
        payload,
    )
}

fn in_udp(port: u16, payload: &[u8]) -> Vec<u8> {
    in_ipv4(
        17,
        0,
        0,
        &under(
            &format!("c000 {port:04x} {:04x} 0000", 8 + payload.len()),
            payload,
        ),
    )
}

struct Bench {
    dissector: Dissector<fn(Transport, Ports) -> bool>,
    interface: Interface,
    count: FrameNumber,
    now: Timestamp,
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
    fn new(link_type: u16) -> Self {
        let dissector = Dissector::new(
            (|_, ports| ports.dst == 520) as fn(Transport, Ports) -> bool,
            false,
        );
        Self {
            dissector,
            interface: Interface::new(LinkType(link_type)),
            count: FrameNumber(0),
            now: Timestamp(0),
        }
    }

    fn snapped(&mut self, data: &[u8], snap_len: usize) -> Result<Option<Seen>, Skipped> {
        let (frame, mut seen) = (
            Frame::new(self.count.advance(), self.now, &self.interface, data),
            None,
        );
        self.dissector.dissect(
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

#[test]
fn each_wrapping_gives_the_same_payload_and_names_its_link() {
    let (v6, ethernet) = (
        packet("fe80::1", "ff02::9"),
        under(&format!("{MACS} 0800"), &ipv4()),
    );
    let tunnel =
        |kind: &str, rest: &str| format!(", {kind} tunnel 203.0.113.1 - 203.0.113.2{rest}");
    let cases = [
        (0, under("1c000000", &v6), String::new()),
        (0, under("00000002", &ipv4()), String::new()),
        (229, v6.clone(), String::new()),
        (9, under("57", &v6), String::new()),
        (50, under("0f00 0800", &ipv4()), String::new()),
        (9, under("ff03 0031 0001", &ethernet), String::new()),
        (107, under("1841 03 cc", &ipv4()), ", DLCI 100".into()),
        (107, under("0400 0209 03 8e", &v6), ", DLCI 131138".into()),
        (107, under("1841 03 cf 0021", &ipv4()), ", DLCI 100".into()),
        (
            6,
            under(
                "1040 020000000002 820000000001 0630 00110020 aaaa03 000000 0800",
                &ipv4(),
            ),
            String::new(),
        ),
        (
            113,
            under("0000 0001 0006 0200000000010000 8100 000a 0800", &ipv4()),
            ", VLAN 10".into(),
        ),
        (
            276,
            under("0800 0000 00000005 0304 00 06 0000000000000000", &ipv4()),
            ", ifindex 5".into(),
        ),
        (
            1,
            under(
                &format!("{MACS} 8847 00010040 00020140 00000000"),
                &ethernet,
            ),
            ", pseudowire 32".into(),
        ),
        (
            1,
            under(&format!("{MACS} 8847 00020140"), &ethernet),
            ", pseudowire 32".into(),
        ),
        (
            101,
            in_udp(6081, &under("01 00 6558 00002a00 00000000", &ethernet)),
            ", Geneve 42".into(),
        ),
        (101, in_ipv4(41, 0, 0, &v6), tunnel("IP-in-IP", "")),
        (
            101,
            in_ipv4(
                51,
                0,
                0,
                &under("11 01 0000 00000001 00000001", &ipv4()[20..]),
            ),
            String::new(),
        ),
        (
            101,
            in_ipv4(
                47,
                0,
                0,
                &under("b000 6558 00000000 00000009 00000001", &ethernet),
            ),
            tunnel("GRE", ", key 9"),
        ),
        (
            101,
            in_ipv4(47, 0, 0, &under("0000 88be", &ethernet)),
            tunnel("GRE", ""),
        ),
        (
            101,
            in_ipv4(
                47,
                0,
                0,
                &under(
                    "1000 22eb 00000001 2000 0005 00000000 00000001 0000000000000000",
                    &ethernet,
                ),
            ),
            tunnel("GRE", ", ERSPAN session 5"),
        ),
        (
            101,
            in_ipv4(
                47,
                0,
                0,
                &under("3081 880b 00380001 00000001 00000001 21", &ipv4()),
            ),
            tunnel("GRE", ""),
        ),
        (
            101,
            in_udp(1701, &under("0002 0001 0003 ff03 0021", &ipv4())),
            tunnel("L2TP", ", session 3"),
        ),
        (
            101,
            in_ipv4(
                4,
                0,
                0,
                &in_udp(4789, &under("08000000 00002a00", &ethernet)),
            ),
            tunnel("IP-in-IP", ", VXLAN 42"),
        ),
    ];
    for (link_type, frame, link) in cases {
        assert_eq!(
            Bench::new(link_type).see(&frame),
            whole(&link, &[]),
            "{}",
            hex::encode(frame)
        );
    }
}

#[test]
fn a_datagram_quoted_in_an_icmp_error_is_no_datagram() {
    assert_eq!(
        Bench::new(101).see(&in_ipv4(1, 0, 0, &under("0303 0000 00000000", &ipv4()))),
        Ok(None)
    );
}

#[test]
fn a_snapped_datagram_is_told_from_one_whose_length_lies() {
    let seen = Bench::new(101).snapped(&ipv4(), 40).unwrap().unwrap();
    assert_eq!((&seen.payload[..], seen.missing), (&PAYLOAD[..12], 12));
    let (mut lying, mut wrong_length) = (ipv4(), None);
    lying[25] += 1;
    let mut bench = Bench::new(101);
    let frame = Frame::new(FrameNumber(1), bench.now, &bench.interface, &lying);
    bench
        .dissector
        .dissect(&frame, |datagram| {
            wrong_length = datagram.envelope.wrong_length
        })
        .unwrap();
    assert_eq!(wrong_length, Some(33));
}

#[test]
fn compressed_ppp_is_counted_as_unreadable() {
    assert_eq!(
        Bench::new(9).see(&octets("ff03 00fd 9000")),
        Err(Skipped::Unreadable(Unreadable::Scrambled))
    );
}

#[test]
fn ipv4_fragments_come_in_any_order_and_expire() {
    let (udp, mut bench) = (&ipv4()[20..], Bench::new(101));
    let (first, last) = (
        in_ipv4(17, 1, 0x2000, &udp[..16]),
        in_ipv4(17, 1, 2, &udp[16..]),
    );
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
    let seen = Bench::new(101)
        .snapped(&in_ipv4(17, 1, 0x2000, &ipv4()[20..44]), 36)
        .unwrap()
        .unwrap();
    assert_eq!((&seen.payload[..], seen.missing), (&PAYLOAD[..8], 16));
}

#[test]
fn ipv6_fragments_follow_other_extension_headers() {
    let (v6, mut bench) = (packet("fe80::1", "ff02::9"), Bench::new(101));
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
        let mut bench = Bench::new(9);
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
    let (ppp, mut bench) = (under("21", &ipv4()), Bench::new(107));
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
    let nested = |depth| (0..depth).fold(ipv4(), |inner, _| in_ipv4(4, 0, 0, &inner));
    assert!(
        Bench::new(101)
            .see(&nested(limits::TUNNEL_DEPTH))
            .unwrap()
            .is_some()
    );
    assert_eq!(
        Bench::new(101).see(&nested(limits::TUNNEL_DEPTH + 1)),
        Err(Skipped::Limit(Exceeded::TunnelDepth))
    );
}

#[test]
fn reassembly_memory_is_limited_and_other_traffic_takes_none_of_it() {
    let mut bench = Bench::new(101);
    let far = |id| in_ipv4(17, id, 0x2000 | 8000, &[0; 8]);
    for id in 0..5000 {
        assert_eq!(
            [
                bench.see(&in_ipv4(17, id, 0x2000, &octets("c000 0801 ffff 0000"))),
                bench.see(&far(id))
            ],
            [Ok(None), Ok(None)]
        );
    }
    assert_eq!(
        (5000..7000).find_map(|id| bench.see(&far(id)).err()),
        None,
        "orphans make way"
    );
    let wanted = |id| in_ipv4(17, id, 0x2000, &octets("0208 0208 ffff 0000"));
    let refusal = (7000..9000).find_map(|id| bench.see(&wanted(id)).and(bench.see(&far(id))).err());
    assert_eq!(refusal, Some(Skipped::Limit(Exceeded::ReassemblyMemory)));
}
