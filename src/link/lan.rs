//! Ethernet, token ring and FDDI, with their tags and LLC.

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::{be_u8, be_u16, be_u24, be_u32};

use super::layer::{Layer, Path, Step};
use super::{Circuit, ip};

const BROADCAST: &[u8] = &[0xff; 6];

pub(crate) fn ethernet<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, addresses) = take(12_usize)(input)?;
    path.link_broadcast = Some(addresses[0] & 1 == 1);
    type_or_length(input, path)
}

pub(crate) fn vlan<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, tag) = be_u16(input)?;
    // VLAN 0 carries only a priority.
    if tag & 0x0fff != 0 {
        path.enter(Circuit::Vlan(tag & 0x0fff));
    }
    type_or_length(input, path)
}

fn type_or_length<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, field) = be_u16(input)?;
    let input = match field {
        1501.. => return Ok((input, Layer::of_ether_type(field))),
        // Too small for lengths: a tag under Linux SLL is followed by SLL's own codes.
        1 | 4 => input,
        length => path.cut(input, length.into()),
    };
    // Novell's raw 802.3 has no LLC, and is told by IPX's unused checksum.
    Ok((
        input,
        if input.starts_with(&[0xff, 0xff]) {
            Layer::Ipx
        } else {
            Layer::Llc
        },
    ))
}

pub(crate) fn llc(input: &[u8]) -> Step<'_> {
    let (input, (dsap, _ssap, control)) = (be_u8, be_u8, be_u8).parse(input)?;
    match (dsap, control) {
        (0xaa, 3) => snap(input),
        (0xe0, 3) => Ok((input, Layer::Ipx)),
        (0x06, 3) => Ok((input, Layer::Ipv4)),
        _ => Ok((input, Layer::Foreign)),
    }
}

pub(crate) fn snap(input: &[u8]) -> Step<'_> {
    let (input, (oui, protocol)) = (be_u24, be_u16).parse(input)?;
    match (oui, protocol) {
        (0x00_0000 | 0x00_00f8, ether_type) => Ok((input, Layer::of_ether_type(ether_type))),
        // Bridged Ethernet, with and without its FCS (RFC 2427 section 4.2).
        (0x00_80c2, 1 | 7) => Ok((input, Layer::Ethernet)),
        _ => Ok((input, Layer::Foreign)),
    }
}

pub(crate) fn token_ring<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, (_access, frame_control, dst, src)) =
        (be_u8, be_u8, take(6_usize), take(6_usize)).parse(input)?;
    path.link_broadcast = Some(dst[0] & 0x80 != 0);
    let is_source_routed = src[0] & 0x80 != 0;
    let route_len = if is_source_routed {
        be_u8(input)?.1 & 0x1f
    } else {
        0
    };
    let (input, _route) = take(route_len)(input)?;
    Ok((
        input,
        if frame_control >> 6 == 1 {
            Layer::Llc
        } else {
            Layer::Foreign
        },
    ))
}

pub(crate) fn fddi<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, (frame_control, dst, _src)) = (be_u8, take(6_usize), take(6_usize)).parse(input)?;
    // Captures differ in bit order, so the group bit cannot be trusted.
    path.link_broadcast = Some(dst == BROADCAST);
    Ok((
        input,
        if frame_control & 0x30 == 0x10 {
            Layer::Llc
        } else {
            Layer::Foreign
        },
    ))
}

/// MPLS does not name its payload, and a MAC address can start as IP or a control word does (RFC 4928).
pub(crate) fn mpls<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, entry) = be_u32(input)?;
    if entry & 0x100 == 0 {
        return Ok((input, Layer::Mpls));
    } else if ip::is_header(input, input.len() + path.missing) {
        return Ok((input, Layer::RawIp));
    }
    let is_ether_type = |offset: usize| {
        let field = input
            .get(offset..)
            .and_then(|rest| be_u16::<_, ()>(rest).ok());
        field.is_some_and(|(_, field)| Layer::of_ether_type(field) != Layer::Foreign)
    };
    let has_control_word = input.starts_with(&[0]) && (is_ether_type(16) || !is_ether_type(12));
    path.enter(Circuit::Pseudowire(entry >> 12));
    Ok((
        take(if has_control_word { 4_usize } else { 0 })(input)?.0,
        Layer::Ethernet,
    ))
}
