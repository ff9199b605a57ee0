//! What a speaker has a route to, and the entry that names it.

use std::fmt;
use std::net::Ipv4Addr;

use ipnet::{Ipv4Net, Ipv6Net};

use crate::link::{Network, Node};
use crate::wire::{
    Destination, Entry, IpxRipEntry, Metric, RipEntry, RipngEntry, SapEntry, ServiceName,
    ServiceType,
};

/// A destination, with all that is needed to advertise it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Target {
    V4(Ipv4Net),
    V6(Ipv6Net),
    Network(Network),
    Service(Service),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Service {
    pub network: Network,
    pub node: Node,
    pub socket: u16,
    pub service_type: ServiceType,
    pub name: ServiceName,
}

impl Target {
    /// `None` for an entry that a receiver must ignore.
    pub(super) fn of_entry(entry: Entry, version: u8) -> Option<(Self, Metric)> {
        let advert = entry.advert(version)?.ok()?;
        let target = match (advert.destination, entry) {
            (Destination::V4(prefix), _) => Self::V4(prefix),
            (Destination::V6(prefix), _) => Self::V6(prefix),
            (Destination::Network(network), _) => Self::Network(network),
            (Destination::Service(_), Entry::IpxSap(entry)) => Self::Service(Service {
                network: entry.network,
                node: entry.node,
                socket: entry.socket,
                service_type: entry.service_type,
                name: entry.name,
            }),
            (Destination::Service(_), _) => return None,
        };
        Some((target, advert.attributes.metric()))
    }

    pub(super) fn entry(self, Metric(metric): Metric, version: u8) -> Entry {
        let hops = u16::from(metric);
        match self {
            Self::V4(prefix) => {
                let mask = if version > 1 {
                    prefix.netmask()
                } else {
                    Ipv4Addr::UNSPECIFIED
                };
                Entry::Rip(RipEntry::new(prefix.network(), mask, metric.into()))
            }
            Self::V6(prefix) => Entry::Ripng(RipngEntry::new(
                prefix.network(),
                prefix.prefix_len(),
                metric,
            )),
            Self::Network(network) => Entry::IpxRip(IpxRipEntry::new(network, hops, hops + 1)),
            Self::Service(service) => Entry::IpxSap(SapEntry {
                service_type: service.service_type,
                name: service.name,
                network: service.network,
                node: service.node,
                socket: service.socket,
                hops,
            }),
        }
    }

    pub(crate) fn destination(self) -> Destination {
        match self {
            Self::V4(prefix) => Destination::V4(prefix),
            Self::V6(prefix) => Destination::V6(prefix),
            Self::Network(network) => Destination::Network(network),
            Self::Service(service) => {
                Destination::Service(Box::new((service.service_type, service.name)))
            }
        }
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.destination().fmt(f)
    }
}
