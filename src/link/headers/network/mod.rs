//! IP and IPX, and what IP carries: UDP, ICMP and tunnels.

pub(crate) mod icmp;
pub(crate) mod ip;
pub(crate) mod transport;
pub(crate) mod tunnel;
