//! PPP and PPPoE.

use nom::Parser;
use nom::bytes::complete::tag;
use nom::combinator::opt;
use nom::number::complete::{be_u8, be_u16};

use crate::link::Circuit;
use crate::link::datagram::IPX_NO_CHECKSUM;
use crate::link::headers::layer::{Layer, Step};
use crate::link::headers::path::Path;

pub(crate) const PPPOE_VERSION_AND_TYPE: u8 = 0x11;
/// Any other code belongs to the discovery stage (RFC 2516 section 6).
const PPPOE_SESSION_DATA: &[u8] = &[PPPOE_VERSION_AND_TYPE, 0x00];
const ADDRESS_AND_CONTROL: &[u8] = &[0xff, 0x03];
/// Cisco HDLC's address and control.
const CISCO_UNICAST: &[u8] = &[0x0f, 0x00];
const CISCO_BROADCAST: &[u8] = &[0x8f, 0x00];

pub(crate) const IPV4: u16 = 0x0021;
pub(crate) const IPX: u16 = 0x002b;
const VJ_COMPRESSED: u16 = 0x002d;
const VJ_UNCOMPRESSED: u16 = 0x002f;
const BRIDGING: u16 = 0x0031;
const MULTILINK: u16 = 0x003d;
const ENCRYPTED: u16 = 0x0053;
const LINK_ENCRYPTED: u16 = 0x0055;
pub(crate) const IPV6: u16 = 0x0057;
/// `FULL_HEADER`, `COMPRESSED_NON_TCP` and `COMPRESSED_UDP` are IP header compression (RFC 2509).
const FULL_HEADER: u16 = 0x0061;
const COMPRESSED_NON_TCP: u16 = 0x0065;
const COMPRESSED_UDP: u16 = 0x0067;
const LINK_COMPRESSED: u16 = 0x00fb;
const COMPRESSED: u16 = 0x00fd;
const MPLS_UNICAST: u16 = 0x0281;
const MPLS_MULTICAST: u16 = 0x0283;
pub(crate) const IPCP: u16 = 0x8021;
pub(crate) const IPXCP: u16 = 0x802b;
pub(crate) const IPV6CP: u16 = 0x8057;
pub(crate) const LCP: u16 = 0xc021;
pub(crate) const PAP: u16 = 0xc023;
pub(crate) const CHAP: u16 = 0xc223;

pub(crate) fn pppoe<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let Some(input) = input.strip_prefix(PPPOE_SESSION_DATA) else {
        return Ok((input, Layer::PppoeDiscovery));
    };
    let (input, session) = be_u16(input)?;
    let (input, length) = be_u16(input)?;
    path.enter(Circuit::Pppoe(session));
    // PPPoE is a point-to-point link, whatever the Ethernet under it says.
    path.link_broadcast = None;
    Ok((path.cut(input, length.into()), Layer::Ppp))
}

pub(crate) fn ppp(input: &[u8]) -> Step<'_> {
    // Captures with PPP's link types may hold Cisco's framing instead.
    if input.starts_with(CISCO_UNICAST) || input.starts_with(CISCO_BROADCAST) {
        return Ok((input, Layer::CiscoHdlc));
    }
    let packet = input;
    let (input, protocol) = header(input)?;
    match protocol {
        IPV4 => Ok((input, Layer::Ipv4)),
        IPV6 => Ok((input, Layer::Ipv6)),
        IPX => Ok((input, Layer::Ipx)),
        BRIDGING => {
            let (input, _flags_and_mac_type) = be_u16(input)?;
            Ok((input, Layer::Ethernet))
        }
        LCP | IPCP | IPV6CP | IPXCP | PAP | CHAP => Ok((packet, Layer::PppControl)),
        MULTILINK => Ok((input, Layer::Multilink)),
        MPLS_UNICAST | MPLS_MULTICAST => Ok((input, Layer::Mpls)),
        ENCRYPTED | LINK_ENCRYPTED | COMPRESSED | LINK_COMPRESSED => Ok((input, Layer::Scrambled)),
        FULL_HEADER | COMPRESSED_NON_TCP | COMPRESSED_UDP => Ok((input, Layer::Scrambled)),
        _ => Ok((input, Layer::Foreign)),
    }
}

/// Gives the protocol. Address and control may be left out, and the protocol cut to its last
/// octet, which is always odd (RFC 1661 sections 6.5 and 6.6).
pub(crate) fn header(input: &[u8]) -> nom::IResult<&[u8], u16, ()> {
    let (input, _) = opt(tag(ADDRESS_AND_CONTROL)).parse(input)?;
    match be_u8(input)? {
        (rest, octet) if octet & 1 == 1 => Ok((rest, octet.into())),
        _ => be_u16(input),
    }
}

/// A TCP packet under Van Jacobson's header compression (RFC 1332 section 4).
pub(crate) enum VanJacobson<'a> {
    Compressed(&'a [u8]),
    Uncompressed(&'a [u8]),
}

pub(crate) fn van_jacobson(input: &[u8]) -> Option<VanJacobson<'_>> {
    match header(input).ok()? {
        (packet, VJ_COMPRESSED) => Some(VanJacobson::Compressed(packet)),
        (packet, VJ_UNCOMPRESSED) => Some(VanJacobson::Uncompressed(packet)),
        _ => None,
    }
}

/// Whether this looks like the start of a PPP frame that holds IP or IPX.
pub(crate) fn starts_a_packet(input: &[u8]) -> bool {
    match header(input) {
        // The first octet must have IP's version, and for IPv4 a possible header length.
        Ok(([0x45..=0x4f, ..], IPV4) | ([0x60..=0x6f, ..], IPV6)) => true,
        Ok((packet, IPX)) => packet.starts_with(&IPX_NO_CHECKSUM),
        _ => false,
    }
}

/// Whether a packet starts after a multilink header of either length (RFC 1990 section 3).
pub(crate) fn is_first_fragment(input: &[u8]) -> bool {
    [size_of::<u16>(), size_of::<u32>()]
        .into_iter()
        .any(|header_len| input.get(header_len..).is_some_and(starts_a_packet))
}
