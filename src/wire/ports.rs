//! Tells which datagrams are RIP or SAP.

use std::net::{Ipv4Addr, Ipv6Addr};

use super::{Command, Entry, Message, Protocol};
use crate::link::{Address, Candidate, Transport};

/// The multicast groups of RIPv2 and RIPng (RFC 2453 section 4.5, RFC 2080 section 2.5.1).
const RIP_GROUPS: [Address; 2] = [
    Address::V4(Ipv4Addr::new(224, 0, 0, 9)),
    Address::V6(Ipv6Addr::new(0xff02, 0, 0, 0, 0, 0, 0, 9)),
];

/// A NAT maps a low source port to another low one, so clients of these services do appear on
/// port 520.
const OTHER_SERVICES: [u16; 10] = [
    53,  // DNS
    67,  // DHCP server
    68,  // DHCP client
    123, // NTP
    137, // NetBIOS names
    138, // NetBIOS datagrams
    161, // SNMP
    162, // SNMP traps
    500, // IKE
    514, // syslog
];

/// Recognises the four protocols by their ports and sockets.
#[derive(Clone, Debug, Default)]
pub(crate) struct RipPorts {
    /// Further UDP ports: RIP over IPv4, RIPng over IPv6.
    pub extra: Vec<u16>,
}

impl RipPorts {
    pub(crate) fn protocol(&self, candidate: &Candidate<'_>) -> Option<Protocol> {
        let ports = candidate.ports;
        let protocol = match Transport::of(candidate.dst) {
            Transport::UdpV4 => Protocol::Rip,
            Transport::UdpV6 => Protocol::Ripng,
            Transport::Ipx => return on_socket(ports.dst).or_else(|| on_socket(ports.src)),
        };
        let is_ours = |port, other| {
            self.is_own(protocol, port)
                && (other == protocol.port()
                    || !OTHER_SERVICES.contains(&other)
                    || is_plainly_rip(protocol, candidate))
        };
        (is_ours(ports.dst, ports.src) || is_ours(ports.src, ports.dst)).then_some(protocol)
    }

    /// Whether a UDP datagram to this address and port was meant for a RIP or RIPng process.
    pub(crate) fn is_destination(&self, address: Address, port: u16) -> bool {
        match Transport::of(address) {
            Transport::UdpV4 => self.is_own(Protocol::Rip, port),
            Transport::UdpV6 => self.is_own(Protocol::Ripng, port),
            Transport::Ipx => false,
        }
    }

    pub(crate) fn is_own(&self, protocol: Protocol, port: u16) -> bool {
        port == protocol.port() || self.extra.contains(&port)
    }
}

fn on_socket(socket: u16) -> Option<Protocol> {
    [Protocol::IpxRip, Protocol::IpxSap]
        .into_iter()
        .find(|protocol| protocol.port() == socket)
}

/// Whether a datagram cannot be another service's: it goes to the RIP group, or it is a RIP
/// message with nothing wrong in it.
fn is_plainly_rip(protocol: Protocol, candidate: &Candidate<'_>) -> bool {
    if RIP_GROUPS.contains(&candidate.dst) {
        return true;
    }
    // Decoding a malformed message allocates, so nearly all other traffic must stop here.
    let &[command, version @ (1 | 2), 0, 0, ..] = candidate.payload else {
        return false;
    };
    if Command(command.into()).meaning(protocol).is_none() {
        return false;
    }
    let message = Message::decode_start(protocol, candidate.payload, candidate.missing);
    let is_valid = |entry: Entry| entry.advert(version).is_none_or(|advert| advert.is_ok());
    let has_content = message.header.is_some() || message.entry_count() > 0;
    has_content
        && message.malformed.is_none()
        && !message.has_bad_update_header()
        && (message.asks_for_whole_table() || message.entries().all(is_valid))
}
