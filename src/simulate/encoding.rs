//! PDUs into frames, in each of the four protocols.

use std::net::Ipv4Addr;

use super::side::Side;
use crate::link::{Address, IpxAddress, Network, Node, Ports, emit};
use crate::speaker::{Implementation, Mark, Pdu, Route, Target};
use crate::wire::{
    Command, Destination, Dialect, Draft, Entry, FragmentHeader, Header, IpxRipEntry, Metric,
    Protocol, RipEntry, Role, SapEntry, Sequence, ServiceName, ServiceType, UpdateHeader,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    RipV1,
    RipV2,
    IpxRip,
    IpxSap,
}

const WAN: Network = Network(0x0000_0a01);
const RIP_ROUTERS: Ipv4Addr = Ipv4Addr::new(224, 0, 0, 9);
/// RIPv1's destinations are class C networks, which need no mask.
const FIRST_RIPV1_NETWORK: Ipv4Addr = Ipv4Addr::new(193, 0, 0, 0);
const FIRST_RIPV2_NETWORK: Ipv4Addr = Ipv4Addr::new(10, 0, 0, 0);
const RIPV2_MASK: Ipv4Addr = Ipv4Addr::new(255, 255, 255, 0);
const FAMILY_UNSPECIFIED: u16 = 0;
const FIRST_IPX_NETWORK: Network = Network(0x0010_0000);
const FILE_SERVER: ServiceType = ServiceType(4);
const NCP_SOCKET: u16 = 0x451;
const DIAGNOSTIC_SOCKET: u16 = 0x456;
const DISCARD_PORT: u16 = 9;
const IPX_PACKET_TYPE_UNKNOWN: u16 = 0;
const IPX_PACKET_TYPE_RIP: u16 = 1;
const IPX_PACKET_TYPE_SAP: u16 = 4;

fn header(sequence: Sequence, mark: Mark) -> Header {
    match mark {
        Mark::Flush(flush) => Header::Update(UpdateHeader {
            flush: flush.into(),
            ..UpdateHeader::new(sequence)
        }),
        Mark::Fragment(fragment, fragments) => Header::Fragment(FragmentHeader {
            sequence,
            fragment,
            fragments,
        }),
    }
}

/// BIRD's request has the entry with which plain RIP asks for the whole table (RFC 2453 section 3.9.1).
const WHOLE_TABLE: RipEntry = RipEntry {
    family: FAMILY_UNSPECIFIED,
    tag: 0,
    address: Ipv4Addr::UNSPECIFIED,
    mask: Ipv4Addr::UNSPECIFIED,
    next_hop: Ipv4Addr::UNSPECIFIED,
    metric: Metric::INFINITY.0 as u32,
};

impl Encoding {
    fn protocol(self) -> Protocol {
        match self {
            Self::RipV1 | Self::RipV2 => Protocol::Rip,
            Self::IpxRip => Protocol::IpxRip,
            Self::IpxSap => Protocol::IpxSap,
        }
    }

    /// IPX ignores it.
    pub(super) fn version(self) -> u8 {
        if self == Self::RipV1 { 1 } else { 2 }
    }

    /// Where the dialect's header starts: after RIP's own header, or IPX's operation.
    pub(super) fn header_offset(self) -> usize {
        match self {
            Self::RipV1 | Self::RipV2 => 4,
            Self::IpxRip | Self::IpxSap => 2,
        }
    }

    /// RFC 2091 figures 3 to 6, RFC 1582 figures 2 to 4.
    pub(crate) fn routes_per_packet(self) -> usize {
        match self {
            Self::RipV1 | Self::RipV2 => 25,
            Self::IpxRip => 50,
            Self::IpxSap => 8,
        }
    }

    pub(crate) fn address(self, side: Side) -> Address {
        let host = side as u8 + 1;
        match self {
            Self::RipV1 | Self::RipV2 => Address::V4(Ipv4Addr::new(192, 0, 2, host)),
            Self::IpxRip | Self::IpxSap => Address::Ipx(IpxAddress {
                network: WAN,
                node: Node([2, 0, 0, 0, 0, host]),
            }),
        }
    }

    pub(super) fn group(self) -> Address {
        match self {
            Self::RipV1 => Address::V4(Ipv4Addr::BROADCAST),
            Self::RipV2 => Address::V4(RIP_ROUTERS),
            Self::IpxRip | Self::IpxSap => Address::Ipx(IpxAddress {
                network: WAN,
                node: Node::BROADCAST,
            }),
        }
    }

