//! A datagram that is not wanted, as far as it bears on what a circuit costs.

use std::fmt;

use etherparse::IpNumber;

use super::{Address, Mac};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Traffic {
    /// The source and the destination. A compressed TCP header has neither.
    pub addresses: Option<[Address; 2]>,
    pub application: Application,
    /// The length of its IP or IPX packet.
    pub octets: usize,
    /// The source and the destination in the innermost Ethernet header.
    pub stations: Option<[Mac; 2]>,
}

/// A protocol, with the lower of the two ports or sockets. That one is nearly always the server's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Application {
    Ip(IpNumber, Option<u16>),
    Ipx(u16),
    /// TCP with Van Jacobson's header compression (RFC 1144).
    CompressedTcp,
}

impl Application {
    /// Whether it joins groups or looks for neighbours, as a host does when an interface comes up.
    pub(crate) fn follows_link_up(self) -> bool {
        matches!(self, Self::Ip(IpNumber::IGMP | IpNumber::IPV6_ICMP, _))
    }

    /// Names those that are known to dial a line by themselves, and the most usual others.
    fn name(self) -> Option<&'static str> {
        Some(match self {
            Self::Ip(_, Some(port)) => match port {
                22 => "SSH",
                23 => "Telnet",
                25 => "SMTP",
                53 => "DNS",
                67 | 68 => "DHCP",
                80 => "HTTP",
                123 => "NTP",
                137..=139 => "NetBIOS",
                161 | 162 => "SNMP",
                179 => "BGP",
                443 => "HTTPS",
                445 => "SMB",
                500 | 4500 => "IKE",
                514 => "syslog",
                1900 => "SSDP",
                3784 => "BFD",
                5353 => "mDNS",
                _ => return None,
            },
            Self::Ipx(0x0451) => "NCP",
            Self::Ipx(0x0455) => "NetBIOS",
            Self::Ipx(0x0457) => "serialization",
            _ => return None,
        })
    }
}

/// Writes "UDP port 123 (NTP)" or "ICMP".
impl fmt::Display for Application {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Ip(IpNumber::IPV6_ICMP, _) => f.write_str("ICMPv6")?,
            Self::Ip(IpNumber::OSPFIGP, _) => f.write_str("OSPF")?,
            Self::Ip(protocol, port) => {
                match protocol.keyword_str() {
                    Some(keyword) => f.write_str(keyword)?,
                    None => write!(f, "IP protocol {}", protocol.0)?,
                }
                if let Some(port) = port {
                    write!(f, " port {port}")?;
                }
            }
            Self::Ipx(socket) => write!(f, "IPX socket {socket:#06x}")?,
            Self::CompressedTcp => f.write_str("TCP with compressed headers")?,
        }
        self.name().map_or(Ok(()), |name| write!(f, " ({name})"))
    }
}
