//! Headers that the capturing host adds: Linux SLL and SLL2, and BSD loopback.

use nom::bytes::complete::take;
use nom::number::complete::{be_u8, be_u16, be_u32};

use crate::link::headers::ether_type;
use crate::link::headers::layer::{Layer, Step};
use crate::link::headers::network::ip;
use crate::link::headers::path::Path;
use crate::link::{Circuit, Direction, IpxFraming, Mac};

const ARPHRD_ETHER: u16 = 1;
const ARPHRD_FRAD: u16 = 770;
const ARPHRD_NETLINK: u16 = 824;

const PACKET_HOST: u16 = 0;
const PACKET_BROADCAST: u16 = 1;
const PACKET_MULTICAST: u16 = 2;
const PACKET_OTHERHOST: u16 = 3;
const PACKET_OUTGOING: u16 = 4;

/// Linux's own protocol codes, which SLL uses beside ether types.
pub(crate) const ETH_P_802_3: u16 = 0x0001;
const ETH_P_ALL: u16 = 0x0003;
pub(crate) const ETH_P_802_2: u16 = 0x0004;
const ETH_P_WAN_PPP: u16 = 0x0007;
const ETH_P_HDLC: u16 = 0x0019;

const SLL_ADDRESS_LEN: usize = 8;

const AF_INET: u32 = 2;
const AF_IPX_LINUX: u32 = 4;
const AF_IPX_WINDOWS: u32 = 6;
const AF_INET6_LINUX: u32 = 10;
/// This family is IPX on the BSDs, and IPv6 on Windows.
const AF_IPX_OR_INET6: u32 = 23;
const AF_INET6_NETBSD: u32 = 24;
const AF_INET6_FREEBSD: u32 = 28;
const AF_INET6_DARWIN: u32 = 30;

/// The fields that SLL and SLL2 share.
struct Cooked<'a> {
    /// The sender's link-layer address, unless it is too long for the header.
    address: Option<&'a [u8]>,
    packet_type: u16,
    device_type: u16,
    protocol: u16,
}

pub(crate) fn sll<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, packet_type) = be_u16(input)?;
    let (input, device_type) = be_u16(input)?;
    let (input, address_len) = be_u16(input)?;
    let (input, address) = take(SLL_ADDRESS_LEN)(input)?;
    let (input, protocol) = be_u16(input)?;
    let header = Cooked {
        address: address.get(..address_len.into()),
        packet_type,
        device_type,
        protocol,
    };
    Ok((input, cooked(&header, path)))
}

pub(crate) fn sll2<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, protocol) = be_u16(input)?;
    let (input, _reserved) = be_u16(input)?;
    let (input, index) = be_u32(input)?;
    let (input, device_type) = be_u16(input)?;
    let (input, packet_type) = be_u8(input)?;
    let (input, address_len) = be_u8(input)?;
    let (input, address) = take(SLL_ADDRESS_LEN)(input)?;
    path.enter(Circuit::Device(index));
    let header = Cooked {
        address: address.get(..address_len.into()),
        packet_type: packet_type.into(),
        device_type,
        protocol,
    };
    Ok((input, cooked(&header, path)))
}

fn cooked(header: &Cooked<'_>, path: &mut Path) -> Layer {
    path.direction = Some(if header.packet_type == PACKET_OUTGOING {
        Direction::Outbound
    } else {
        Direction::Inbound
    });
    path.link_broadcast = match (header.device_type, header.packet_type) {
        (ARPHRD_ETHER, PACKET_HOST | PACKET_OTHERHOST) => Some(false),
        (ARPHRD_ETHER, PACKET_BROADCAST | PACKET_MULTICAST) => Some(true),
        _ => None,
    };
    if header.device_type == ARPHRD_ETHER {
        path.src_mac = header
            .address
            .and_then(|address| address.try_into().ok())
            .map(Mac);
        path.ipx_framing = match header.protocol {
            ETH_P_802_3 => Some(IpxFraming::Raw),
            ether_type::IPX => Some(IpxFraming::EthernetII),
            _ => None,
        };
    }
    match (header.device_type, header.protocol) {
        (ARPHRD_NETLINK, _) => Layer::Foreign,
        (ARPHRD_FRAD, _) => Layer::FrameRelay,
        (_, ETH_P_802_3) => Layer::Ipx,
        (_, ETH_P_ALL) => Layer::Ethernet,
        (_, ETH_P_802_2) => Layer::Llc,
        (_, ETH_P_WAN_PPP) => Layer::Ppp,
        (_, ETH_P_HDLC) => Layer::CiscoHdlc,
        (_, ether_type) => Layer::of_ether_type(ether_type),
    }
}

/// The loopback header is an address family, in whichever byte order the capturing host had.
pub(crate) fn loopback(input: &[u8]) -> Step<'_> {
    let (input, family) = be_u32(input)?;
    let layer = match family.min(family.swap_bytes()) {
        AF_INET => Layer::Ipv4,
        AF_INET6_LINUX | AF_IPX_OR_INET6 if ip::is_v6(input) => Layer::Ipv6,
        AF_INET6_NETBSD | AF_INET6_FREEBSD | AF_INET6_DARWIN => Layer::Ipv6,
        AF_IPX_LINUX | AF_IPX_WINDOWS | AF_IPX_OR_INET6 => Layer::Ipx,
        _ => Layer::Foreign,
    };
    Ok((input, layer))
}
