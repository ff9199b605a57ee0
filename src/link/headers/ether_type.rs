//! The ether types that are read. GRE, Geneve, SNAP, Cisco HDLC and Linux SLL use them too.

use etherparse::EtherType;

pub(crate) const IPV4: u16 = EtherType::IPV4.0;
pub(crate) const IPV6: u16 = EtherType::IPV6.0;
pub(crate) const IPX: u16 = 0x8137;
pub(crate) const VLAN: u16 = EtherType::VLAN_TAGGED_FRAME.0;
/// The service tag of IEEE 802.1ad.
pub(crate) const SERVICE_VLAN: u16 = EtherType::PROVIDER_BRIDGING.0;
/// The outer tag that vendors used before 802.1ad.
pub(crate) const QINQ: u16 = EtherType::VLAN_DOUBLE_TAGGED_FRAME.0;
pub(crate) const MPLS_UNICAST: u16 = 0x8847;
pub(crate) const MPLS_MULTICAST: u16 = 0x8848;
pub(crate) const SLARP: u16 = 0x8035;
pub(crate) const PPPOE_DISCOVERY: u16 = 0x8863;
pub(crate) const PPPOE_SESSION: u16 = 0x8864;
pub(crate) const PPP: u16 = 0x880b;
pub(crate) const BRIDGED_ETHERNET: u16 = 0x6558;
pub(crate) const FRAME_RELAY: u16 = 0x6559;
/// ERSPAN types I and II share this ether type.
pub(crate) const ERSPAN: u16 = 0x88be;
pub(crate) const ERSPAN_III: u16 = 0x22eb;
