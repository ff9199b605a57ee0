//! GRE, ERSPAN, IP-in-IP, VXLAN, Geneve and L2TP.

use nom::Parser;
use nom::bytes::complete::take;
use nom::combinator::{cond, verify};
use nom::multi::length_data;
use nom::number::complete::{be_u8, be_u16, be_u24, be_u32};

use super::{transport, xot};
use crate::link::headers::ether_type;
use crate::link::headers::layer::{Layer, Step};
use crate::link::headers::path::Path;
use crate::link::{Circuit, Ports};

const IPX_PORT: u16 = 213;
const GENEVE_PORT: u16 = 6081;
const L2TP_PORT: u16 = 1701;
const TZSP_PORT: u16 = 37008;
/// IANA's port, and the one that Linux chose before it.
const VXLAN_PORTS: [u16; 2] = [4789, 8472];

const GRE_HAS_CHECKSUM: u16 = 0x8000;
/// The checksum's word is present if either this flag or the checksum's is set (RFC 1701).
const GRE_HAS_ROUTING: u16 = 0x4000;
const GRE_HAS_KEY: u16 = 0x2000;
const GRE_HAS_SEQUENCE: u16 = 0x1000;
const GRE_HAS_ACK: u16 = 0x0080;
const GRE_VERSION_MASK: u16 = 0x0007;
const GRE_VERSION_PPTP: u16 = 1;

const ERSPAN_SESSION_MASK: u16 = 0x03ff;
const ERSPAN_HAS_PLATFORM_HEADER: u32 = 1;
const ERSPAN_PLATFORM_HEADER_LEN: usize = 8;
const ERSPAN_FRAME_TYPE_MASK: u32 = 0x1f << 10;
const ERSPAN_FRAME_TYPE_IP: u32 = 2 << 10;

const VXLAN_HAS_VNI: u32 = 0x0800_0000;
/// Only version 0 exists. The rest of the octet is the length of the options, in words.
const GENEVE_VERSION_MASK: u8 = 0xc0;

const L2TP_IS_CONTROL: u16 = 0x8000;
const L2TP_HAS_LENGTH: u16 = 0x4000;
const L2TP_HAS_SEQUENCES: u16 = 0x0800;
const L2TP_HAS_OFFSET: u16 = 0x0200;
const L2TP_VERSION_MASK: u16 = 0x000f;
const L2TP_VERSION: u16 = 2;

/// Enters a UDP datagram that is not wanted itself, but may belong to a tunnel.
pub(crate) fn udp<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let ports = transport::udp_ports(input).ok_or(nom::Err::Error(()))?;
    let next = over_udp(ports);
    if next == Layer::Foreign {
        return Ok((input, next));
    }
    let (payload, _) = transport::udp(input, path)?;
    Ok((payload, next))
}

/// The tunnel protocol that uses these UDP ports.
pub(crate) fn over_udp(ports: Ports) -> Layer {
    let either = |port| ports.src == port || ports.dst == port;
    if VXLAN_PORTS.contains(&ports.dst) {
        Layer::Vxlan
    } else if ports.dst == GENEVE_PORT {
        Layer::Geneve
    } else if either(IPX_PORT) {
        Layer::IpxInUdp
    } else if either(L2TP_PORT) {
        Layer::L2tp
    } else if either(TZSP_PORT) {
        Layer::TzspInUdp
    } else {
        Layer::Foreign
    }
}

/// Enters a TCP segment if it is XOT's. Its header stays, for the sequence number.
pub(crate) fn tcp<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    if !xot::has_port(input) {
        return Ok((input, Layer::Foreign));
    }
    path.enter_tunnel("XOT");
    Ok((input, Layer::Xot))
}

pub(crate) fn ip_in_ip<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    path.enter_tunnel("IP-in-IP");
    Ok((input, Layer::RawIp))
}

/// Enters an IPX tunnel (RFC 1234).
pub(crate) fn ipx_in_udp<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    path.enter_tunnel("IPX-in-UDP");
    Ok((input, Layer::Ipx))
}

pub(crate) fn gre_has_checksum(input: &[u8]) -> bool {
    be_u16::<_, ()>(input).is_ok_and(|(_, flags)| flags & GRE_HAS_CHECKSUM != 0)
}

