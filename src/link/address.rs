//! Network addresses: IPv4, IPv6 and IPX.

use std::fmt;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::str::FromStr;

/// An IPX network number. It is shown as eight hex digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Network(pub u32);

/// An IPX node, which on a LAN is the MAC address. It is shown as twelve hex digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub [u8; 6]);

/// An Ethernet address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Mac(pub [u8; 6]);

impl Mac {
    /// Whether it is a broadcast or a multicast address.
    pub(crate) fn is_group(self) -> bool {
        self.0[0] & 1 == 1
    }

    /// A loopback has zeros, and the address of a VRRP or HSRP group passes from one router to another.
    pub(crate) fn is_of_one_station(self) -> bool {
        !matches!(
            self.0,
            [0, 0, 0, 0, 0, 0] | [0, 0, 0x5e, 0, 1 | 2, _] | [0, 0, 0x0c, 0x07, 0xac, _]
        )
    }
}

impl fmt::Display for Mac {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, rest @ ..] = self.0;
        write!(f, "{first:02x}")?;
        rest.iter().try_for_each(|octet| write!(f, ":{octet:02x}"))
    }
}

/// An IPX address. It is shown as `0000a44c.020000000102`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct IpxAddress {
    /// Zero means the network that the packet is on.
    pub network: Network,
    /// The station on that network.
    pub node: Node,
}

/// The source or destination of a datagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Address {
    /// IPv4.
    V4(Ipv4Addr),
    /// IPv6.
    V6(Ipv6Addr),
    /// IPX.
    Ipx(IpxAddress),
}

/// Addresses are hashed for every message, so each is hashed as one number.
impl std::hash::Hash for Address {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match *self {
            Self::V4(address) => state.write_u32(address.to_bits()),
            other => state.write_u128(other.leading_bits()),
        }
    }
}

impl Network {
    pub(crate) const THIS: Self = Self(0);
}

impl Node {
    pub(crate) const BROADCAST: Self = Self([0xff; 6]);

    pub(crate) fn number(self) -> u64 {
        self.0
            .iter()
            .fold(0, |number, &octet| number << 8 | u64::from(octet))
    }
}

impl Address {
    /// The least address, for range searches.
    pub(crate) const FIRST: Self = Self::V4(Ipv4Addr::UNSPECIFIED);

    /// Whether the address is a multicast, or a broadcast that can be told without a mask.
    pub(crate) fn is_group(self) -> bool {
        match self {
            Self::V4(address) => address.is_multicast() || address.is_broadcast(),
            Self::V6(address) => address.is_multicast(),
            Self::Ipx(address) => address.node == Node::BROADCAST,
        }
    }

    /// Whether the address is valid only on its link, so that other links may have it too.
    pub(crate) fn is_link_local(self) -> bool {
        match self {
            Self::V4(address) => address.is_link_local(),
            Self::V6(address) => address.is_unicast_link_local(),
            Self::Ipx(_) => false,
        }
    }

    /// Whether this is a link-local address such as `fe80::1`, which is often configured on every link.
    pub(crate) fn is_common_link_local(self) -> bool {
        matches!(self, Self::V6(address) if self.is_link_local() && address.segments()[4..7] == [0; 3])
    }

    /// Whether this is the broadcast address of some subnet that holds `member`.
    pub(crate) fn could_be_broadcast_for(self, member: Self) -> bool {
        let Self::V4(address) = self else {
            return false;
        };
        // A /31 has no broadcast address (RFC 3021).
        let host_bits = (32 - self.common_prefix(member).min(32)).max(2);
        address.to_bits().trailing_ones() >= host_bits
    }

    /// The number of leading bits that two addresses share.
    pub(crate) fn common_prefix(self, other: Self) -> u32 {
        (self.leading_bits() ^ other.leading_bits()).leading_zeros()
    }

    /// Whether the two addresses would fit on one LAN of the usual size.
    pub(crate) fn is_near(self, other: Self) -> bool {
        self.common_prefix(other)
            >= match self {
                Self::V4(_) => 24,
                Self::V6(_) => 64,
                Self::Ipx(_) => 32,
            }
    }

    /// Whether the two addresses would fit on one point-to-point subnet.
    pub(crate) fn is_next_to(self, other: Self) -> bool {
        let subnet_bits = match self {
            Self::V4(_) => 30,
            Self::V6(_) => 126,
            // IPX has no subnets, so the whole network number must match.
            Self::Ipx(_) => 32,
        };
        self.common_prefix(other) >= subnet_bits
    }

    /// The other end, if this address is one end of a /30 or of an IPv6 /126.
    pub(crate) fn other_end_of_subnet(self) -> Option<Self> {
        let other = |bits: u128| matches!(bits & 3, 1 | 2).then_some(bits ^ 3);
        match self {
            Self::V4(address) => Some(Self::V4(Ipv4Addr::from_bits(
                other(address.to_bits().into())? as u32,
            ))),
            Self::V6(address) => Some(Self::V6(Ipv6Addr::from_bits(other(address.to_bits())?))),
            Self::Ipx(_) => None,
        }
    }

    fn leading_bits(self) -> u128 {
        match self {
            Self::V4(address) => u128::from(address.to_bits()) << 96,
            Self::V6(address) => address.to_bits(),
            Self::Ipx(address) => {
                u128::from(address.network.0) << 96 | u128::from(address.node.number()) << 48
            }
        }
    }
}

impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:08x}", self.0)
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:012x}", self.number())
    }
}

impl Address {
    /// Reads an address's number, in the form that `Display` writes.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let ipx = || {
            let (network, node) = text.split_once('.')?;
            let network = Network(u32::from_str_radix(network, 16).ok()?);
            let node = Node(hex::FromHex::from_hex(node.replace(':', "")).ok()?);
            Some(Self::Ipx(IpxAddress { network, node }))
        };
        match IpAddr::from_str(text) {
            Ok(IpAddr::V4(address)) => Ok(Self::V4(address)),
            Ok(IpAddr::V6(address)) => Ok(Self::V6(address)),
            Err(_) => ipx()
                .ok_or("write an address like 192.0.2.1, fe80::1 or 0000a44c.020000000102".into()),
        }
    }
}
