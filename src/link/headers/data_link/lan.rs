//! Ethernet, token ring and FDDI, with their tags and LLC.

use etherparse::{Ethernet2HeaderSlice, SingleVlanHeaderSlice};
use nom::Parser;
use nom::bytes::complete::take;
use nom::combinator::{cond, peek};
use nom::number::complete::{be_u8, be_u16, be_u24};

use super::host;
use crate::link::datagram::IPX_NO_CHECKSUM;
use crate::link::headers::layer::{Layer, Step, unreadable};
use crate::link::headers::path::Path;
use crate::link::{Circuit, IpxFraming, Mac, Node};

const MAC_LEN: usize = 6;
/// The group bit is in the first octet of an Ethernet address.
const ETHERNET_GROUP_BIT: u8 = 0x01;
/// A greater value in an Ethernet header is an ether type.
const LONGEST_802_3_PAYLOAD: u16 = 1500;
/// A tag with this VLAN id only gives a priority.
const NO_VLAN: u16 = 0;

const SAP_IP: u8 = 0x06;
/// X.25 on a LAN (ISO/IEC 8881).
const SAP_X25: u8 = 0x7e;
const SAP_SNAP: u8 = 0xaa;
const SAP_NETWARE: u8 = 0xe0;
/// The control field of an unnumbered information frame, in LLC and all kinds of HDLC.
pub(crate) const UNNUMBERED_INFORMATION: u8 = 0x03;

/// Under the zero OUI and the bridge tunnel's, SNAP's protocol is an ether type (RFC 1042, IEEE
/// 802.1H).
const OUI_ETHER_TYPE: u32 = 0x00_0000;
const OUI_BRIDGE_TUNNEL: u32 = 0x00_00f8;
/// The OUI of bridged frames, and the protocols under it (RFC 2427 section 4.2).
const OUI_IEEE_802_1: u32 = 0x00_80c2;
const BRIDGED_ETHERNET_WITH_FCS: u16 = 0x0001;
const BRIDGED_TOKEN_RING_WITH_FCS: u16 = 0x0003;
const BRIDGED_FDDI_WITH_FCS: u16 = 0x0004;
const BRIDGED_ETHERNET: u16 = 0x0007;
const BRIDGED_TOKEN_RING: u16 = 0x0009;
const BRIDGED_FDDI: u16 = 0x000a;
/// ATM has this much more padding before a bridged frame (RFC 2684 section 5.2).
const ATM_PAD_LEN: usize = 2;

/// Token ring's top address bit marks a group in a destination, and source routing in a source.
const TOKEN_RING_GROUP_BIT: u8 = 0x80;
const SOURCE_ROUTED_BIT: u8 = 0x80;
const ROUTE_LEN_MASK: u8 = 0x1f;
/// The frame type in the frame control field, and its value for LLC.
const TOKEN_RING_TYPE_MASK: u8 = 0xc0;
const TOKEN_RING_LLC: u8 = 0x40;
const FDDI_TYPE_MASK: u8 = 0x30;
const FDDI_LLC: u8 = 0x10;

#[inline(always)]
pub(crate) fn ethernet<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let header = Ethernet2HeaderSlice::from_slice(input).map_err(unreadable)?;
    path.link_broadcast = Some(header.destination()[0] & ETHERNET_GROUP_BIT != 0);
    path.src_mac = Some(Mac(header.source()));
    path.dst_mac = Some(Mac(header.destination()));
    type_or_length(header.ether_type().0, &input[header.slice().len()..], path)
}

pub(crate) fn vlan<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let header = SingleVlanHeaderSlice::from_slice(input).map_err(unreadable)?;
    let id = header.vlan_identifier().value();
    if id != NO_VLAN {
        path.enter(Circuit::Vlan(id));
    }
    type_or_length(header.ether_type().0, &input[header.slice().len()..], path)
}

/// etherparse gives an 802.3 length as if it were an ether type.
#[inline(always)]
fn type_or_length<'a>(field: u16, input: &'a [u8], path: &mut Path) -> Step<'a> {
    if field > LONGEST_802_3_PAYLOAD {
        let next = Layer::of_ether_type(field);
        path.note_framing(next, IpxFraming::EthernetII);
        return Ok((input, next));
    }
    let input = match field {
        // A tag under Linux SLL is followed by SLL's own codes, which are too small to be lengths.
        host::ETH_P_802_3 | host::ETH_P_802_2 => input,
        length => path.cut(input, length.into()),
    };
    // Novell's raw 802.3 has no LLC header, and is recognised by IPX's unused checksum.
    if input.starts_with(&IPX_NO_CHECKSUM) {
        path.ipx_framing = Some(IpxFraming::Raw);
        Ok((input, Layer::Ipx))
    } else {
        Ok((input, Layer::Llc))
    }
}

