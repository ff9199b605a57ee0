//! A UDP or IPX datagram, with what its outer headers say about it.

use std::fmt;

use etherparse::{Ipv4Header, Ipv6Header, UdpHeader};

use super::{Address, Link, LogicalChannel, Mac};
use crate::capture::{Direction, OwnedFrame};

pub(super) const IPX_HEADER_LEN: usize = 30;
/// IPX's checksum field when no checksum is used, which is nearly always.
pub(super) const IPX_NO_CHECKSUM: [u8; 2] = [0xff, 0xff];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transport {
    UdpV4,
    UdpV6,
    Ipx,
}

/// UDP ports, or IPX sockets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Ports {
    pub src: u16,
    pub dst: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checksum {
    Ipv4Header,
    Udp,
}

/// Whether to check IP and UDP checksums. Offloading makes them wrong in many captures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checksums {
    Ignore,
    Verify,
}

/// The four ways to put IPX on a LAN. NetWare treats each as a separate network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum IpxFraming {
    EthernetII,
    Raw,
    Llc,
    Snap,
}

impl fmt::Display for IpxFraming {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::EthernetII => "Ethernet II",
            Self::Raw => "raw 802.3",
            Self::Llc => "802.2 LLC",
            Self::Snap => "SNAP",
        })
    }
}

/// What the innermost headers say about a datagram.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Envelope {
    pub src: Address,
    pub dst: Address,
    pub ports: Ports,
    /// IP's identification (IPv6's flow label, if it was not fragmented), or IPX's packet type.
    pub id: u32,
    /// IP's time to live, or IPX's transport control.
    pub hops: u8,
    /// IPv4's total length. For a reassembled datagram, that of its last fragment.
    pub ip_len: Option<u16>,
    /// Octets of payload that were sent and not captured.
    pub missing: usize,
    /// The UDP or IPX length, where it does not fit the enclosing packet.
    pub wrong_length: Option<u16>,
    /// The checksum that is wrong, if any. It is set only under [`Checksums::Verify`].
    pub wrong_checksum: Option<Checksum>,
    /// Whether the link layer addressed more than one station, where it says.
    pub link_broadcast: Option<bool>,
    /// Whether it is directly in PPP, HDLC, Frame Relay or a tunnel.
    pub is_point_to_point: bool,
    pub direction: Option<Direction>,
    /// Whether the capture flags a link-layer error in one of its frames, so that it never arrived.
    pub is_damaged: bool,
    /// `None` for IP, and for IPX on a serial link or directly in a tunnel.
    pub ipx_framing: Option<IpxFraming>,
    /// The source in the innermost Ethernet or Linux SLL header, unless an IP tunnel lies inside
    /// that.
    pub src_mac: Option<Mac>,
    /// The destination in the innermost Ethernet header, unless an IP tunnel lies inside that.
    pub dst_mac: Option<Mac>,
    /// The innermost X.25 channel.
    pub channel: Option<LogicalChannel>,
}

impl Envelope {
    /// IPv4's identification, unless it is zero, as some routers leave it in every packet.
    pub(crate) fn ip_id(&self) -> Option<u16> {
        (self.transport() == Transport::UdpV4 && self.id != 0).then_some(self.id as u16)
    }

    /// IOS gives every packet IP id 0, and IPv6 and IPX have no id. So an unnumbered router's
    /// multicasts are the same on all its links, and so are unicasts between link-local addresses.
    pub(crate) fn may_be_on_every_link(&self) -> bool {
        (self.dst.is_group() || self.dst.is_link_local()) && self.ip_id().is_none()
    }

    pub(crate) fn candidate<'a>(&self, payload: &'a [u8]) -> Candidate<'a> {
        Candidate {
            dst: self.dst,
            ports: self.ports,
            payload,
            missing: self.missing,
        }
    }

    pub(crate) fn transport(&self) -> Transport {
        Transport::of(self.src)
    }
}

impl Transport {
    pub(crate) fn of(address: Address) -> Self {
        match address {
            Address::V4(_) => Self::UdpV4,
            Address::V6(_) => Self::UdpV6,
            Address::Ipx(_) => Self::Ipx,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Datagram<'a> {
    pub envelope: Envelope,
    pub link: &'a Link,
    /// If it came by multilink, the bundle's members that it came on. A router may send other
    /// packets on those as plain PPP (RFC 1990 section 2), so they and `link` are one link.
    pub member_links: &'a [Link],
    pub payload: &'a [u8],
    /// The frames before this one that held fragments of it.
    pub earlier_frames: &'a [OwnedFrame],
}

/// The parts of a datagram that decide whether it is wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate<'a> {
    pub dst: Address,
    pub ports: Ports,
    pub payload: &'a [u8],
    /// Octets of payload that were sent and are not in `payload`.
    pub missing: usize,
}

impl Datagram<'_> {
    /// The length of its IP or IPX packet, if that has no options.
    pub(crate) fn packet_len(&self) -> usize {
        let ip_header_len = match self.envelope.transport() {
            Transport::UdpV4 => Ipv4Header::MIN_LEN,
            Transport::UdpV6 => Ipv6Header::LEN,
            Transport::Ipx => 0,
        };
        ip_header_len + usize::from(self.declared_len())
    }

    /// The length in its UDP or IPX header.
    pub(crate) fn declared_len(&self) -> u16 {
        let header_len = if self.envelope.transport() == Transport::Ipx {
            IPX_HEADER_LEN
        } else {
            UdpHeader::LEN
        };
        self.envelope
            .wrong_length
            .unwrap_or((header_len + self.payload.len() + self.envelope.missing) as u16)
    }
}
