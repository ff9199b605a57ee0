//! A UDP or IPX datagram, with what its outer headers say about it.

use etherparse::UdpHeader;

use super::{Address, Link};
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
    /// Octets of payload that were sent and not captured.
    pub missing: usize,
    /// The UDP or IPX length, where it does not fit the enclosing packet.
    pub wrong_length: Option<u16>,
    /// Set only under [`Checksums::Verify`].
    pub wrong_checksum: Option<Checksum>,
    /// Whether the link layer addressed more than one station, where it says.
    pub link_broadcast: Option<bool>,
    pub direction: Option<Direction>,
}

impl Envelope {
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
    pub payload: &'a [u8],
    /// The frames before this one that held fragments of it.
    pub earlier_frames: &'a [OwnedFrame],
}

impl Datagram<'_> {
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
