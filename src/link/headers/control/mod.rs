//! The protocols that control a circuit. The walk ends at them, and they hold no datagram.

mod lmi;
pub(crate) mod ppp;
mod pppoe;
mod slarp;

use super::layer::Layer;
use super::path::Path;
use crate::link::{Circuit, Control, Link, Party};

/// Calls `found` for each statement in a control packet, with the link that it is about.
pub(crate) fn read(
    layer: Layer,
    input: &[u8],
    path: &mut Path,
    mut found: impl FnMut(&Control, &Link),
) {
    let mut report = |control: Control, path: &Path| {
        // Each member of a multilink bundle is a call of its own.
        let is_on_bundle = path.link.circuits.last() == Some(&Circuit::Bundle);
        let member = path.members.first().filter(|_| is_on_bundle);
        found(&addressed(control, path), member.unwrap_or(&path.link));
    };
    let parsed = match layer {
        Layer::Lmi => return lmi::read(input, path, report),
        Layer::PppControl => ppp::packet(input),
        Layer::PppoeDiscovery => pppoe::packet(input, path),
        Layer::Slarp => slarp::packet(input),
        _ => return,
    };
    if let Ok((_, control)) = parsed {
        report(control, path);
    }
}

pub(crate) fn addressed(control: Control, path: &Path) -> Control {
    let is_tunnel = |circuit: &Circuit| matches!(circuit, Circuit::Tunnel { .. });
    let is_in_tunnel = path.link.circuits.iter().any(is_tunnel);
    let sender = match (path.src_mac, path.direction, control.sender) {
        (Some(mac), ..) => Party::Station(mac),
        _ if is_in_tunnel => Party::TunnelEndpoint(path.ip.src),
        (_, Some(direction), _) => Party::Direction(direction),
        (.., Party::Interface(_)) => Party::Interface(path.link.interface),
        (.., from_packet) => from_packet,
    };
    Control {
        sender,
        dst_mac: path.dst_mac,
        ..control
    }
}
