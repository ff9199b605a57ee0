//! The headers below IP and IPX: those of LANs, of serial lines and of the capturing host.

pub(crate) mod host;
pub(crate) mod junos;
pub(crate) mod lan;
pub(crate) mod lapb;
pub(crate) mod mpls;
pub(crate) mod nflog;
pub(crate) mod ppp;
pub(crate) mod serial;
pub(crate) mod x25;