/// Reads GRE (RFC 2784, RFC 2890), and its version 1 as PPTP uses it (RFC 2637).
pub(crate) fn gre<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, flags) = be_u16(input)?;
    let (input, protocol) = be_u16(input)?;
    let has = |flag: u16| flags & flag != 0;
    let is_pptp = flags & GRE_VERSION_MASK == GRE_VERSION_PPTP;
    let (input, _checksum) = cond(has(GRE_HAS_CHECKSUM | GRE_HAS_ROUTING), be_u32).parse(input)?;
    let (input, key) = cond(has(GRE_HAS_KEY), be_u32).parse(input)?;
    let (input, sequence) = cond(has(GRE_HAS_SEQUENCE), be_u32).parse(input)?;
    let (input, _ack) = cond(is_pptp && has(GRE_HAS_ACK), be_u32).parse(input)?;
    path.enter_tunnel("GRE");
    // PPTP's key holds a length, so it names no link.
    if let Some(key) = key.filter(|_| !is_pptp) {
        path.enter(Circuit::GreKey(key));
    }
    match protocol {
        // ERSPAN type I has no sequence number, and no header of its own.
        ether_type::ERSPAN if sequence.is_none() => Ok((input, Layer::Ethernet)),
        ether_type::ERSPAN => erspan(input, path),
        ether_type::ERSPAN_III => erspan_iii(input, path),
        ether_type => Ok((input, Layer::of_ether_type(ether_type))),
    }
}

fn erspan<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, _version_and_vlan) = be_u16(input)?;
    let (input, session) = be_u16(input)?;
    let (input, _index) = be_u32(input)?;
    path.enter(Circuit::Erspan(session & ERSPAN_SESSION_MASK));
    Ok((input, Layer::Ethernet))
}

fn erspan_iii<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, _) = erspan(input, path)?;
    let (input, flags) = be_u32(input)?;
    let has_platform_header = flags & ERSPAN_HAS_PLATFORM_HEADER != 0;
    let (input, _) = cond(has_platform_header, take(ERSPAN_PLATFORM_HEADER_LEN)).parse(input)?;
    let is_ip = flags & ERSPAN_FRAME_TYPE_MASK == ERSPAN_FRAME_TYPE_IP;
    Ok((input, if is_ip { Layer::RawIp } else { Layer::Ethernet }))
}

/// The VNI alone names the link: the outer destination changes between flooding and unicast.
pub(crate) fn vxlan<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, _flags) = verify(be_u32, |flags| flags & VXLAN_HAS_VNI != 0).parse(input)?;
    let (input, vni) = be_u24(input)?;
    let (input, _reserved) = be_u8(input)?;
    path.enter(Circuit::Vxlan(vni));
    Ok((input, Layer::Ethernet))
}

/// Reads a Geneve header (RFC 8926).
pub(crate) fn geneve<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, option_words) =
        verify(be_u8, |first| first & GENEVE_VERSION_MASK == 0).parse(input)?;
    let (input, _flags) = be_u8(input)?;
    let (input, protocol) = be_u16(input)?;
    let (input, vni) = be_u24(input)?;
    let (input, _reserved) = be_u8(input)?;
    let (input, _options) = take(option_words * 4)(input)?;
    path.enter(Circuit::Geneve(vni));
    Ok((input, Layer::of_ether_type(protocol)))
}

/// Reads the header of an L2TPv2 data message (RFC 2661 section 3.1).
pub(crate) fn l2tp<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, flags) = be_u16(input)?;
    let has = |flag: u16| flags & flag != 0;
    if has(L2TP_IS_CONTROL) || flags & L2TP_VERSION_MASK != L2TP_VERSION {
        return Ok((input, Layer::Foreign));
    }
    let (input, _length) = cond(has(L2TP_HAS_LENGTH), be_u16).parse(input)?;
    let (input, _tunnel) = be_u16(input)?;
    let (input, session) = be_u16(input)?;
    let (input, _sequences) = cond(has(L2TP_HAS_SEQUENCES), be_u32).parse(input)?;
    let (input, _padding) = cond(has(L2TP_HAS_OFFSET), length_data(be_u16)).parse(input)?;
    path.enter_tunnel("L2TP");
    path.enter(Circuit::L2tp(session));
    Ok((input, Layer::Ppp))
}
