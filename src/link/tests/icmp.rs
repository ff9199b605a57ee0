//! ICMP errors about RIP.

use super::*;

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
