//! The pcap and pcapng file formats, and how to tell them from others.

pub(crate) mod byte_order;
pub(crate) mod pcap;
pub(crate) mod pcapng;
pub(crate) mod records;
pub(crate) mod signature;
