//! The route entry of NetWare RIP.

use nom::number::complete::{be_u16, be_u32};

use crate::link::Network;
use crate::wire::parse::Fixed;
use crate::wire::{Advert, Attributes, BadRoute, Destination, Metric};

/// RFC 2091 figure 5.
///
/// ```text
/// +---------------------------------------------------------------+
/// |                          network (4)                          |
/// +-------------------------------+-------------------------------+
/// |           hops (2)            |           ticks (2)           |
/// +-------------------------------+-------------------------------+
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IpxRipEntry {
    /// The destination.
    pub network: Network,
    /// The hop count as it was sent, valid or not.
    pub hops: u16,
    /// The delay, in eighteenths of a second.
    pub ticks: u16,
}

impl IpxRipEntry {
    pub(crate) const LEN: usize = 8;
    const ALL_NETWORKS: Network = Network(u32::MAX);

    /// Makes an entry for a route.
    pub fn new(network: Network, hops: u16, ticks: u16) -> Self {
        Self {
            network,
            hops,
            ticks,
        }
    }

    pub(crate) fn parse(input: &[u8]) -> Fixed<'_, Self> {
        let (input, network) = be_u32(input)?;
        let (input, hops) = be_u16(input)?;
        let (input, ticks) = be_u16(input)?;
        Ok((
            input,
            Self {
                network: Network(network),
                hops,
                ticks,
            },
        ))
    }

    pub(crate) fn emit(&self, out: &mut Vec<u8>) {
        out.extend(self.network.0.to_be_bytes());
        out.extend(self.hops.to_be_bytes());
        out.extend(self.ticks.to_be_bytes());
    }

    pub(crate) fn asks_for_whole_table(&self) -> bool {
        self.network == Self::ALL_NETWORKS
    }

    pub(crate) fn advert(&self) -> Result<Advert, BadRoute> {
        let attributes = Attributes::new(Metric::of_ipx(self.hops)?, self.ticks);
        Ok(Advert {
            destination: Destination::Network(self.network),
            attributes,
        })
    }
}
