//! The service entry of NetWare SAP.

use nom::number::complete::{be_u16, be_u32};

use crate::link::{IpxAddress, Network, Node};
use crate::wire::parse::{Fixed, array};
use crate::wire::{Advert, Attributes, BadRoute, Destination, Metric, ServiceName, ServiceType};

/// RFC 2091 figure 6.
///
/// ```text
/// +----------+-----------+-------------+----------+------------+----------+
/// | type (2) | name (48) | network (4) | node (6) | socket (2) | hops (2) |
/// +----------+-----------+-------------+----------+------------+----------+
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SapEntry {
    /// What is offered.
    pub service_type: ServiceType,
    /// The server's name.
    pub name: ServiceName,
    /// The server's network.
    pub network: Network,
    /// The server's node.
    pub node: Node,
    /// The server's socket.
    pub socket: u16,
    /// The hop count as it was sent, valid or not.
    pub hops: u16,
}

impl SapEntry {
    pub(crate) const LEN: usize = 64;
    /// RFC 1582 figure 4 draws the type as four octets.
    pub(crate) const WIDE_LEN: usize = 66;

    /// A service. Its name ends at a zero octet, or after 48 octets.
    pub fn new(
        service_type: ServiceType,
        name: &[u8],
        network: Network,
        node: Node,
        socket: u16,
        hops: u16,
    ) -> Self {
        Self {
            service_type,
            name: ServiceName::new(name),
            network,
            node,
            socket,
            hops,
        }
    }

    pub(crate) fn parse(input: &[u8]) -> Fixed<'_, Self> {
        let (input, service_type) = be_u16(input)?;
        let (input, name) = array::<{ ServiceName::LEN }>(input)?;
        let (input, network) = be_u32(input)?;
        let (input, node) = array(input)?;
        let (input, socket) = be_u16(input)?;
        let (input, hops) = be_u16(input)?;
        Ok((
            input,
            Self {
                service_type: ServiceType(service_type),
                name: ServiceName::new(&name),
                network: Network(network),
                node: Node(node),
                socket,
                hops,
            },
        ))
    }

    pub(crate) fn emit(&self, out: &mut Vec<u8>) {
        out.extend(self.service_type.0.to_be_bytes());
        out.extend(self.name.padded());
        out.extend(self.network.0.to_be_bytes());
        out.extend(self.node.0);
        out.extend(self.socket.to_be_bytes());
        out.extend(self.hops.to_be_bytes());
    }

    pub(crate) fn advert(&self) -> Result<Advert, BadRoute> {
        let server = IpxAddress {
            network: self.network,
            node: self.node,
        };
        let attributes = Attributes::of_service(Metric::of_ipx(self.hops)?, server, self.socket);
        Ok(Advert {
            destination: Destination::Service(Box::new((self.service_type, self.name))),
            attributes,
        })
    }
}
