//! UDP and IPX, where the walk through the layers ends.

use etherparse::{UdpHeader, UdpHeaderSlice};
use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::{be_u8, be_u16, be_u32};

use crate::link::datagram::{IPX_HEADER_LEN, IPX_NO_CHECKSUM};
use crate::link::headers::layer::unreadable;
use crate::link::headers::path::{IpHeader, Path};
use crate::link::{
    Address, Candidate, Checksum, Checksums, Envelope, IpxAddress, Network, Node, Ports,
};

/// The payload, and what was said about it.
type WithEnvelope<'a> = nom::IResult<&'a [u8], Envelope, ()>;

pub(crate) fn udp_ports(input: &[u8]) -> Option<Ports> {
    let header = UdpHeaderSlice::from_slice(input).ok()?;
    Some(Ports {
        src: header.source_port(),
        dst: header.destination_port(),
    })
}

/// Reads enough of a UDP datagram to tell whether it is wanted. It changes nothing in `path`.
pub(crate) fn udp_candidate<'a>(input: &'a [u8], path: &Path) -> Option<Candidate<'a>> {
    let header = UdpHeaderSlice::from_slice(input).ok()?;
    let declared = usize::from(header.length()).saturating_sub(UdpHeader::LEN);
    let rest = &input[UdpHeader::LEN..];
    Some(Candidate {
        dst: path.ip.dst,
        ports: udp_ports(input)?,
        payload: rest.get(..declared).unwrap_or(rest),
        missing: declared.saturating_sub(rest.len()),
    })
}

pub(crate) fn udp<'a>(input: &'a [u8], path: &mut Path) -> WithEnvelope<'a> {
    let header = UdpHeaderSlice::from_slice(input).map_err(unreadable)?;
    let (payload, wrong_length) = payload(
        &input[UdpHeader::LEN..],
        header.length(),
        UdpHeader::LEN,
        path,
    );
    let IpHeader {
        src,
        dst,
        id,
        hop_limit,
        ..
    } = path.ip;
    let is_checkable =
        path.checksums == Checksums::Verify && path.missing == 0 && wrong_length.is_none();
    let wrong_checksum = if path.ip.wrong_checksum {
        Some(Checksum::Ipv4Header)
    } else {
        (is_checkable && !udp_checksum_holds(&header.to_header(), src, dst, payload))
            .then_some(Checksum::Udp)
    };
    let envelope = Envelope {
        src,
        dst,
        ports: Ports {
            src: header.source_port(),
            dst: header.destination_port(),
        },
        id,
        hops: hop_limit,
        ip_len: path.ip.total_len,
        missing: path.missing,
        wrong_length,
        wrong_checksum,
        link_broadcast: path.link_broadcast,
        is_point_to_point: path.is_point_to_point(),
        direction: path.direction,
        is_damaged: path.is_damaged,
        ipx_framing: path.ipx_framing,
        src_mac: path.src_mac,
        dst_mac: path.dst_mac,
        channel: path.channel,
    };
    Ok((payload, envelope))
}

fn udp_checksum_holds(header: &UdpHeader, src: Address, dst: Address, payload: &[u8]) -> bool {
    let expected = match (src, dst) {
        // Over IPv4, a checksum of zero means that none was computed.
        (Address::V4(_), _) if header.checksum == 0 => return true,
        (Address::V4(src), Address::V4(dst)) => {
            header.calc_checksum_ipv4_raw(src.octets(), dst.octets(), payload)
        }
        (Address::V6(src), Address::V6(dst)) => {
            header.calc_checksum_ipv6_raw(src.octets(), dst.octets(), payload)
        }
        _ => return true,
    };
    expected.is_ok_and(|expected| expected == header.checksum)
}

pub(crate) fn ipx<'a>(input: &'a [u8], path: &mut Path) -> WithEnvelope<'a> {
    let (input, _checksum) = be_u16(input)?;
    let (input, length) = be_u16(input)?;
    let (input, transport_control) = be_u8(input)?;
    let (input, packet_type) = be_u8(input)?;
    let (input, dst) = ipx_address(input)?;
    let (input, dst_socket) = be_u16(input)?;
    let (input, src) = ipx_address(input)?;
    let (input, src_socket) = be_u16(input)?;
    let (payload, wrong_length) = payload(input, length, IPX_HEADER_LEN, path);
    let envelope = Envelope {
        src: Address::Ipx(src),
        dst: Address::Ipx(dst),
        ports: Ports {
            src: src_socket,
            dst: dst_socket,
        },
        id: packet_type.into(),
        hops: transport_control,
        missing: path.missing,
        wrong_length,
        wrong_checksum: None,
        ip_len: None,
        link_broadcast: path.link_broadcast,
        is_point_to_point: path.is_point_to_point(),
        direction: path.direction,
        is_damaged: path.is_damaged,
        ipx_framing: path.ipx_framing,
        src_mac: path.src_mac,
        dst_mac: path.dst_mac,
        channel: path.channel,
    };
    Ok((payload, envelope))
}

/// Whether an IPX header starts here, with no checksum and a length that fits.
pub(crate) fn is_ipx_header(input: &[u8], path: &mut Path) -> bool {
    input.starts_with(&IPX_NO_CHECKSUM)
        && ipx(input, path).is_ok_and(|(_, envelope)| envelope.wrong_length.is_none())
}

fn ipx_address(input: &[u8]) -> nom::IResult<&[u8], IpxAddress, ()> {
    let (input, network) = be_u32(input)?;
    let (input, node) = take(6_usize).map_res(<[u8; 6]>::try_from).parse(input)?;
    Ok((
        input,
        IpxAddress {
            network: Network(network),
            node: Node(node),
        },
    ))
}

/// Cuts the payload to its header's length, or gives that length back if it cannot be right.
fn payload<'a>(
    input: &'a [u8],
    length: u16,
    header_len: usize,
    path: &mut Path,
) -> (&'a [u8], Option<u16>) {
    match usize::from(length).checked_sub(header_len) {
        Some(declared) if declared <= input.len() + path.missing => {
            (path.cut(input, declared), None)
        }
        _ => (input, Some(length)),
    }
}
