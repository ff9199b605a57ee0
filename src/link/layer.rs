//! The layers that can wrap a datagram. Each parser takes one header off and names the next layer.

use std::net::Ipv4Addr;

use etherparse::{IpFragOffset, IpNumber};

use super::{Address, Circuit, Direction, Link};
use crate::capture::{Frame, LinkType};

/// What is left of the frame, and the layer that starts it.
pub(crate) type Step<'a> = nom::IResult<&'a [u8], Layer, ()>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layer {
    Ethernet,
    Vlan,
    Llc,
    TokenRing,
    Fddi,
    Mpls,
    Pppoe,
    Ppp,
    PppWithDirection,
    CiscoHdlc,
    CiscoHdlcWithDirection,
    FrameRelay,
    FrameRelayWithDirection,
    Sll,
    Sll2,
    Loopback,
    RawIp,
    Ipv4,
    Ipv6,
    Ipv6Options,
    Ipv6Fragment,
    IpAuthentication,
    IpInIp,
    IpxInUdp,
    Gre,
    Vxlan,
    Geneve,
    L2tp,
    Udp,
    Ipx,
    /// The walk pauses at these two, until the other fragments come.
    IpFragment,
    Multilink,
    /// These two may hide a datagram that we want.
    Scrambled,
    FragmentedFrameRelay,
    /// Anything else. ICMP is here, so what it quotes is never taken for a datagram.
    Foreign,
}

impl Layer {
    pub(crate) fn of_link_type(link_type: LinkType) -> Option<Self> {
        Some(match link_type.0 {
            1 => Self::Ethernet,
            0 | 108 => Self::Loopback,
            6 => Self::TokenRing,
            9 | 50 => Self::Ppp,
            10 => Self::Fddi,
            12 | 14 | 101 | 228 | 229 => Self::RawIp,
            51 => Self::Pppoe,
            100 | 106 => Self::Llc,
            104 | 112 => Self::CiscoHdlc,
            107 => Self::FrameRelay,
            113 => Self::Sll,
            204 => Self::PppWithDirection,
            205 => Self::CiscoHdlcWithDirection,
            206 => Self::FrameRelayWithDirection,
            276 => Self::Sll2,
            _ => return None,
        })
    }

    pub(crate) fn of_ether_type(ether_type: u16) -> Self {
        match ether_type {
            0x0800 => Self::Ipv4,
            0x86dd => Self::Ipv6,
            0x8137 => Self::Ipx,
            0x8100 | 0x88a8 | 0x9100 => Self::Vlan,
            0x8847 | 0x8848 => Self::Mpls,
            0x8864 => Self::Pppoe,
            0x880b => Self::Ppp,
            0x6558 => Self::Ethernet,
            0x6559 => Self::FrameRelay,
            _ => Self::Foreign,
        }
    }

    pub(crate) fn of_ip_number(number: IpNumber) -> Self {
        match number {
            IpNumber::UDP => Self::Udp,
            IpNumber::GRE => Self::Gre,
            IpNumber::IPV4 | IpNumber::IPV6 => Self::IpInIp,
            IpNumber::AUTHENTICATION_HEADER => Self::IpAuthentication,
            IpNumber::IPV6_FRAGMENTATION_HEADER => Self::Ipv6Fragment,
            IpNumber::IPV6_HEADER_HOP_BY_HOP
            | IpNumber::IPV6_ROUTE_HEADER
            | IpNumber::IPV6_DESTINATION_OPTIONS => Self::Ipv6Options,
            _ => Self::Foreign,
        }
    }
}

/// The innermost IP header so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IpHeader {
    pub src: Address,
    pub dst: Address,
    pub id: u32,
    pub hop_limit: u8,
    pub wrong_checksum: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct IpFragment {
    pub protocol: IpNumber,
    pub offset: IpFragOffset,
    pub more: bool,
}

/// What the layers taken off so far have said.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub link: Link,
    pub link_broadcast: Option<bool>,
    pub direction: Option<Direction>,
    /// Octets that the enclosing layer carried and the capture lacks.
    pub missing: usize,
    pub ip: IpHeader,
    pub fragment: IpFragment,
    pub verify_checksums: bool,
}

impl Path {
    pub(crate) fn new(verify_checksums: bool) -> Self {
        let nowhere = Address::V4(Ipv4Addr::UNSPECIFIED);
        Self {
            link: Link::default(),
            link_broadcast: None,
            direction: None,
            missing: 0,
            ip: IpHeader {
                src: nowhere,
                dst: nowhere,
                id: 0,
                hop_limit: 0,
                wrong_checksum: false,
            },
            fragment: IpFragment {
                protocol: IpNumber::UDP,
                offset: IpFragOffset::ZERO,
                more: false,
            },
            verify_checksums,
        }
    }

    pub(crate) fn start(&mut self, frame: &Frame<'_>) {
        self.link.interface = frame.interface.index;
        self.link.circuits.clear();
        (self.link_broadcast, self.direction) = (None, None);
        self.missing = (frame.original_len as usize).saturating_sub(frame.data.len());
    }

    pub(crate) fn enter(&mut self, circuit: Circuit) {
        self.link.circuits.push(circuit);
    }

    pub(crate) fn enter_tunnel(&mut self, kind: &'static str) {
        let IpHeader { src, dst, .. } = self.ip;
        self.enter(Circuit::Tunnel {
            kind,
            endpoints: [src.min(dst), src.max(dst)],
        });
        self.link_broadcast = None;
    }

    /// Cuts `input` to a declared length, which sheds padding and check sequences.
    pub(crate) fn cut<'a>(&mut self, input: &'a [u8], declared: usize) -> &'a [u8] {
        self.missing = declared.saturating_sub(input.len());
        input.get(..declared).unwrap_or(input)
    }
}
