//! The addresses of a simulated link, its destinations, and its frames.

use std::net::{Ipv4Addr, Ipv6Addr};

use ipnet::{Ipv4Net, Ipv6Net};

use super::side::Side;
use crate::link::{Address, IpxAddress, Network, Node, Ports, emit};
use crate::speaker::{Encoding, Service, Target};
use crate::wire::{ServiceName, ServiceType};

const WAN: Network = Network(0x0000_0a01);
/// RIPv1's destinations are class C networks, which need no mask.
const FIRST_RIPV1_NETWORK: Ipv4Addr = Ipv4Addr::new(193, 0, 0, 0);
const FIRST_RIPV2_NETWORK: Ipv4Addr = Ipv4Addr::new(10, 0, 0, 0);
const FIRST_RIPNG_NETWORK: Ipv6Addr = Ipv6Addr::new(0xfd00, 0, 0, 0, 0, 0, 0, 0);
const FIRST_IPX_NETWORK: Network = Network(0x0010_0000);
const FILE_SERVER: ServiceType = ServiceType(4);
const NCP_SOCKET: u16 = 0x451;
const DIAGNOSTIC_SOCKET: u16 = 0x456;
const DISCARD_PORT: u16 = 9;
const IPX_PACKET_TYPE_UNKNOWN: u16 = 0;
const IPX_PACKET_TYPE_RIP: u16 = 1;
const IPX_PACKET_TYPE_SAP: u16 = 4;

impl Encoding {
    pub(crate) fn address(self, side: Side) -> Address {
        self.host_address(side as u8 + 1)
    }

    /// The link's hosts are numbered from 1.
    pub(super) fn host_address(self, host: u8) -> Address {
        match self {
            Self::RipV1 | Self::RipV2 => Address::V4(Ipv4Addr::new(192, 0, 2, host)),
            Self::Ripng => Address::V6(Ipv6Addr::new(0xfe80, 0, 0, 0, 0, 0, 0, host.into())),
            Self::IpxRip | Self::IpxSap => Address::Ipx(IpxAddress {
                network: WAN,
                node: Node([2, 0, 0, 0, 0, host]),
            }),
        }
    }

    pub(super) fn group(self) -> Address {
        match self {
            Self::RipV1 => Address::V4(Ipv4Addr::BROADCAST),
            Self::RipV2 => Address::V4(Self::RIPV2_GROUP),
            Self::Ripng => Address::V6(Self::RIPNG_GROUP),
            Self::IpxRip | Self::IpxSap => Address::Ipx(IpxAddress {
                network: WAN,
                node: Node::BROADCAST,
            }),
        }
    }

    /// The destinations of a run are numbered from 0.
    pub(crate) fn target(self, index: u32) -> Target {
        let ipv4 = |first: Ipv4Addr| {
            Target::V4(Ipv4Net::new_assert(
                (first.to_bits() + (index << 8)).into(),
                24,
            ))
        };
        let network = Network(FIRST_IPX_NETWORK.0 + index);
        match self {
            Self::RipV1 => ipv4(FIRST_RIPV1_NETWORK),
            Self::RipV2 => ipv4(FIRST_RIPV2_NETWORK),
            Self::Ripng => {
                let address = FIRST_RIPNG_NETWORK.to_bits() + (u128::from(index) << 64);
                Target::V6(Ipv6Net::new_assert(address.into(), 64))
            }
            Self::IpxRip => Target::Network(network),
            Self::IpxSap => Target::Service(Service {
                service_type: FILE_SERVER,
                name: ServiceName::new(format!("SERVER_{index}").as_bytes()),
                network,
                node: Node([0, 0, 0, 0, 0, 1]),
                socket: NCP_SOCKET,
            }),
        }
    }

    /// A frame that is not RIP or SAP.
    pub(super) fn other_frame(self, serial: u64) -> Vec<u8> {
        let (port, id) = if self.protocol().is_ipx() {
            (DIAGNOSTIC_SOCKET, IPX_PACKET_TYPE_UNKNOWN)
        } else {
            (DISCARD_PORT, serial as u16)
        };
        let [src, dst] = Side::BOTH.map(|side| self.address(side));
        emit::ethernet(
            src,
            dst,
            Ports {
                src: port,
                dst: port,
            },
            id,
            &[],
        )
    }

    /// `serial` gives the IP id.
    pub(super) fn frame(self, src: Address, dst: Address, serial: u64, payload: &[u8]) -> Vec<u8> {
        let port = self.protocol().port();
        let id = match self {
            Self::RipV1 | Self::RipV2 | Self::Ripng => serial as u16,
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
