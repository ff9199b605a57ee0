//! PDUs into frames, in each of the four protocols.

use std::net::Ipv4Addr;

use super::pdu::{Mark, Pdu, Route, Target};
use crate::link::{Address, IpxAddress, Network, Node, Ports, emit};
use crate::wire::{
    Command, Dialect, Draft, Entry, FragmentHeader, Header, IpxRipEntry, Metric, Protocol,
    RipEntry, Role, SapEntry, Sequence, ServiceName, ServiceType, UpdateHeader,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    RipV1,
    RipV2,
    IpxRip,
    IpxSap,
}

const WAN: Network = Network(0x0000_0a01);

impl Encoding {
    fn protocol(self) -> Protocol {
        match self {
            Self::RipV1 | Self::RipV2 => Protocol::Rip,
            Self::IpxRip => Protocol::IpxRip,
            Self::IpxSap => Protocol::IpxSap,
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

    /// `side` is 0 or 1.
    pub(super) fn address(self, side: usize) -> Address {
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
            Self::RipV2 => Address::V4(Ipv4Addr::new(224, 0, 0, 9)),
            Self::IpxRip | Self::IpxSap => Address::Ipx(IpxAddress {
                network: WAN,
                node: Node::BROADCAST,
            }),
        }
    }

    pub(super) fn entry(self, (Target(index), Metric(metric)): Route) -> Entry {
        let ip = |first: u32, mask: u32| {
            let (address, next_hop) =
                (((first << 24) + (index << 8)).into(), Ipv4Addr::UNSPECIFIED);
            Entry::Rip(RipEntry {
                family: RipEntry::FAMILY_IP,
                tag: 0,
                address,
                mask: mask.into(),
                next_hop,
                metric: metric.into(),
            })
        };
        let (network, hops) = (Network(0x0010_0000 + index), u16::from(metric));
        match self {
            // Class C, which needs no mask.
            Self::RipV1 => ip(193, 0),
            Self::RipV2 => ip(10, 0xffff_ff00),
            Self::IpxRip => Entry::IpxRip(IpxRipEntry {
                network,
                hops,
                ticks: hops + 1,
            }),
            Self::IpxSap => Entry::IpxSap(SapEntry {
                service_type: ServiceType(4),
                name: ServiceName::new(format!("SERVER_{index}").as_bytes()),
                network,
                node: Node([0, 0, 0, 0, 0, 1]),
                socket: 0x451,
                hops,
            }),
        }
    }

    pub(super) fn payload(self, dialect: Dialect, pdu: &Pdu) -> Vec<u8> {
        let header = |sequence, mark| match mark {
            Mark::Flush(flush) => Header::Update(UpdateHeader {
                flush: flush.into(),
                ..UpdateHeader::new(sequence)
            }),
            Mark::Fragment(fragment, fragments) => Header::Fragment(FragmentHeader {
                sequence,
                fragment,
                fragments,
            }),
        };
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
        let draft = Draft::new(
            self.protocol(),
            if self == Self::RipV1 { 1 } else { 2 },
            Command::new(dialect, role),
        );
        Draft {
            header,
            entries: routes.iter().map(|&route| self.entry(route)).collect(),
            ..draft
        }
        .emit()
    }

    /// `count` is the number of frames before this one.
    pub(super) fn frame(self, src: Address, dst: Address, count: u64, payload: &[u8]) -> Vec<u8> {
        let port = self.protocol().port();
        let id = match self {
            Self::RipV1 | Self::RipV2 => count as u16,
            Self::IpxRip => 1,
            Self::IpxSap => 4,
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
