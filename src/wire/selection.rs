//! The destinations that a user asks about.

use std::fmt;
use std::net::IpAddr;

use super::route::Destination;

#[derive(Clone, Debug)]
pub(crate) enum Selection {
    All,
    /// One destination, and any within it. That includes a RIPv1 subnet, whose length is not on the
    /// wire.
    Within(Destination),
    /// The routes that lead to this host.
    Towards(IpAddr),
}

impl Selection {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        match text.trim_end_matches("/?").parse() {
            Ok(host) => Ok(Self::Towards(host)),
            Err(_) => Destination::parse(text).map(Self::Within),
        }
    }

    pub(crate) fn includes(&self, destination: &Destination) -> bool {
        match (self, destination) {
            (Self::All, _) => true,
            (Self::Within(outer), _) => outer.contains(destination),
            (Self::Towards(IpAddr::V4(host)), Destination::V4(net)) => net.contains(host),
            (Self::Towards(IpAddr::V6(host)), Destination::V6(net)) => net.contains(host),
            (Self::Towards(_), _) => false,
        }
    }
}

impl fmt::Display for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All => f.write_str("any destination"),
            Self::Within(destination) => destination.fmt(f),
            Self::Towards(host) => host.fmt(f),
        }
    }
}
