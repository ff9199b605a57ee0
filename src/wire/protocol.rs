//! The four protocols and their commands.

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
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, strum::Display,
)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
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

impl Command {
    pub(crate) const REQUEST: Self = Self(1);
    pub(crate) const RESPONSE: Self = Self(2);
    pub(crate) const TRACE_ON: Self = Self(3);
    pub(crate) const TRACE_OFF: Self = Self(4);
    pub(crate) const SUN_RESERVED: Self = Self(5);
    pub(crate) const TRIGGERED_REQUEST: Self = Self(6);
    pub(crate) const TRIGGERED_RESPONSE: Self = Self(7);
    pub(crate) const TRIGGERED_ACK: Self = Self(8);
    pub(crate) const UPDATE_REQUEST: Self = Self(9);
    pub(crate) const UPDATE_RESPONSE: Self = Self(10);
    pub(crate) const UPDATE_ACK: Self = Self(11);
    /// SAP has its own meanings for commands 3 and 4.
    pub(crate) const NEAREST_QUERY: Self = Self(3);
    pub(crate) const NEAREST_RESPONSE: Self = Self(4);

    pub(crate) fn meaning(self, protocol: Protocol) -> Option<(Dialect, Role)> {
        Some(match (self, protocol) {
            (Self::REQUEST, _) | (Self::NEAREST_QUERY, Protocol::IpxSap) => {
                (Dialect::Plain, Role::Request)
            }
            (Self::RESPONSE, _) | (Self::NEAREST_RESPONSE, Protocol::IpxSap) => {
                (Dialect::Plain, Role::Response)
            }
            (Self::TRACE_ON | Self::TRACE_OFF | Self::SUN_RESERVED, Protocol::Rip) => {
                (Dialect::Plain, Role::Obsolete)
            }
            (Self::TRIGGERED_REQUEST, _) => (Dialect::Demand, Role::Request),
            (Self::TRIGGERED_RESPONSE, _) => (Dialect::Demand, Role::Response),
            (Self::TRIGGERED_ACK, _) => (Dialect::Demand, Role::Acknowledge),
            (Self::UPDATE_REQUEST, _) => (Dialect::Triggered, Role::Request),
            (Self::UPDATE_RESPONSE, _) => (Dialect::Triggered, Role::Response),
            (Self::UPDATE_ACK, _) => (Dialect::Triggered, Role::Acknowledge),
            _ => return None,
        })
    }

    pub(crate) fn name(self, protocol: Protocol) -> &'static str {
        match (self, protocol) {
            (Self::REQUEST, Protocol::IpxSap) => "General Query",
            (Self::RESPONSE, Protocol::IpxSap) => "General Response",
            (Self::NEAREST_QUERY, Protocol::IpxSap) => "Nearest Query",
            (Self::NEAREST_RESPONSE, Protocol::IpxSap) => "Nearest Response",
            (Self::REQUEST, _) => "Request",
            (Self::RESPONSE, _) => "Response",
            (Self::TRACE_ON, Protocol::Rip) => "Traceon",
            (Self::TRACE_OFF, Protocol::Rip) => "Traceoff",
            (Self::SUN_RESERVED, Protocol::Rip) => "Sun Reserved",
            (Self::TRIGGERED_REQUEST, _) => "Triggered Request",
            (Self::TRIGGERED_RESPONSE, _) => "Triggered Response",
            (Self::TRIGGERED_ACK, _) => "Triggered Acknowledgement",
            (Self::UPDATE_REQUEST, _) => "Update Request",
            (Self::UPDATE_RESPONSE, _) => "Update Response",
            (Self::UPDATE_ACK, _) => "Update Acknowledge",
            _ => "Unknown",
        }
    }
}
