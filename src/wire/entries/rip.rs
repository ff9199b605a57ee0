//! The route entry of RIP versions 1 and 2.

use std::net::Ipv4Addr;

use ipnet::Ipv4Net;

use crate::wire::parse::{Fixed, array, be_u16, be_u32};
use crate::wire::{Advert, Attributes, BadRoute, Destination, Metric};

/// RFC 2453 section 4. In version 1 the tag, mask and next hop must be zero.
///
/// ```text
/// +-------------------------------+-------------------------------+
/// |          family (2)           |            tag (2)            |
/// +-------------------------------+-------------------------------+
/// |                          address (4)                          |
/// |                           mask (4)                            |
/// |                         next hop (4)                          |
/// |                          metric (4)                           |
/// +---------------------------------------------------------------+
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RipEntry {
    /// 2 for IP, or 0 in a request for the whole table.
    pub family: u16,
    /// The route tag.
    pub tag: u16,
    /// The destination.
    pub address: Ipv4Addr,
    /// The subnet mask, or zero if none is given.
    pub mask: Ipv4Addr,
    /// The next hop, or zero for the sender itself.
    pub next_hop: Ipv4Addr,
    /// The metric as it was sent, valid or not.
    pub metric: u32,
}

impl RipEntry {
    pub(crate) const LEN: usize = 20;
    pub(crate) const FAMILY_UNSPECIFIED: u16 = 0;
    pub(crate) const FAMILY_IP: u16 = 2;

    /// A route through the sender, with no tag. For version 1, give a mask of zero.
    pub fn new(address: Ipv4Addr, mask: Ipv4Addr, metric: u32) -> Self {
        Self {
            family: Self::FAMILY_IP,
            tag: 0,
            address,
            mask,
            next_hop: Ipv4Addr::UNSPECIFIED,
            metric,
        }
    }

    #[inline]
    pub(crate) fn parse(input: &[u8]) -> Fixed<'_, Self> {
        // With the entry's length checked once, its fields need no checks of their own.
        let (rest, octets) = array::<{ Self::LEN }>(input)?;
        let (input, family) = be_u16(&octets[..])?;
        let (input, tag) = be_u16(input)?;
        let (input, address) = ipv4_address(input)?;
        let (input, mask) = ipv4_address(input)?;
        let (input, next_hop) = ipv4_address(input)?;
        let (_, metric) = be_u32(input)?;
        Ok((
            rest,
            Self {
                family,
                tag,
                address,
                mask,
                next_hop,
                metric,
            },
        ))
    }

    pub(crate) fn emit(&self, out: &mut Vec<u8>) {
        out.extend(self.family.to_be_bytes());
        out.extend(self.tag.to_be_bytes());
        out.extend(self.address.octets());
        out.extend(self.mask.octets());
        out.extend(self.next_hop.octets());
        out.extend(self.metric.to_be_bytes());
    }

    /// Whether this is the entry that asks for the whole table (RFC 2453 section 3.9.1).
    pub(crate) fn asks_for_whole_table(&self) -> bool {
        self.family == Self::FAMILY_UNSPECIFIED && self.metric == u32::from(Metric::INFINITY.0)
    }

    /// The network that the entry names, unless its mask has holes.
    #[inline]
    pub(crate) fn prefix(&self, version: u8) -> Option<Ipv4Net> {
        let address = self.address.to_bits();
        let mask = self.mask.to_bits();
        let mask = if version < 2 || mask == 0 {
            classful_mask(address)
        } else {
            mask
        };
        let len = mask.leading_ones();
        (len + mask.trailing_zeros() == 32)
            .then(|| Ipv4Net::new_assert((address & mask).into(), len as u8))
    }

    #[inline]
    pub(crate) fn advert(&self, version: u8) -> Result<Advert, BadRoute> {
        if self.family != Self::FAMILY_IP {
            return Err(BadRoute::Family(self.family));
        }
        let metric = Metric::of_ip(self.metric)?;
        let prefix = self.prefix(version).ok_or(BadRoute::Mask)?;
        match self.address.octets()[0] {
            _ if self.address.is_loopback() => Err(BadRoute::Loopback),
            // Classes D and E are not unicast, and nor is network 0 apart from the default route.
            224.. => Err(BadRoute::NotUnicast),
            0 if !self.address.is_unspecified() => Err(BadRoute::NotUnicast),
            _ => Ok(Advert {
                destination: Destination::V4(prefix),
                attributes: Attributes::new(metric, self.tag),
            }),
        }
    }
}

fn ipv4_address(input: &[u8]) -> Fixed<'_, Ipv4Addr> {
    let (input, octets) = array::<4>(input)?;
    Ok((input, octets.into()))
}

/// RFC 1058 section 3.2. A capture cannot show the receiver's subnet mask, so a subnet reads as a host.
fn classful_mask(address: u32) -> u32 {
    let class_mask = match address.leading_ones() {
        _ if address == 0 => 0,
        0 => 0xff00_0000,
        1 => 0xffff_0000,
        _ => 0xffff_ff00,
    };
    if address & !class_mask == 0 {
        class_mask
    } else {
        u32::MAX
    }
}
