//! Headers that the capturing host made up: Linux SLL and SLL2, and BSD loopback.

use nom::Parser;
use nom::bytes::complete::take;
use nom::number::complete::{be_u8, be_u16, be_u32};

use super::layer::{Layer, Path, Step};
use super::{Circuit, Direction};

const ARPHRD_ETHER: u16 = 1;
const ARPHRD_FRAD: u16 = 770;
const ARPHRD_NETLINK: u16 = 824;

const PACKET_HOST: u16 = 0;
const PACKET_BROADCAST: u16 = 1;
const PACKET_MULTICAST: u16 = 2;
const PACKET_OTHERHOST: u16 = 3;
const PACKET_OUTGOING: u16 = 4;

pub(crate) fn sll<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, (packet_type, device_type)) = (be_u16, be_u16).parse(input)?;
    let (input, (_address, protocol)) = (take(10_usize), be_u16).parse(input)?;
    Ok((input, cooked(packet_type, device_type, protocol, path)))
}

pub(crate) fn sll2<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, (protocol, _reserved, index)) = (be_u16, be_u16, be_u32).parse(input)?;
    let (input, (device_type, packet_type, _address)) =
        (be_u16, be_u8, take(9_usize)).parse(input)?;
    path.enter(Circuit::Device(index));
    Ok((
        input,
        cooked(packet_type.into(), device_type, protocol, path),
    ))
}

fn cooked(packet_type: u16, device_type: u16, protocol: u16, path: &mut Path) -> Layer {
    path.direction = Some(if packet_type == PACKET_OUTGOING {
        Direction::Outbound
    } else {
        Direction::Inbound
    });
    path.link_broadcast = match (device_type, packet_type) {
        (ARPHRD_ETHER, PACKET_HOST | PACKET_OTHERHOST) => Some(false),
        (ARPHRD_ETHER, PACKET_BROADCAST | PACKET_MULTICAST) => Some(true),
        _ => None,
    };
    match (device_type, protocol) {
        (ARPHRD_NETLINK, _) => Layer::Foreign,
        (ARPHRD_FRAD, _) => Layer::FrameRelay,
        (_, 0x0001) => Layer::Ipx,
        (_, 0x0003) => Layer::Ethernet,
        (_, 0x0004) => Layer::Llc,
        (_, 0x0007) => Layer::Ppp,
        (_, 0x0019) => Layer::CiscoHdlc,
        (_, ether_type) => Layer::of_ether_type(ether_type),
    }
}

/// An address family, in whichever byte order the capturing host had.
pub(crate) fn loopback(input: &[u8]) -> Step<'_> {
    let (input, family) = be_u32(input)?;
    let layer = match family.min(family.swap_bytes()) {
        2 => Layer::Ipv4,
        10 | 23 if input.first().is_some_and(|octet| octet >> 4 == 6) => Layer::Ipv6,
        24 | 28 | 30 => Layer::Ipv6,
        4 | 6 | 23 => Layer::Ipx,
        _ => Layer::Foreign,
    };
    Ok((input, layer))
}