pub(crate) fn llc<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, dsap) = be_u8(input)?;
    let (input, _ssap) = be_u8(input)?;
    if dsap == SAP_X25 {
        if let Some([src, dst]) = path.stations() {
            path.enter(Circuit::Llc2([src.min(dst), src.max(dst)]));
        }
        // A call joins two stations, whatever the LAN under it says.
        path.link_broadcast = None;
        return Ok((input, Layer::Llc2));
    }
    let (input, control) = be_u8(input)?;
    if control != UNNUMBERED_INFORMATION {
        return Ok((input, Layer::Foreign));
    }
    match dsap {
        SAP_SNAP => snap_after_llc(input, path),
        SAP_NETWARE => {
            path.ipx_framing = Some(IpxFraming::Llc);
            Ok((input, Layer::Ipx))
        }
        SAP_IP => Ok((input, Layer::Ipv4)),
        _ => Ok((input, Layer::Foreign)),
    }
}

fn snap_after_llc<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (_, oui) = be_u24(input)?;
    let (input, next) = snap(input)?;
    path.note_framing(next, IpxFraming::Snap);
    let (input, _pad) = cond(oui == OUI_IEEE_802_1, take(ATM_PAD_LEN)).parse(input)?;
    Ok((input, next))
}

pub(crate) fn snap(input: &[u8]) -> Step<'_> {
    let (input, oui) = be_u24(input)?;
    let (input, protocol) = be_u16(input)?;
    match oui {
        OUI_ETHER_TYPE | OUI_BRIDGE_TUNNEL => Ok((input, Layer::of_ether_type(protocol))),
        OUI_IEEE_802_1 => bridged(protocol, input),
        _ => Ok((input, Layer::Foreign)),
    }
}

fn bridged(protocol: u16, input: &[u8]) -> Step<'_> {
    match protocol {
        BRIDGED_ETHERNET | BRIDGED_ETHERNET_WITH_FCS => Ok((input, Layer::Ethernet)),
        // One octet of padding stands where the access control field would.
        BRIDGED_TOKEN_RING | BRIDGED_TOKEN_RING_WITH_FCS => Ok((input, Layer::TokenRing)),
        BRIDGED_FDDI | BRIDGED_FDDI_WITH_FCS => {
            let (input, _pad) = be_u8(input)?;
            Ok((input, Layer::Fddi))
        }
        _ => Ok((input, Layer::Foreign)),
    }
}

pub(crate) fn token_ring<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, _access_control) = be_u8(input)?;
    let (input, frame_control) = be_u8(input)?;
    let (input, dst) = address(input)?;
    let (input, mut src) = address(input)?;
    path.link_broadcast = Some(dst[0] & TOKEN_RING_GROUP_BIT != 0);
    let is_source_routed = src[0] & SOURCE_ROUTED_BIT != 0;
    src[0] &= !SOURCE_ROUTED_BIT;
    path.ring_stations = Some([Mac(src), Mac(dst)]);
    let (input, _route) = cond(is_source_routed, source_route).parse(input)?;
    match frame_control & TOKEN_RING_TYPE_MASK {
        TOKEN_RING_LLC => Ok((input, Layer::Llc)),
        _ => Ok((input, Layer::Foreign)),
    }
}

fn address(input: &[u8]) -> nom::IResult<&[u8], [u8; MAC_LEN], ()> {
    take(MAC_LEN)
        .map_res(<[u8; MAC_LEN]>::try_from)
        .parse(input)
}

/// The routing information field, whose length counts its own first octet.
fn source_route(input: &[u8]) -> nom::IResult<&[u8], &[u8], ()> {
    let (input, control) = peek(be_u8).parse(input)?;
    take(control & ROUTE_LEN_MASK)(input)
}

pub(crate) fn fddi<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, frame_control) = be_u8(input)?;
    let (input, dst) = address(input)?;
    let (input, src) = address(input)?;
    path.ring_stations = Some([Mac(src), Mac(dst)]);
    // Captures differ in bit order, so the group bit cannot be trusted.
    path.link_broadcast = Some(dst == Node::BROADCAST.0);
    match frame_control & FDDI_TYPE_MASK {
        FDDI_LLC => Ok((input, Layer::Llc)),
        _ => Ok((input, Layer::Foreign)),
    }
}
