//! The route entry of RIPng.

use std::net::Ipv6Addr;

use ipnet::Ipv6Net;
use nom::number::complete::{be_u8, be_u16};

use crate::wire::parse::{Fixed, array};
use crate::wire::{Advert, Attributes, BadRoute, Destination, Metric};

/// RFC 2080 section 2.1.
///
/// ```text
/// +---------------------------------------------------------------+
/// |                         address (16)                          |
/// +-------------------------------+---------------+---------------+
/// |            tag (2)            | prefix len (1)|  metric (1)   |
/// +-------------------------------+---------------+---------------+
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RipngEntry {
    /// The prefix, or the next hop.
    pub address: Ipv6Addr,
    /// The route tag.
    pub tag: u16,
    /// The prefix length as it was sent, valid or not.
    pub prefix_len: u8,
    /// The metric. The value 255 marks the next hop for the entries that follow.
    pub metric: u8,
}

impl RipngEntry {
    pub(crate) const LEN: usize = 20;
    const NEXT_HOP_METRIC: u8 = 0xff;

    /// A route with no tag.
    pub fn new(address: Ipv6Addr, prefix_len: u8, metric: u8) -> Self {
        Self {
            address,
            tag: 0,
            prefix_len,
            metric,
        }
    }

    pub(crate) fn parse(input: &[u8]) -> Fixed<'_, Self> {
        let (input, address) = array::<16>(input)?;
        let (input, tag) = be_u16(input)?;
        let (input, prefix_len) = be_u8(input)?;
        let (input, metric) = be_u8(input)?;
        Ok((
            input,
            Self {
                address: address.into(),
                tag,
                prefix_len,
                metric,
            },
        ))
    }

    pub(crate) fn emit(&self, out: &mut Vec<u8>) {
        out.extend(self.address.octets());
        out.extend(self.tag.to_be_bytes());
        out.extend([self.prefix_len, self.metric]);
    }

    /// Whether this is the entry that asks for the whole table (RFC 2080 section 2.4.1).
    pub(crate) fn asks_for_whole_table(&self) -> bool {
        self.address.is_unspecified() && self.prefix_len == 0 && self.metric == Metric::INFINITY.0
    }

    /// Whether this entry gives a next hop, and no route (RFC 2080 section 2.1.1).
    pub(crate) fn is_next_hop(&self) -> bool {
        self.metric == Self::NEXT_HOP_METRIC
    }

    pub(crate) fn advert(&self) -> Result<Advert, BadRoute> {
        let metric = Metric::of_ip(self.metric.into())?;
        let prefix = Ipv6Net::new(self.address, self.prefix_len)
            .map_err(|_| BadRoute::PrefixLength(self.prefix_len))?;
        match self.address {
            address if address.is_loopback() => Err(BadRoute::Loopback),
            address if address.is_multicast() => Err(BadRoute::NotUnicast),
            address if address.is_unicast_link_local() => Err(BadRoute::LinkLocal),
            _ => Ok(Advert {
                destination: Destination::V6(prefix.trunc()),
                attributes: Attributes::new(metric, self.tag),
            }),
        }
    }
}
