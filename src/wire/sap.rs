//! The service entry of NetWare SAP.

use std::fmt::{self, Write};

use nom::number::complete::{be_u16, be_u32};

use super::parse::{Fixed, array};
use super::{Advert, Attributes, BadRoute, Destination, Metric};
use crate::link::{Network, Node};
use crate::words::unescape;

/// The kind of a NetWare service: 4 is a file server.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ServiceType(pub u16);

/// A service's name, up to its first zero octet. It shows octets outside printable ASCII as `\xNN`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ServiceName([u8; 48]);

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
    /// As sent, valid or not.
    pub hops: u16,
}

impl ServiceType {
    pub(crate) fn name(self) -> Option<&'static str> {
        Some(match self.0 {
            0x0001 => "User",
            0x0002 => "User Group",
            0x0003 => "Print Queue",
            0x0004 => "File Server",
            0x0005 => "Job Server",
            0x0006 => "Gateway",
            0x0007 => "Print Server",
            0x0008 => "Archive Queue",
            0x0009 => "Archive Server",
            0x000a => "Job Queue",
            0x000b => "Administration",
            0x0021 => "SNA Gateway",
            0x0024 => "Remote Bridge",
            0x0027 => "TCP/IP Gateway",
            0x002d => "Time Synchronization Server",
            0x0047 => "Advertising Print Server",
            0x004b => "Btrieve",
            0x004c => "NetWare SQL",
            0x0107 => "Remote Console",
            0x026b => "Time Synchronization",
            0x0278 => "Directory Server",
            0x030c => "HP Print Server",
            0x0640 => "Windows Server",
            0x064e => "Microsoft IIS",
            0xffff => "All Types",
            _ => return None,
        })
    }
}

impl ServiceName {
    /// Real servers leave rubbish after the end mark, and it is no part of the name.
    pub(crate) fn new(octets: &[u8]) -> Self {
        let mut name = [0; 48];
        name.iter_mut()
            .zip(octets.iter().take_while(|&&octet| octet != 0))
            .for_each(|(to, from)| *to = *from);
        Self(name)
    }

    /// Reads the form that `Display` writes.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        unescape(text).map(|octets| Self::new(&octets))
    }

    /// The name's octets, in whatever code page its server used.
    pub fn as_bytes(&self) -> &[u8] {
        self.0.split(|&octet| octet == 0).next().unwrap_or_default()
    }
}

impl fmt::Display for ServiceName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_bytes().iter().try_for_each(|&octet| match octet {
            b' '..=b'~' => f.write_char(octet.into()),
            _ => write!(f, "\\x{octet:02x}"),
        })
    }
}

impl SapEntry {
    pub(crate) const LEN: usize = 64;
    /// RFC 1582 figure 4 draws the type as four octets.
    pub(crate) const WIDE_LEN: usize = 66;

    pub(crate) fn parse(input: &[u8]) -> Fixed<'_, Self> {
        let (input, service_type) = be_u16(input)?;
        let (input, name) = array::<48>(input)?;
        let (input, network) = be_u32(input)?;
        let (input, node) = array(input)?;
        let (input, socket) = be_u16(input)?;
        let (input, hops) = be_u16(input)?;
        let (service_type, name) = (ServiceType(service_type), ServiceName::new(&name));
        Ok((
            input,
            Self {
                service_type,
                name,
                network: Network(network),
                node: Node(node),
                socket,
                hops,
            },
        ))
    }

    pub(crate) fn emit(&self, out: &mut Vec<u8>) {
        out.extend(self.service_type.0.to_be_bytes());
        out.extend(self.name.0);
        out.extend(self.network.0.to_be_bytes());
        out.extend(self.node.0);
        out.extend(self.socket.to_be_bytes());
        out.extend(self.hops.to_be_bytes());
    }

    pub(crate) fn advert(&self) -> Result<Advert, BadRoute> {
        let address = self
            .network
            .0
            .to_be_bytes()
            .into_iter()
            .chain(self.node.0)
            .chain(self.socket.to_be_bytes());
        let digest = address.fold(0_u16, |digest, octet| {
            digest.wrapping_mul(257).wrapping_add(octet.into())
        });
        let attributes = Attributes::new(Metric::checked(self.hops.into(), 0)?, digest);
        Ok(Advert {
            destination: Destination::Service(Box::new((self.service_type, self.name))),
            attributes,
        })
    }
}
