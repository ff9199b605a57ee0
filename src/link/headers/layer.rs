//! The layers that can wrap a datagram. Each parser takes one header off and names the next layer.

use etherparse::IpNumber;

use super::ether_type;
use crate::capture::LinkType;

/// What is left of the frame, and the layer that starts it.
pub(crate) type Step<'a> = nom::IResult<&'a [u8], Layer, ()>;

/// Turns an error of etherparse into one of nom.
pub(crate) fn unreadable<E>(_: E) -> nom::Err<()> {
    nom::Err::Error(())
}

/// What X.25's packets travel in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carrier {
    Lapb,
    Llc2,
    Tcp,
}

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
    LapbWithDirection,
    JunosEthernet,
    JunosPpp,
    JunosFrameRelay,
    JunosCiscoHdlc,
    /// A Junos link type whose own link header is not read.
    JunosOther,
    Sll,
    Sll2,
    Nflog,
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
    Tzsp,
    TzspInUdp,
    Udp,
    Tcp,
    Ipx,
    Icmpv4,
    Icmpv6,
    /// LCP, an NCP, PAP or CHAP, with its PPP header.
    PppControl,
    PppoeDiscovery,
    Lmi,
    Slarp,
    /// An IP fragment, which must be reassembled before the walk can go on.
    IpFragment,
    /// A PPP multilink fragment, which must be reassembled before the walk can go on.
    Multilink,
    /// A LAPB frame, or an LLC2 frame from its control field on. X.25 needs the state of its line.
    Lapb,
    Llc2,
    /// A TCP segment to or from XOT's port.
    Xot,
    /// A compressed or encrypted frame, which cannot be read and may hold a wanted datagram.
    Scrambled,
    /// An FRF.12 fragment, which is not reassembled and may hold a wanted datagram.
    FragmentedFrameRelay,
    /// The link header of [`Layer::JunosOther`], which may be followed by a wanted datagram.
    JunosLinkHeader,
    /// A frame in TZSP of a kind that is not read, which may hold a wanted datagram.
    TzspOther,
    /// A protocol that cannot hold a wanted datagram.
    Foreign,
}

/// Every link type that is read, and the layer that starts its frames.
pub(crate) const LINK_TYPES: &[(LinkType, Layer)] = &[
    (LinkType::ETHERNET, Layer::Ethernet),
    (LinkType::NULL, Layer::Loopback),
    (LinkType::LOOP, Layer::Loopback),
    (LinkType::TOKEN_RING, Layer::TokenRing),
    (LinkType::FDDI, Layer::Fddi),
    (LinkType::PPP, Layer::Ppp),
    (LinkType::PPP_HDLC, Layer::Ppp),
    (LinkType::PPP_ETHER, Layer::Pppoe),
    (LinkType::PPP_WITH_DIR, Layer::PppWithDirection),
    (LinkType::RAW, Layer::RawIp),
    (LinkType::RAW_MOST_SYSTEMS, Layer::RawIp),
    (LinkType::RAW_OPENBSD, Layer::RawIp),
    (LinkType::IPV4, Layer::RawIp),
    (LinkType::IPV6, Layer::RawIp),
    (LinkType::ATM_RFC1483, Layer::Llc),
    (LinkType::ATM_CLIP, Layer::Llc),
    (LinkType::C_HDLC, Layer::CiscoHdlc),
    (LinkType::NETBSD_HDLC, Layer::CiscoHdlc),
    (LinkType::C_HDLC_WITH_DIR, Layer::CiscoHdlcWithDirection),
    (LinkType::FRELAY, Layer::FrameRelay),
    (LinkType::FRELAY_WITH_DIR, Layer::FrameRelayWithDirection),
    (LinkType::LAPB_WITH_DIR, Layer::LapbWithDirection),
    (LinkType::JUNIPER_ETHER, Layer::JunosEthernet),
    (LinkType::JUNIPER_PPP, Layer::JunosPpp),
    (LinkType::JUNIPER_FRELAY, Layer::JunosFrameRelay),
    (LinkType::JUNIPER_CHDLC, Layer::JunosCiscoHdlc),
    (LinkType::LINUX_SLL, Layer::Sll),
    (LinkType::LINUX_SLL2, Layer::Sll2),
    (LinkType::NFLOG, Layer::Nflog),
    (LinkType::TZSP, Layer::Tzsp),
    (LinkType::JUNIPER_MLPPP, Layer::JunosOther),
    (LinkType::JUNIPER_MLFR, Layer::JunosOther),
    (LinkType::JUNIPER_ES, Layer::JunosOther),
    (LinkType::JUNIPER_GGSN, Layer::JunosOther),
    (LinkType::JUNIPER_MFR, Layer::JunosOther),
    (LinkType::JUNIPER_ATM2, Layer::JunosOther),
    (LinkType::JUNIPER_SERVICES, Layer::JunosOther),
    (LinkType::JUNIPER_ATM1, Layer::JunosOther),
    (LinkType::JUNIPER_MONITOR, Layer::JunosOther),
    (LinkType::JUNIPER_PPPOE, Layer::JunosEthernet),
    (LinkType::JUNIPER_PPPOE_ATM, Layer::JunosOther),
    (LinkType::JUNIPER_VP, Layer::JunosOther),
    (LinkType::JUNIPER_ISM, Layer::JunosOther),
    (LinkType::JUNIPER_ST, Layer::JunosOther),
    (LinkType::JUNIPER_VS, Layer::JunosOther),
    (LinkType::JUNIPER_SRX_E2E, Layer::JunosOther),
];

impl Layer {
    #[inline(always)]
    pub(crate) fn of_link_type(link_type: LinkType) -> Option<Self> {
        let (_, layer) = LINK_TYPES.iter().find(|(known, _)| *known == link_type)?;
        Some(*layer)
    }

    pub(crate) fn of_ether_type(ether_type: u16) -> Self {
        match ether_type {
            ether_type::IPV4 => Self::Ipv4,
            ether_type::IPV6 => Self::Ipv6,
            ether_type::IPX => Self::Ipx,
            ether_type::VLAN | ether_type::SERVICE_VLAN | ether_type::QINQ => Self::Vlan,
            ether_type::MPLS_UNICAST | ether_type::MPLS_MULTICAST => Self::Mpls,
            ether_type::PPPOE_DISCOVERY | ether_type::PPPOE_SESSION => Self::Pppoe,
            ether_type::PPP => Self::Ppp,
            ether_type::BRIDGED_ETHERNET => Self::Ethernet,
            ether_type::FRAME_RELAY => Self::FrameRelay,
            _ => Self::Foreign,
        }
    }

    /// The layer for an IP fragment of this layer. An ICMP error is too short to be fragmented, and
    /// TCP fits its segments to the path, so their fragments are not kept.
    pub(crate) fn fragmented(self) -> Self {
        match self {
            Self::Icmpv4 | Self::Icmpv6 | Self::Tcp | Self::Foreign => Self::Foreign,
            _ => Self::IpFragment,
        }
    }

    pub(crate) fn of_ip_number(number: IpNumber) -> Self {
        match number {
            IpNumber::UDP => Self::Udp,
            IpNumber::TCP => Self::Tcp,
            IpNumber::ICMP => Self::Icmpv4,
            IpNumber::IPV6_ICMP => Self::Icmpv6,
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
