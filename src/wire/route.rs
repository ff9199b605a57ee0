//! A route is a destination and a metric, whether it is IP, IPX or SAP.

use std::fmt;

use ipnet::{IpNet, Ipv4Net, Ipv6Net};

use super::protocol::Protocol;
use super::{ServiceName, ServiceType};
use crate::link::{IpxAddress, Network};

/// A hop count that is valid: 16 at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Metric(pub u8);

impl Metric {
    pub(crate) const INFINITY: Self = Self(16);

    /// RIP and RIPng count from 1.
    pub(crate) fn of_ip(metric: u32) -> Result<Self, BadRoute> {
        match metric {
            0 => Err(BadRoute::Metric(metric)),
            _ => Self::up_to_infinity(metric),
        }
    }

    /// IPX counts from 0.
    pub(crate) fn of_ipx(hops: u16) -> Result<Self, BadRoute> {
        Self::up_to_infinity(hops.into())
    }

    fn up_to_infinity(value: u32) -> Result<Self, BadRoute> {
        let metric = u8::try_from(value).ok().map(Self);
        metric
            .filter(|&metric| metric <= Self::INFINITY)
            .ok_or(BadRoute::Metric(value))
    }

    pub(crate) fn is_reachable(self) -> bool {
        self < Self::INFINITY
    }

    pub(crate) fn one_hop_further(self) -> Self {
        Self(self.0 + 1).min(Self::INFINITY)
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Destination {
    V4(Ipv4Net),
    V6(Ipv6Net),
    Network(Network),
    Service(Box<(ServiceType, ServiceName)>),
}

/// Every route of every response is hashed, so an IPv4 prefix is hashed as one number.
impl std::hash::Hash for Destination {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match self {
            Self::V4(net) => state.write_u64(
                u64::from(u32::from_ne_bytes(net.addr().octets())) << 8
                    | u64::from(net.prefix_len()),
            ),
            Self::V6(net) => net.hash(state),
            Self::Network(network) => network.hash(state),
            Self::Service(service) => service.hash(state),
        }
    }
}

impl Destination {
    /// The protocol that carries it.
    pub(crate) fn protocol(&self) -> Protocol {
        match self {
            Self::V4(_) => Protocol::Rip,
            Self::V6(_) => Protocol::Ripng,
            Self::Network(_) => Protocol::IpxRip,
            Self::Service(_) => Protocol::IpxSap,
        }
    }

    pub(crate) fn contains(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::V4(outer), Self::V4(inner)) => outer.contains(inner),
            (Self::V6(outer), Self::V6(inner)) => outer.contains(inner),
            _ => self == other,
        }
    }

    /// The shorter prefixes that hold this destination, apart from the default route.
    pub(crate) fn summaries(&self) -> impl Iterator<Item = Self> + use<> {
        let shorter = |destination: &Self| match destination {
            Self::V4(net) => net
                .supernet()
                .filter(|net| net.prefix_len() > 0)
                .map(Self::V4),
            Self::V6(net) => net
                .supernet()
                .filter(|net| net.prefix_len() > 0)
                .map(Self::V6),
            Self::Network(_) | Self::Service(_) => None,
        };
        std::iter::successors(shorter(self), shorter)
    }

    /// The default route of its address family, unless it is that route.
    pub(crate) fn default_route(&self) -> Option<Self> {
        let default = match self {
            Self::V4(_) => Self::V4(Ipv4Net::default()),
            Self::V6(_) => Self::V6(Ipv6Net::default()),
            Self::Network(_) | Self::Service(_) => return None,
        };
        (default != *self).then_some(default)
    }

    /// Writes the destination for people. RIPv1 has no mask, so an address with host bits may be a
    /// subnet of any length.
    pub(crate) fn as_sent_in(&self, version: Option<u8>) -> String {
        match self {
            Self::V4(net) if version == Some(1) && net.prefix_len() == net.max_prefix_len() => {
                format!("{}/?", net.addr())
            }
            _ => self.to_string(),
        }
    }

    /// Reads the form that `Display` writes.
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let network = || Some(Self::Network(Network(u32::from_str_radix(text, 16).ok()?)));
        let service = || {
            let (kind, name) = text.split_once(':').filter(|(kind, _)| kind.len() == 4)?;
            Some(Self::Service(Box::new((
                ServiceType(u16::from_str_radix(kind, 16).ok()?),
                ServiceName::parse(name)?,
            ))))
        };
        match text.parse() {
            Ok(IpNet::V4(net)) => Ok(Self::V4(net.trunc())),
            Ok(IpNet::V6(net)) => Ok(Self::V6(net.trunc())),
            Err(_) => network()
                .or_else(service)
                .ok_or("write it like 10.1.0.0/24, 00a44c01 or 0004:FS_1".into()),
        }
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::V4(net) => net.fmt(f),
            Self::V6(net) => net.fmt(f),
            Self::Network(network) => network.fmt(f),
            Self::Service(service) => write!(f, "{:04x}:{}", service.0.0, service.1),
        }
    }
}

/// All that a sender says about a destination. If any of it differs, the route has changed.
///
/// The low octet is the metric. The rest is the route tag, IPX's ticks or a service's address, and is only compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(Rust, packed(4))]
pub(crate) struct Attributes(u64);

impl Attributes {
    /// The largest prime that fits in seven octets. A service's address is kept modulo this, so that
    /// a change in its network, its node or its socket alone always shows.
    const MODULUS: u128 = (1 << 56) - 5;

    pub(crate) const UNREACHABLE: Self = Self(Metric::INFINITY.0 as u64);

    pub(crate) fn new(metric: Metric, tag_or_ticks: u16) -> Self {
        Self::with_detail(metric, tag_or_ticks.into())
    }

    pub(crate) fn of_service(metric: Metric, server: IpxAddress, socket: u16) -> Self {
        let address = u128::from(server.network.0) << 64
            | u128::from(server.node.number()) << 16
            | u128::from(socket);
        Self::with_detail(metric, (address % Self::MODULUS) as u64)
    }

    fn with_detail(metric: Metric, detail: u64) -> Self {
        // An unreachable route has no other property.
        let detail = if metric.is_reachable() { detail } else { 0 };
        Self(detail << 8 | u64::from(metric.0))
    }

    pub(crate) fn metric(self) -> Metric {
        Metric(self.0 as u8)
    }
}

/// A valid route in a response.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Advert {
    pub destination: Destination,
    pub attributes: Attributes,
}

/// Why a receiver must ignore an entry (RFC 2453 section 3.9.2, RFC 2080 section 2.4.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BadRoute {
    #[error("its metric is {0}")]
    Metric(u32),
    #[error("its address family is {0}")]
    Family(u16),
    #[error("its address is a loopback one")]
    Loopback,
    #[error("its address is not a unicast one")]
    NotUnicast,
    #[error("its address is a link-local one")]
    LinkLocal,
    #[error("its mask has holes")]
    Mask,
    #[error("its prefix length is {0}")]
    PrefixLength(u8),
}
