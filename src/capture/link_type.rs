//! The LINKTYPE_ numbers of pcap and pcapng.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LinkType(pub u16);

impl LinkType {
    pub(crate) const ETHERNET: Self = Self(1);
}

impl fmt::Display for LinkType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.0 {
            7 => "ARCNET",
            8 => "SLIP",
            105 => "IEEE 802.11",
            119 => "Prism 802.11",
            123 => "SunATM",
            127 => "802.11 radiotap",
            147..=162 => "private use",
            168 | 178 | 179 | 180 | 181 => "Juniper",
            177 | 203 => "LAPD",
            187 | 201 => "Bluetooth",
            189 | 220 | 249 => "USB",
            192 => "PPI",
            197 => "Endace ERF",
            207 => "LAPB",
            227 => "SocketCAN",
            239 => "NFLOG",
            252 => "Wireshark upper PDU",
            253 => "Netlink",
            258 => "Apple PKTAP",
            number => return write!(f, "link type {number}"),
        };
        write!(f, "{name} (link type {})", self.0)
    }
}
