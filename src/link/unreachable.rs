//! A report that a datagram could not be delivered.

use std::fmt;

use super::{Address, Ports};
use crate::capture::FrameId;

/// An ICMP or ICMPv6 error that quotes a wanted UDP datagram.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unreachable {
    pub frame: FrameId,

    /// The host or router that sent the error.
    pub reporter: Address,
    /// The source of the quoted datagram.
    pub src: Address,
    /// The destination of the quoted datagram.
    pub dst: Address,
    /// The ports of the quoted datagram.
    pub ports: Ports,
    pub reason: Reason,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Reason {
    Network,
    Host,
    Protocol,
    Port,
    Prohibited,
    /// ICMPv6 calls it "packet too big". Routers older than RFC 1191 give no MTU.
    FragmentationNeeded {
        mtu: Option<u32>,
    },
    Other {
        code: u8,
    },
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Network => f.write_str("network unreachable"),
            Self::Host => f.write_str("host unreachable"),
            Self::Protocol => f.write_str("protocol unreachable"),
            Self::Port => f.write_str("port unreachable"),
            Self::Prohibited => f.write_str("administratively prohibited"),
            Self::FragmentationNeeded { mtu: None } => f.write_str("fragmentation needed"),
            Self::FragmentationNeeded { mtu: Some(mtu) } => {
                write!(f, "fragmentation needed, MTU {mtu}")
            }
            Self::Other { code } => write!(f, "destination unreachable, code {code}"),
        }
    }
}
