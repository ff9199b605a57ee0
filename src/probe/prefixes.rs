//! The only prefixes that the probe announces: those for documentation (RFC 5737, RFC 3849).

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use ipnet::{Ipv4Net, Ipv6Net};

use crate::speaker::{Encoding, Target};
use crate::wire::Metric;

/// The metric of our routes is high, and still better at the router than its own at 14 or 15.
pub(super) const METRIC: Metric = Metric(12);

const IPV4: [Ipv4Net; 3] = [
    Ipv4Net::new_assert(Ipv4Addr::new(203, 0, 113, 0), 24),
    Ipv4Net::new_assert(Ipv4Addr::new(198, 51, 100, 0), 24),
    Ipv4Net::new_assert(Ipv4Addr::new(192, 0, 2, 0), 24),
];
const IPV6: Ipv6Net = Ipv6Net::new_assert(Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, 0), 32);
/// The IPv6 prefixes come from this block, which is far from the low numbers that labs use.
const IPV6_USED: Ipv6Net =
    Ipv6Net::new_assert(Ipv6Addr::new(0x2001, 0xdb8, 0x2091, 0, 0, 0, 0, 0), 58);
const IPV4_SUBNET_LEN: u8 = 29;
const IPV6_SUBNET_LEN: u8 = 64;

/// The prefixes to announce, in order of use. The network that the link is in is left out.
pub(super) fn for_link(encoding: Encoding, router: IpAddr) -> Vec<Target> {
    let networks = IPV4
        .into_iter()
        .filter(|network| !matches!(router, IpAddr::V4(router) if network.contains(&router)));
    match encoding {
        // RIPv1 has no masks, so it can announce only whole networks.
        Encoding::RipV1 => networks.map(Target::V4).collect(),
        Encoding::RipV2 => networks
            .flat_map(|network| network.subnets(IPV4_SUBNET_LEN))
            .flatten()
            .map(Target::V4)
            .collect(),
        Encoding::Ripng => IPV6_USED
            .subnets(IPV6_SUBNET_LEN)
            .into_iter()
            .flatten()
            .map(Target::V6)
            .collect(),
        Encoding::IpxRip | Encoding::IpxSap => Vec::new(),
    }
}

pub(super) fn is_for_documentation(target: Target) -> bool {
    match target {
        Target::V4(prefix) => IPV4.iter().any(|network| network.contains(&prefix)),
        Target::V6(prefix) => IPV6.contains(&prefix),
        Target::Network(_) | Target::Service(_) => false,
    }
}
