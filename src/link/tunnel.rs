//! GRE, ERSPAN, IP-in-IP, VXLAN, Geneve and L2TP.

use nom::Parser;
use nom::bytes::complete::take;
use nom::combinator::{cond, verify};
use nom::multi::length_data;
use nom::number::complete::{be_u8, be_u16, be_u24, be_u32};

use super::layer::{Layer, Path, Step};
use super::{Circuit, Ports};

const IPX_PORT: u16 = 213;
const GENEVE_PORT: u16 = 6081;
const L2TP_PORT: u16 = 1701;
/// IANA's port, and the one that Linux chose before it.
const VXLAN_PORTS: [u16; 2] = [4789, 8472];

/// The tunnel that these UDP ports stand for.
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
    } else {
        Layer::Foreign
    }
}

pub(crate) fn ip_in_ip<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    path.enter_tunnel("IP-in-IP");
    Ok((input, Layer::RawIp))
}

/// RFC 1234.
pub(crate) fn ipx_in_udp<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    path.enter_tunnel("IPX-in-UDP");
    Ok((input, Layer::Ipx))
}

/// RFC 2784 and 2890, and version 1 as PPTP uses it (RFC 2637).
pub(crate) fn gre<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, (flags, protocol)) = (be_u16, be_u16).parse(input)?;
    let is_pptp = flags & 0x0007 == 1;
    let (input, _checksum) = cond(flags & 0xc000 != 0, be_u32).parse(input)?;
    let (input, key) = cond(flags & 0x2000 != 0, be_u32).parse(input)?;
    let (input, sequence) = cond(flags & 0x1000 != 0, be_u32).parse(input)?;
    let (input, _acknowledgement) = cond(is_pptp && flags & 0x0080 != 0, be_u32).parse(input)?;
    path.enter_tunnel("GRE");
    // PPTP's key holds a length, so it names no link.
    if let Some(key) = key.filter(|_| !is_pptp) {
        path.enter(Circuit::GreKey(key));
    }
    match protocol {
        0x88be if sequence.is_none() => Ok((input, Layer::Ethernet)),
        0x88be => erspan(input, path),
        0x22eb => erspan_iii(input, path),
        ether_type => Ok((input, Layer::of_ether_type(ether_type))),
    }
}

fn erspan<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, (_version_and_vlan, session, _index)) = (be_u16, be_u16, be_u32).parse(input)?;
    path.enter(Circuit::Erspan(session & 0x03ff));
    Ok((input, Layer::Ethernet))
}

fn erspan_iii<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, _) = erspan(input, path)?;
    let (input, flags) = be_u32(input)?;
    let (input, _platform_header) = cond(flags & 1 == 1, take(8_usize)).parse(input)?;
    let is_ip = flags >> 10 & 0x1f == 2;
    Ok((input, if is_ip { Layer::RawIp } else { Layer::Ethernet }))
}

/// The VNI alone names the link: the outer destination changes between flooding and unicast.
pub(crate) fn vxlan<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, _flags) = verify(be_u32, |flags| flags & 0x0800_0000 != 0).parse(input)?;
    let (input, (vni, _reserved)) = (be_u24, be_u8).parse(input)?;
    path.enter(Circuit::Vxlan(vni));
    Ok((input, Layer::Ethernet))
}

/// RFC 8926.
pub(crate) fn geneve<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, (option_words, _flags, protocol)) =
        (verify(be_u8, |first| first >> 6 == 0), be_u8, be_u16).parse(input)?;
    let (input, (vni, _reserved, _options)) =
        (be_u24, be_u8, take(option_words * 4)).parse(input)?;
    path.enter(Circuit::Geneve(vni));
    Ok((input, Layer::of_ether_type(protocol)))
}

/// A data message of version 2 (RFC 2661 section 3.1).
pub(crate) fn l2tp<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, flags) = verify(be_u16, |flags| flags & 0x800f == 2).parse(input)?;
    let (input, _length) = cond(flags & 0x4000 != 0, be_u16).parse(input)?;
    let (input, (_tunnel, session)) = (be_u16, be_u16).parse(input)?;
    let (input, _sequences) = cond(flags & 0x0800 != 0, be_u32).parse(input)?;
    let (input, _padding) = cond(flags & 0x0200 != 0, length_data(be_u16)).parse(input)?;
    path.enter_tunnel("L2TP");
    path.enter(Circuit::L2tp(session));
    Ok((input, Layer::Ppp))
}