    pub(super) fn entry(self, (Target(index), Metric(metric)): Route) -> Entry {
        let ip = |first: Ipv4Addr, mask: Ipv4Addr| {
            Entry::Rip(RipEntry {
                family: RipEntry::FAMILY_IP,
                tag: 0,
                address: Ipv4Addr::from_bits(first.to_bits() + (index << 8)),
                mask,
                next_hop: Ipv4Addr::UNSPECIFIED,
                metric: metric.into(),
            })
        };
        let network = Network(FIRST_IPX_NETWORK.0 + index);
        let hops = u16::from(metric);
        match self {
            Self::RipV1 => ip(FIRST_RIPV1_NETWORK, Ipv4Addr::UNSPECIFIED),
            Self::RipV2 => ip(FIRST_RIPV2_NETWORK, RIPV2_MASK),
            Self::IpxRip => Entry::IpxRip(IpxRipEntry {
                network,
                hops,
                ticks: hops + 1,
            }),
            Self::IpxSap => Entry::IpxSap(SapEntry {
                service_type: FILE_SERVER,
                name: ServiceName::new(format!("SERVER_{index}").as_bytes()),
                network,
                node: Node([0, 0, 0, 0, 0, 1]),
                socket: NCP_SOCKET,
                hops,
            }),
        }
    }

    pub(crate) fn destination(self, target: Target) -> Destination {
        let advert = self.entry((target, Metric(1))).advert(self.version());
        advert
            .and_then(Result::ok)
            .expect("every target has a valid entry")
            .destination
    }

    pub(super) fn payload(
        self,
        dialect: Dialect,
        implementation: Implementation,
        pdu: &Pdu,
    ) -> Vec<u8> {
        let (role, header, routes) = match *pdu {
            Pdu::Request if dialect == Dialect::Triggered => (
                Role::Request,
                Some(header(Sequence(0), Mark::Flush(false))),
                &[][..],
            ),
            // RFC 1582 section 4: only RIPv2's request has the header, all zero.
            Pdu::Request => (
                Role::Request,
                (self == Self::RipV2).then(|| header(Sequence(0), Mark::Fragment(0, 0))),
                &[][..],
            ),
            Pdu::Response {
                sequence,
                mark,
                ref routes,
            } => (Role::Response, Some(header(sequence, mark)), &routes[..]),
            Pdu::Ack { sequence, mark } => {
                (Role::Acknowledge, Some(header(sequence, mark)), &[][..])
            }
        };
        let entries = match (pdu, implementation) {
            (Pdu::Request, Implementation::Bird) => vec![Entry::Rip(WHOLE_TABLE)],
            _ => routes.iter().map(|&route| self.entry(route)).collect(),
        };
        let draft = Draft::new(self.protocol(), self.version(), Command::new(dialect, role));
        Draft {
            header,
            entries,
            ..draft
        }
        .emit()
    }

    /// A frame that is not RIP or SAP.
    pub(super) fn other_frame(self, serial: u64) -> Vec<u8> {
        let port = match self {
            Self::RipV1 | Self::RipV2 => DISCARD_PORT,
            Self::IpxRip | Self::IpxSap => DIAGNOSTIC_SOCKET,
        };
        let id = match self {
            Self::RipV1 | Self::RipV2 => serial as u16,
            Self::IpxRip | Self::IpxSap => IPX_PACKET_TYPE_UNKNOWN,
        };
        let ports = Ports {
            src: port,
            dst: port,
        };
        emit::ethernet(
            self.address(Side::First),
            self.address(Side::Second),
            ports,
            id,
            &[],
        )
    }

    /// `serial` gives the IP id.
    pub(super) fn frame(self, src: Address, dst: Address, serial: u64, payload: &[u8]) -> Vec<u8> {
        let port = self.protocol().port();
        let id = match self {
            Self::RipV1 | Self::RipV2 => serial as u16,
            Self::IpxRip => IPX_PACKET_TYPE_RIP,
            Self::IpxSap => IPX_PACKET_TYPE_SAP,
        };
        emit::ethernet(
            src,
            dst,
            Ports {
                src: port,
                dst: port,
            },
            id,
            payload,
        )
    }
}
