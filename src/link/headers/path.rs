//! What the headers of one frame have said so far.

use std::net::Ipv4Addr;

use etherparse::{IpFragOffset, IpNumber};

use super::layer::Layer;
use crate::capture::Frame;
use crate::link::trace::TracedBuffer;
use crate::link::{Address, Checksums, Circuit, Direction, IpxFraming, Link, LogicalChannel, Mac};

/// The innermost IP header so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IpHeader {
    pub src: Address,
    pub dst: Address,
    pub id: u32,
    pub hop_limit: u8,
    /// IPv4's total length field.
    pub total_len: Option<u16>,
    pub wrong_checksum: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct IpFragment {
    pub protocol: IpNumber,
    pub offset: IpFragOffset,
    pub more: bool,
}

impl IpFragment {
    pub(crate) fn is_first(self) -> bool {
        self.offset == IpFragOffset::ZERO
    }
}

/// What the headers of a frame have said. One `Path` serves every frame, so that none allocates.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub link: Link,
    /// If `link` is on a multilink bundle, the links that this packet's fragments came on.
    pub members: Vec<Link>,
    pub link_broadcast: Option<bool>,
    /// The packet is on a serial line or in a tunnel, though that may bridge a LAN.
    pub has_two_ends: bool,
    pub direction: Option<Direction>,
    pub is_damaged: bool,
    pub ipx_framing: Option<IpxFraming>,
    pub src_mac: Option<Mac>,
    pub dst_mac: Option<Mac>,
    /// The source and the destination on a token ring or FDDI.
    pub ring_stations: Option<[Mac; 2]>,
    /// It is set only while a datagram from X.25 is read.
    pub channel: Option<LogicalChannel>,
    /// Octets of the enclosing packet that were sent and not captured.
    pub missing: usize,
    pub ip: IpHeader,
    pub fragment: IpFragment,
    pub checksums: Checksums,
    /// The frame or the reassembled packet that is being read, if it is traced.
    pub buffer: TracedBuffer,
}

impl Path {
    pub(crate) fn new(checksums: Checksums) -> Self {
        let nowhere = Address::V4(Ipv4Addr::UNSPECIFIED);
        Self {
            link: Link::default(),
            members: Vec::new(),
            link_broadcast: None,
            has_two_ends: false,
            direction: None,
            is_damaged: false,
            ipx_framing: None,
            src_mac: None,
            dst_mac: None,
            ring_stations: None,
            channel: None,
            missing: 0,
            ip: IpHeader {
                src: nowhere,
                dst: nowhere,
                id: 0,
                hop_limit: 0,
                total_len: None,
                wrong_checksum: false,
            },
            fragment: IpFragment {
                protocol: IpNumber::UDP,
                offset: IpFragOffset::ZERO,
                more: false,
            },
            checksums,
            buffer: TracedBuffer::default(),
        }
    }

    #[inline(always)]
    pub(crate) fn start(&mut self, frame: &Frame<'_>) {
        self.link.interface = frame.interface.index;
        self.link.circuits.clear();
        self.members.clear();
        self.has_two_ends = false;
        self.forget_link_addresses();
        // A link header that gives a direction overrides the capture's flag.
        self.direction = frame.direction();
        self.is_damaged = frame.is_damaged();
        self.ipx_framing = None;
        self.missing = (frame.original_len as usize).saturating_sub(frame.data.len());
    }

    pub(crate) fn enter(&mut self, circuit: Circuit) {
        // A Junos unit is one VLAN, DLCI or PPPoE session. Junos often records their headers in one
        // direction only, so with them the two directions would be two links.
        let is_implied = matches!(self.link.circuits[..], [Circuit::LogicalInterface(_)])
            && matches!(
                circuit,
                Circuit::Vlan(_) | Circuit::Dlci(_) | Circuit::Pppoe(_)
            );
        if !is_implied {
            self.link.circuits.push(circuit);
        }
    }

    /// The links that this packet would have been on, had it been sent without multilink.
    #[inline]
    pub(crate) fn member_links(&self) -> Vec<Link> {
        if self.members.is_empty() {
            return Vec::new();
        }
        let mut parts = self
            .link
            .circuits
            .rsplit(|circuit| *circuit == Circuit::Bundle);
        let inside_bundle = parts.next().unwrap_or_default();
        let mut links = self.members.clone();
        for link in &mut links {
            link.circuits.extend(inside_bundle);
        }
        links
    }

    pub(crate) fn enter_tunnel(&mut self, kind: &'static str) {
        let IpHeader { src, dst, .. } = self.ip;
        self.enter(Circuit::Tunnel {
            kind,
            endpoints: [src.min(dst), src.max(dst)],
        });
        self.forget_link_addresses();
        self.has_two_ends = true;
    }

    pub(crate) fn is_point_to_point(&self) -> bool {
        self.has_two_ends && self.link_broadcast.is_none()
    }

    pub(crate) fn forget_link_addresses(&mut self) {
        self.link_broadcast = None;
        self.src_mac = None;
        self.dst_mac = None;
        self.ring_stations = None;
    }

    /// The source and the destination on the innermost LAN, if the capture has both.
    pub(crate) fn stations(&self) -> Option<[Mac; 2]> {
        self.ring_stations
            .or(self.src_mac.zip(self.dst_mac).map(Into::into))
    }

    /// Notes the framing if `next` is IPX.
    pub(crate) fn note_framing(&mut self, next: Layer, framing: IpxFraming) {
        if next == Layer::Ipx {
            self.ipx_framing = Some(framing);
        }
    }

    /// Cuts `input` to a declared length, which removes padding and check sequences.
    pub(crate) fn cut<'a>(&mut self, input: &'a [u8], declared: usize) -> &'a [u8] {
        self.missing = declared.saturating_sub(input.len());
        input.get(..declared).unwrap_or(input)
    }
}
