//! Where a stream's packets come from, as the link layer shows.

use crate::link::{Circuit, Datagram, Direction, Mac};

/// It is taken from the stream's first packet.
#[derive(Clone, Copy, Default)]
pub(crate) struct Station {
    pub mac: Option<Mac>,
    /// Whether the capturing host sent the packet. It may send another router's in a tunnel.
    pub direction: Option<Direction>,
}

impl Station {
    pub(crate) fn of(datagram: &Datagram<'_>) -> Self {
        let is_tunnel = |circuit: &Circuit| matches!(circuit, Circuit::Tunnel { .. });
        let is_tunnelled = datagram.link.circuits.iter().any(is_tunnel);
        Self {
            mac: datagram.envelope.src_mac,
            direction: datagram.envelope.direction.filter(|_| !is_tunnelled),
        }
    }
}
