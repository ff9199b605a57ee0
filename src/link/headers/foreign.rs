//! Describes the datagram at which a walk gave up. Only a reader of other traffic pays for this.

use etherparse::{
    IpNumber, Ipv4Header, Ipv4HeaderSlice, Ipv6Header, Ipv6HeaderSlice, UdpHeaderSlice,
};

use super::data_link::ppp;
use super::layer::Layer;
use super::network::transport;
use super::path::Path;
use crate::link::datagram::IPX_HEADER_LEN;
use crate::link::{Address, Application, Traffic};

/// `input` starts with the header of `layer`. A frame that is neither IP nor IPX gives `None`.
pub(crate) fn describe(layer: Layer, input: &[u8], path: &mut Path) -> Option<Traffic> {
    let len = input.len() + path.missing;
    let (addresses, application, octets) = match layer {
        Layer::Ipv4 => ipv4(input, len)?,
        Layer::Ipv6 => ipv6(input, len)?,
        Layer::Ipx => {
            let (payload, envelope) = transport::ipx(input, path).ok()?;
            let socket = envelope.ports.src.min(envelope.ports.dst);
            let octets = IPX_HEADER_LEN + payload.len() + envelope.missing;
            (
                Some([envelope.src, envelope.dst]),
                Application::Ipx(socket),
                octets,
            )
        }
        Layer::Ppp => match ppp::van_jacobson(input)? {
            ppp::VanJacobson::Compressed(packet) => (
                None,
                Application::CompressedTcp,
                packet.len() + path.missing,
            ),
            ppp::VanJacobson::Uncompressed(packet) => {
                // The IP header's protocol field has the connection's number instead.
                let (addresses, _, octets) = ipv4(packet, len)?;
                let header = Ipv4HeaderSlice::from_slice(packet).ok()?;
                let tcp = &packet[header.slice().len()..];
                (addresses, with_port(IpNumber::TCP, tcp), octets)
            }
        },
        // A first fragment's UDP header has the length of the whole datagram.
        Layer::Udp => {
            let declared = UdpHeaderSlice::from_slice(input).map(|header| header.length());
            inside_ip(
                IpNumber::UDP,
                input,
                declared.map_or(len, usize::from),
                path,
            )
        }
        Layer::Tcp => inside_ip(IpNumber::TCP, input, len, path),
        Layer::Icmpv4 => inside_ip(IpNumber::ICMP, input, len, path),
        Layer::Icmpv6 => inside_ip(IpNumber::IPV6_ICMP, input, len, path),
        Layer::Gre => inside_ip(IpNumber::GRE, input, len, path),
        // Each of these starts with the number of the next header.
        Layer::Ipv6Options | Layer::Ipv6Fragment | Layer::IpAuthentication => {
            inside_ip(IpNumber(*input.first()?), &[], len, path)
        }
        _ => return None,
    };
    Some(Traffic {
        addresses,
        application,
        octets,
        stations: path.src_mac.zip(path.dst_mac).map(Into::into),
    })
}

type Description = (Option<[Address; 2]>, Application, usize);

fn ipv4(input: &[u8], len: usize) -> Option<Description> {
    let header = Ipv4HeaderSlice::from_slice(input).ok()?;
    let addresses = [header.source_addr(), header.destination_addr()].map(Address::V4);
    let is_first = header.fragments_offset().value() == 0;
    let payload = if is_first {
        &input[header.slice().len()..]
    } else {
        &[]
    };
    // Segmentation offload leaves the total length at zero.
    let octets = match header.total_len() {
        0 => len,
        declared => declared.into(),
    };
    Some((
        Some(addresses),
        with_port(header.protocol(), payload),
        octets,
    ))
}

fn ipv6(input: &[u8], len: usize) -> Option<Description> {
    let header = Ipv6HeaderSlice::from_slice(input).ok()?;
    let addresses = [header.source_addr(), header.destination_addr()].map(Address::V6);
    let application = with_port(header.next_header(), &input[Ipv6Header::LEN..]);
    let octets = match header.payload_length() {
        0 => len,
        declared => Ipv6Header::LEN + usize::from(declared),
    };
    Some((Some(addresses), application, octets))
}

fn inside_ip(protocol: IpNumber, payload: &[u8], len: usize, path: &Path) -> Description {
    let header_len = match path.ip.src {
        Address::V6(_) => Ipv6Header::LEN,
        _ => Ipv4Header::MIN_LEN,
    };
    let addresses = [path.ip.src, path.ip.dst];
    (
        Some(addresses),
        with_port(protocol, payload),
        header_len + len,
    )
}

fn with_port(protocol: IpNumber, payload: &[u8]) -> Application {
    let port = match (protocol, payload) {
        (IpNumber::TCP | IpNumber::UDP | IpNumber::SCTP, &[a, b, c, d, ..]) => {
            Some(u16::from_be_bytes([a, b]).min(u16::from_be_bytes([c, d])))
        }
        _ => None,
    };
    Application::Ip(protocol, port)
}
