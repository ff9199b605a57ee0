//! The four protocols, their ports, and their commands.

use std::fmt;

use crate::link::{Ports, Transport};

/// A routing protocol that can run over a demand circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Protocol {
    /// RIP version 1 or 2, on UDP port 520.
    Rip,
    /// RIPng, on UDP port 521.
    Ripng,
    /// NetWare RIP, on IPX socket 453h.
    IpxRip,
    /// NetWare SAP, on IPX socket 452h.
    IpxSap,
}

/// The set of commands that a message belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Dialect {
    /// Commands 1 to 5, repeated on a timer and never acknowledged.
    Plain,
    /// Commands 6 to 8, from RFC 1582.
    Demand,
    /// Commands 9 to 11, from RFC 2091.
    Triggered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Role {
    Request,
    Response,
    Acknowledge,
    /// RFC 1058's obsolete commands, whose bodies are not entries.
    Obsolete,
}

/// RIP's command or IPX's operation, known or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Command(pub u16);

impl Protocol {
    pub(crate) const fn port(self) -> u16 {
        match self {
            Self::Rip => 520,
            Self::Ripng => 521,
            Self::IpxRip => 0x453,
            Self::IpxSap => 0x452,
        }
    }

    /// The most entries in a response of either demand dialect. RIPng goes by the MTU.
    pub(crate) fn most_entries(self) -> Option<usize> {
        match self {
            Self::Rip => Some(25),
            Self::Ripng => None,
            Self::IpxRip => Some(50),
            Self::IpxSap => Some(8),
        }
    }

    pub(crate) fn is_ipx(self) -> bool {
        matches!(self, Self::IpxRip | Self::IpxSap)
    }

    /// The name that people use, with RIP's version if it is known.
    pub(crate) fn title(self, version: Option<u8>) -> &'static str {
        match (self, version) {
            (Self::Rip, Some(1)) => "RIPv1",
            (Self::Rip, Some(2)) => "RIPv2",
            (Self::Rip, _) => "RIP",
            (Self::Ripng, _) => "RIPng",
            (Self::IpxRip, _) => "IPX RIP",
            (Self::IpxSap, _) => "IPX SAP",
        }
    }
}

impl Dialect {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Demand => "demand",
            Self::Triggered => "triggered",
        }
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Command {
    pub(crate) fn new(dialect: Dialect, role: Role) -> Self {
        let request = match dialect {
            Dialect::Plain => 1,
            Dialect::Demand => 6,
            Dialect::Triggered => 9,
        };
        Self(request + role as u16)
    }

    pub(crate) fn meaning(self, protocol: Protocol) -> Option<(Dialect, Role)> {
        Some(match (self.0, protocol) {
            (1, _) | (3, Protocol::IpxSap) => (Dialect::Plain, Role::Request),
            (2, _) | (4, Protocol::IpxSap) => (Dialect::Plain, Role::Response),
            (3..=5, Protocol::Rip) => (Dialect::Plain, Role::Obsolete),
            (6, _) => (Dialect::Demand, Role::Request),
            (7, _) => (Dialect::Demand, Role::Response),
            (8, _) => (Dialect::Demand, Role::Acknowledge),
            (9, _) => (Dialect::Triggered, Role::Request),
            (10, _) => (Dialect::Triggered, Role::Response),
            (11, _) => (Dialect::Triggered, Role::Acknowledge),
            _ => return None,
        })
    }

    pub(crate) fn name(self, protocol: Protocol) -> &'static str {
        match (self.0, protocol) {
            (1, Protocol::IpxSap) => "General Query",
            (2, Protocol::IpxSap) => "General Response",
            (3, Protocol::IpxSap) => "Nearest Query",
            (4, Protocol::IpxSap) => "Nearest Response",
            (1, _) => "Request",
            (2, _) => "Response",
            (3, Protocol::Rip) => "Traceon",
            (4, Protocol::Rip) => "Traceoff",
            (5, Protocol::Rip) => "Sun Reserved",
            (6, _) => "Triggered Request",
            (7, _) => "Triggered Response",
            (8, _) => "Triggered Acknowledgement",
            (9, _) => "Update Request",
            (10, _) => "Update Response",
            (11, _) => "Update Acknowledge",
            _ => "Unknown",
        }
    }
}

/// Tells our protocols by their ports and sockets.
#[derive(Clone, Debug, Default)]
pub(crate) struct RipPorts {
    /// Further UDP ports: RIP over IPv4, RIPng over IPv6.
    pub extra: Vec<u16>,
}

impl RipPorts {
    pub(crate) fn protocol(&self, transport: Transport, ports: Ports) -> Option<Protocol> {
        let protocol = match transport {
            Transport::UdpV4 => Protocol::Rip,
            Transport::UdpV6 => Protocol::Ripng,
            Transport::Ipx => {
                let on = |socket| {
                    [Protocol::IpxRip, Protocol::IpxSap]
                        .into_iter()
                        .find(|p| p.port() == socket)
                };
                return on(ports.dst).or_else(|| on(ports.src));
            }
        };
        let is_other_service =
            |port| matches!(port, 53 | 67 | 68 | 123 | 137 | 138 | 161 | 162 | 500 | 514);
        // A NAT keeps low source ports low, so those services' clients do turn up on port 520.
        let is_ours = |port, other| self.is_own(protocol, port) && !is_other_service(other);
        (is_ours(ports.dst, ports.src) || is_ours(ports.src, ports.dst)).then_some(protocol)
    }

    pub(crate) fn is_own(&self, protocol: Protocol, port: u16) -> bool {
        port == protocol.port() || !self.extra.is_empty() && self.extra.contains(&port)
    }
}
