//! The layers, outermost first, and when each is present.

use super::{analysis, encapsulation, routing};
use crate::capture::LinkType;
use crate::filter::{Layer, View};
use crate::link::{Circuit, Transport};
use crate::wire::Protocol;

pub(crate) static LAYERS: &[Layer] = &[
    Layer {
        name: "frame",
        title: "Frame",
        is_present: |_| true,
        fields: &[encapsulation::FRAME],
    },
    Layer {
        name: "_ws",
        title: "The Listing's Columns",
        is_present: |_| true,
        fields: &[encapsulation::COLUMNS],
    },
    Layer {
        name: "eth",
        title: "Ethernet",
        is_present: |view| view.observation.packet.datagram.envelope.dst_mac.is_some(),
        fields: &[encapsulation::ETHERNET],
    },
    Layer {
        name: "sll",
        title: "Linux cooked capture v2",
        is_present: |view| link_type(view) == LinkType::LINUX_SLL2,
        fields: &[encapsulation::SLL],
    },
    Layer {
        name: "nflog",
        title: "Linux Netfilter NFLOG",
        is_present: |view| link_type(view) == LinkType::NFLOG,
        fields: &[encapsulation::NFLOG],
    },
    Layer {
        name: "vlan",
        title: "802.1Q Virtual LAN",
        is_present: |view| crosses(view, |circuit| matches!(circuit, Circuit::Vlan(_))),
        fields: &[encapsulation::VLAN],
    },
    Layer {
        name: "fr",
        title: "Frame Relay",
        is_present: |view| crosses(view, |circuit| matches!(circuit, Circuit::Dlci(_))),
        fields: &[encapsulation::FRAME_RELAY],
    },
    Layer {
        name: "pppoe",
        title: "PPP over Ethernet",
        is_present: |view| crosses(view, |circuit| matches!(circuit, Circuit::Pppoe(_))),
        fields: &[encapsulation::PPPOE],
    },
    Layer {
        name: "gre",
        title: "Generic Routing Encapsulation",
        is_present: |view| {
            crosses(view, |circuit| {
                matches!(circuit, Circuit::Tunnel { kind: "GRE", .. })
            })
        },
        fields: &[encapsulation::GRE],
    },
    Layer {
        name: "vxlan",
        title: "Virtual eXtensible LAN",
        is_present: |view| crosses(view, |circuit| matches!(circuit, Circuit::Vxlan(_))),
        fields: &[encapsulation::VXLAN],
    },
    Layer {
        name: "xot",
        title: "X.25 over TCP",
        is_present: |view| {
            crosses(view, |circuit| {
                matches!(circuit, Circuit::Tunnel { kind: "XOT", .. })
            })
        },
        fields: &[],
    },
    Layer {
        name: "x25",
        title: "X.25",
        is_present: |view| crosses(view, |circuit| matches!(circuit, Circuit::X25(_))),
        fields: &[encapsulation::X25],
    },
    Layer {
        name: "tzsp",
        title: "Tazmen Sniffer Protocol",
        is_present: |view| crosses(view, |circuit| matches!(circuit, Circuit::Tzsp { .. })),
        fields: &[encapsulation::TZSP],
    },
    Layer {
        name: "ip",
        title: "Internet Protocol Version 4",
        is_present: |view| transport(view) == Transport::UdpV4,
        fields: &[encapsulation::IPV4],
    },
    Layer {
        name: "ipv6",
        title: "Internet Protocol Version 6",
        is_present: |view| transport(view) == Transport::UdpV6,
        fields: &[encapsulation::IPV6],
    },
    Layer {
        name: "udp",
        title: "User Datagram Protocol",
        is_present: |view| transport(view) != Transport::Ipx,
        fields: &[encapsulation::UDP],
    },
    Layer {
        name: "ipx",
        title: "Internetwork Packet Exchange",
        is_present: |view| transport(view) == Transport::Ipx,
        fields: &[encapsulation::IPX],
    },
    Layer {
        name: "rip",
        title: "Routing Information Protocol",
        is_present: |view| speaks(view, Protocol::Rip),
        fields: &[
            routing::RIP,
            routing::UPDATE,
            routing::AUTH,
            routing::RIP_ENTRY,
        ],
    },
    Layer {
        name: "ripng",
        title: "RIPng",
        is_present: |view| speaks(view, Protocol::Ripng),
        fields: &[routing::RIPNG, routing::UPDATE, routing::RIPNG_ENTRY],
    },
    Layer {
        name: "ipxrip",
        title: "IPX Routing Information Protocol",
        is_present: |view| speaks(view, Protocol::IpxRip),
        fields: &[routing::OPERATION, routing::UPDATE, routing::IPX_RIP_ENTRY],
    },
    Layer {
        name: "ipxsap",
        title: "Service Advertising Protocol",
        is_present: |view| speaks(view, Protocol::IpxSap),
        fields: &[routing::OPERATION, routing::UPDATE, routing::SAP_ENTRY],
    },
    Layer {
        name: "analysis",
        title: "Analysis",
        is_present: |_| true,
        fields: &[analysis::ANALYSIS],
    },
];

fn crosses(view: &View<'_>, is_it: fn(&Circuit) -> bool) -> bool {
    view.observation
        .packet
        .datagram
        .link
        .circuits
        .iter()
        .any(is_it)
}

fn link_type(view: &View<'_>) -> LinkType {
    view.observation.frame.interface.link_type
}

fn transport(view: &View<'_>) -> Transport {
    view.observation.packet.datagram.envelope.transport()
}

fn speaks(view: &View<'_>, protocol: Protocol) -> bool {
    view.observation.packet.message.protocol == protocol
}
