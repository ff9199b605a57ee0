//! What identifies a NetWare service: its type and its name.

use std::fmt::{self, Write};

use crate::words::unescape;

/// The kind of a NetWare service: 4 is a file server.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ServiceType(pub u16);

/// A service's name, up to its first zero octet. It shows octets outside printable ASCII as `\xNN`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ServiceName([u8; ServiceName::LEN]);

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
    pub(crate) const LEN: usize = 48;

    /// Real servers leave rubbish after the end mark, and it is no part of the name.
    pub(crate) fn new(octets: &[u8]) -> Self {
        let mut name = [0; Self::LEN];
        name.iter_mut()
            .zip(octets.iter().take_while(|&&octet| octet != 0))
            .for_each(|(to, from)| *to = *from);
        Self(name)
    }

    pub(crate) fn padded(&self) -> &[u8; Self::LEN] {
        &self.0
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
