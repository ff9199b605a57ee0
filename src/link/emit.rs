//! A datagram into an Ethernet frame.

use std::net::{Ipv4Addr, Ipv6Addr};

use etherparse::{Ethernet2Header, IpHeaders, IpNumber, Ipv4Header, Ipv6Header, PacketBuilder};

use super::datagram::{IPX_HEADER_LEN, IPX_NO_CHECKSUM};
use super::headers::ether_type;
use super::{Address, IpxAddress, Node, Ports};

/// The shortest Ethernet frame, less its FCS.
const SHORTEST_FRAME: usize = 60;
/// The class for network control, with which routers mark their own traffic.
const DSCP_CS6: u8 = 48;

/// `id` is IPv4's identification, or IPX's packet type.
///
/// # Panics
/// If the addresses are of two families, or the payload does not fit a datagram.
pub(crate) fn ethernet(
    src: Address,
    dst: Address,
    ports: Ports,
    id: u16,
    payload: &[u8],
) -> Vec<u8> {
    let (ether_type, packet) = match (src, dst) {
        (Address::Ipx(src), Address::Ipx(dst)) => {
            (ether_type::IPX, ipx(src, dst, ports, id as u8, payload))
        }
        (Address::V4(src), Address::V4(dst)) => (
            ether_type::IPV4,
            udp(ipv4_header(src, dst, id), ports, payload),
        ),
        (Address::V6(src), Address::V6(dst)) => {
            (ether_type::IPV6, udp(ipv6_header(src, dst), ports, payload))
        }
        _ => panic!("{src} cannot reach {dst}"),
    };
    let header = Ethernet2Header {
        source: mac(src),
        destination: mac(dst),
        ether_type: ether_type.into(),
    };
    let mut frame = header.to_bytes().to_vec();
    frame.extend(packet);
    frame.resize(frame.len().max(SHORTEST_FRAME), 0);
    frame
}

fn ipv4_header(src: Ipv4Addr, dst: Ipv4Addr, id: u16) -> IpHeaders {
    let header = Ipv4Header {
        dscp: DSCP_CS6.try_into().expect("six bits"),
        identification: id,
        time_to_live: 1,
        protocol: IpNumber::UDP,
        source: src.octets(),
        destination: dst.octets(),
        ..Default::default()
    };
    IpHeaders::Ipv4(header, Default::default())
}

fn ipv6_header(src: Ipv6Addr, dst: Ipv6Addr) -> IpHeaders {
    let header = Ipv6Header {
        // RIPng is sent with a hop limit of 255 (RFC 2080 section 2.4.2).
        hop_limit: u8::MAX,
        source: src.octets(),
        destination: dst.octets(),
        ..Default::default()
    };
    IpHeaders::Ipv6(header, Default::default())
}

/// The MAC address for an address: a group's by RFC 1112 or RFC 2464, or a locally administered
/// one.
fn mac(address: Address) -> [u8; 6] {
    match address {
        Address::Ipx(address) => address.node.0,
        Address::V4(address) => match address.octets() {
            [_, b, c, d] if address.is_multicast() => [0x01, 0x00, 0x5e, b & 0x7f, c, d],
            _ if address.is_broadcast() => Node::BROADCAST.0,
            [a, b, c, d] => [0x02, 0x00, a, b, c, d],
        },
        Address::V6(address) => match address.octets() {
            [0xff, .., a, b, c, d] => [0x33, 0x33, a, b, c, d],
            [.., a, b, c, d] => [0x02, 0x00, a, b, c, d],
        },
    }
}

fn udp(header: IpHeaders, ports: Ports, payload: &[u8]) -> Vec<u8> {
    let mut packet = Vec::new();
    let builder = PacketBuilder::ip(header).udp(ports.src, ports.dst);
    builder
        .write(&mut packet, payload)
        .expect("the payload fits a datagram");
    packet
}

fn ipx(
    src: IpxAddress,
    dst: IpxAddress,
    sockets: Ports,
    packet_type: u8,
    payload: &[u8],
) -> Vec<u8> {
    let length =
        u16::try_from(IPX_HEADER_LEN + payload.len()).expect("the payload fits a datagram");
    let transport_control = 0;
    let mut packet = IPX_NO_CHECKSUM.to_vec();
    packet.extend(length.to_be_bytes());
    packet.extend([transport_control, packet_type]);
    for (address, socket) in [(dst, sockets.dst), (src, sockets.src)] {
        packet.extend(address.network.0.to_be_bytes());
        packet.extend(address.node.0);
        packet.extend(socket.to_be_bytes());
    }
    packet.extend(payload);
    packet
}
