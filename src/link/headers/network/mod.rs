//! IP and IPX, and what IP carries: UDP, ICMP, XOT and tunnels.

pub(crate) mod icmp;
pub(crate) mod ip;
pub(crate) mod transport;
pub(crate) mod tunnel;
pub(crate) mod tzsp;
pub(crate) mod xot;
