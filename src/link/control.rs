//! What the protocols that set up, watch and clear a circuit say, in terms that are common to them all.

use super::{Address, Direction, Envelope, Mac, Transport};

/// One statement about a circuit. An LMI status has one for each PVC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Control {
    pub protocol: ControlProtocol,
    /// The packet's name in its own standard, such as "LCP Echo-Request". It has no text from the packet.
    pub name: &'static str,
    pub signal: Signal,
    pub sender: Party,
    /// The destination in the innermost Ethernet header, if there is one.
    pub dst_mac: Option<Mac>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ControlProtocol {
    /// PADI and PADO, with which a host finds an access concentrator.
    PppoeDiscovery,
    /// PADR, PADS and PADT, which begin and end a session.
    PppoeSession,
    Lcp,
    Pap,
    Chap,
    /// IPCP, IPV6CP or IPXCP.
    Ncp(Transport),
    /// The link integrity and the reports of any of the three Frame Relay LMIs.
    Lmi,
    /// What an LMI says of one PVC.
    Pvc,
    Slarp,
    X25,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Signal {
    /// Asks for a step of a call's set-up, and is repeated until it is answered.
    Request(Options),
    /// Answers a request without completing the step, as a PADO or a Configure-Nak does.
    Offer,
    /// Completes a step. LCP and the NCPs need one in each direction.
    Accept(Options),
    /// Completes the whole set-up, as X.25's Call Accepted does.
    Connected,
    /// Ends the set-up, as a CHAP Failure does.
    Refuse,
    /// The sender does not run this network protocol.
    RejectProtocol(Transport),
    /// Ends the call. It has a cause if the sender says that the circuit has failed.
    Terminate(Option<DownCause>),
    TerminateAck,
    EchoRequest {
        id: u8,
    },
    EchoReply {
        id: u8,
    },
    /// Has the sender's own number, and the latest that it has heard from its peer.
    Keepalive {
        sent: u32,
        heard: u32,
    },
    PvcActive,
    PvcInactive,
    /// Follows the PVCs of a report that lists them all.
    FullStatus,
    /// Says nothing of the circuit's state.
    Other,
}

/// A hash of a Configure-Request's identifier and options, which its ack repeats (RFC 1661 section 5.2).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Options {
    pub id: u8,
    pub hash: u32,
}

/// Why a circuit is down.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, strum::IntoStaticStr,
)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum DownCause {
    NoAnswer,
    PppAuth,
    KeepalivesLost,
    ProtocolRejected,
    PvcInactive,
}

/// What a copy of a capture should not have, outside RIP's own messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Secret {
    PapPassword,
    ChapResponse,
    /// The integrity check value of IPsec's authentication header.
    Digest,
    /// The packet that an LCP Protocol-Reject quotes, which may have any of the others.
    RejectedPacket,
}

/// What tells the sender of a frame from the other end of its circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Party {
    Station(Mac),
    TunnelEndpoint(Address),
    Direction(Direction),
    /// An LCP echo's magic number, where no header tells.
    Magic(u32),
    /// Nothing tells, unless each direction has a capture interface of its own.
    Interface(u32),
}

impl Control {
    /// The dissector adds the addresses.
    pub(super) fn new(protocol: ControlProtocol, name: &'static str, signal: Signal) -> Self {
        Self {
            protocol,
            name,
            signal,
            sender: Party::Interface(0),
            dst_mac: None,
        }
    }

    pub(crate) fn is_pppoe_discovery(&self) -> bool {
        matches!(
            self.protocol,
            ControlProtocol::PppoeDiscovery | ControlProtocol::PppoeSession
        )
    }
}

impl Party {
    /// The sender of a datagram, if a header below it tells.
    pub(crate) fn of(envelope: &Envelope) -> Option<Self> {
        let station = envelope.src_mac.map(Self::Station);
        station.or(envelope.direction.map(Self::Direction))
    }

    /// Whether the two are known to be at opposite ends.
    pub(crate) fn is_opposite(self, other: Self) -> bool {
        self != other && std::mem::discriminant(&self) == std::mem::discriminant(&other)
    }

    pub(crate) fn mac(self) -> Option<Mac> {
        match self {
            Self::Station(mac) => Some(mac),
            _ => None,
        }
    }
}
