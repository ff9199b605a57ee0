//! The LINKTYPE_ numbers of pcap and pcapng.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LinkType(pub u16);

impl LinkType {
    pub(crate) const NULL: Self = Self(0);
    pub(crate) const ETHERNET: Self = Self(1);
    pub(crate) const TOKEN_RING: Self = Self(6);
    pub(crate) const PPP: Self = Self(9);
    pub(crate) const FDDI: Self = Self(10);
    /// Old files have the writing system's own number for raw IP: 14 on OpenBSD, and 12 elsewhere.
    pub(crate) const RAW_MOST_SYSTEMS: Self = Self(12);
    pub(crate) const RAW_OPENBSD: Self = Self(14);
    pub(crate) const PPP_HDLC: Self = Self(50);
    pub(crate) const PPP_ETHER: Self = Self(51);
    pub(crate) const ATM_RFC1483: Self = Self(100);
    pub(crate) const RAW: Self = Self(101);
    pub(crate) const C_HDLC: Self = Self(104);
    pub(crate) const ATM_CLIP: Self = Self(106);
    pub(crate) const FRELAY: Self = Self(107);
    pub(crate) const LOOP: Self = Self(108);
    pub(crate) const NETBSD_HDLC: Self = Self(112);
    pub(crate) const LINUX_SLL: Self = Self(113);
    pub(crate) const TZSP: Self = Self(128);
    pub(crate) const JUNIPER_MLPPP: Self = Self(130);
    pub(crate) const JUNIPER_MLFR: Self = Self(131);
    pub(crate) const JUNIPER_ES: Self = Self(132);
    pub(crate) const JUNIPER_GGSN: Self = Self(133);
    pub(crate) const JUNIPER_MFR: Self = Self(134);
    pub(crate) const JUNIPER_ATM2: Self = Self(135);
    pub(crate) const JUNIPER_SERVICES: Self = Self(136);
    pub(crate) const JUNIPER_ATM1: Self = Self(137);
    pub(crate) const JUNIPER_MONITOR: Self = Self(164);
    pub(crate) const JUNIPER_PPPOE: Self = Self(167);
    pub(crate) const JUNIPER_PPPOE_ATM: Self = Self(168);
    pub(crate) const JUNIPER_ETHER: Self = Self(178);
    pub(crate) const JUNIPER_PPP: Self = Self(179);
    pub(crate) const JUNIPER_FRELAY: Self = Self(180);
    pub(crate) const JUNIPER_CHDLC: Self = Self(181);
    pub(crate) const JUNIPER_VP: Self = Self(183);
    pub(crate) const JUNIPER_ISM: Self = Self(194);
    pub(crate) const JUNIPER_ST: Self = Self(200);
    pub(crate) const PPP_WITH_DIR: Self = Self(204);
    pub(crate) const C_HDLC_WITH_DIR: Self = Self(205);
    pub(crate) const FRELAY_WITH_DIR: Self = Self(206);
    pub(crate) const LAPB_WITH_DIR: Self = Self(207);
    pub(crate) const IPV4: Self = Self(228);
    pub(crate) const IPV6: Self = Self(229);
    pub(crate) const JUNIPER_VS: Self = Self(232);
    pub(crate) const JUNIPER_SRX_E2E: Self = Self(233);
    pub(crate) const NFLOG: Self = Self(239);
    pub(crate) const LINUX_SLL2: Self = Self(276);

    /// Whether the number is one of those that anyone may use for anything.
    pub(crate) fn is_private(self) -> bool {
        (147..=162).contains(&self.0)
    }
}

/// Names the link types that findings are likely to mention.
impl fmt::Display for LinkType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.0 {
            0 => "BSD loopback",
            1 => "Ethernet",
            7 => "ARCNET",
            8 => "SLIP",
            9 | 50 => "PPP",
            101 => "raw IP",
            104 => "Cisco HDLC",
            105 => "IEEE 802.11",
            107 => "Frame Relay",
            113 => "Linux SLL",
            119 => "Prism 802.11",
            123 => "SunATM",
            127 => "802.11 radiotap",
            177 | 203 => "LAPD",
            187 | 201 => "Bluetooth",
            189 | 220 | 249 => "USB",
            192 => "PPI",
            197 => "Endace ERF",
            227 => "SocketCAN",
            252 => "Wireshark upper PDU",
            253 => "Netlink",
            258 => "Apple PKTAP",
            276 => "Linux SLL2",
            _ if self.is_private() => "private use",
            number => return write!(f, "link type {number}"),
        };
        write!(f, "{name} (link type {})", self.0)
    }
}
