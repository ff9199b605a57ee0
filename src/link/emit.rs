//! A datagram into an Ethernet frame.

use etherparse::{IpHeaders, IpNumber, Ipv4Header, Ipv6Header, PacketBuilder};

use super::transport::IPX_HEADER_LEN;
use super::{Address, IpxAddress, Node, Ports};

/// The shortest Ethernet frame, less its FCS.
const SHORTEST_FRAME: usize = 60;
/// Network control, which is how routers mark their own traffic.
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
    let mut frame = [mac(dst), mac(src)].concat();
    let (ether_type, packet) = match (src, dst) {
        (Address::Ipx(src), Address::Ipx(dst)) => {
            (0x8137_u16, ipx(src, dst, ports, id as u8, payload))
        }
        (Address::V4(src), Address::V4(dst)) => {
            let header = Ipv4Header {
                dscp: DSCP_CS6.try_into().expect("six bits"),
                identification: id,
                time_to_live: 1,
                protocol: IpNumber::UDP,
                source: src.octets(),
                destination: dst.octets(),
                ..Default::default()
            };
            (
                0x0800,
                udp(IpHeaders::Ipv4(header, Default::default()), ports, payload),
            )
        }
        (Address::V6(src), Address::V6(dst)) => {
            let (source, destination) = (src.octets(), dst.octets());
            let header = Ipv6Header {
                hop_limit: 255,
                source,
                destination,
                ..Default::default()
            };
            (
                0x86dd,
                udp(IpHeaders::Ipv6(header, Default::default()), ports, payload),
            )
        }
        _ => panic!("{src} cannot reach {dst}"),
    };
    frame.extend(ether_type.to_be_bytes());
    frame.extend(packet);
    frame.resize(frame.len().max(SHORTEST_FRAME), 0);
    frame
}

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
    let (no_checksum, transport_control) = ([0xff, 0xff], 0);
    let mut packet = [
        no_checksum,
        length.to_be_bytes(),
        [transport_control, packet_type],
    ]
    .concat();
    for (address, socket) in [(dst, sockets.dst), (src, sockets.src)] {
        packet.extend(address.network.0.to_be_bytes());
        packet.extend(address.node.0);
        packet.extend(socket.to_be_bytes());
    }
    packet.extend(payload);
    packet
}
