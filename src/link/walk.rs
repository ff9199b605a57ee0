//! Takes one header after another off a packet, down to a datagram or a fragment.

use super::layer::{Layer, Path};
use super::{
    Envelope, Ports, Skipped, Transport, Unreadable, host, ip, lan, serial, transport, tunnel,
};
use crate::limits::{self, Exceeded};

/// Where a walk stopped.
pub(crate) enum Stop<'a> {
    Datagram(Envelope, &'a [u8]),
    /// At a fragment, of IP or of multilink.
    At(Layer, &'a [u8]),
}

pub(crate) fn walk<'a>(
    mut layer: Layer,
    mut input: &'a [u8],
    path: &mut Path,
    wanted: &impl Fn(Transport, Ports) -> bool,
) -> Result<Option<Stop<'a>>, Skipped> {
    // Every step takes a header off, or leads to one that does, so the walk ends.
    while path.link.circuits.len() <= limits::TUNNEL_DEPTH {
        let step = match layer {
            Layer::Ethernet => lan::ethernet(input, path),
            Layer::Vlan => lan::vlan(input, path),
            Layer::Llc => lan::llc(input),
            Layer::TokenRing => lan::token_ring(input, path),
            Layer::Fddi => lan::fddi(input, path),
            Layer::Mpls => lan::mpls(input, path),
            Layer::Pppoe => serial::pppoe(input, path),
            Layer::Ppp => serial::ppp(input),
            Layer::PppWithDirection => serial::direction(input, path, Layer::Ppp),
            Layer::CiscoHdlc => serial::cisco_hdlc(input),
            Layer::CiscoHdlcWithDirection => serial::direction(input, path, Layer::CiscoHdlc),
            Layer::FrameRelay => serial::frame_relay(input, path),
            Layer::FrameRelayWithDirection => serial::direction(input, path, Layer::FrameRelay),
            Layer::Sll => host::sll(input, path),
            Layer::Sll2 => host::sll2(input, path),
            Layer::Loopback => host::loopback(input),
            Layer::RawIp => ip::raw(input),
            Layer::Ipv4 => ip::v4(input, path),
            Layer::Ipv6 => ip::v6(input, path),
            Layer::Ipv6Options => ip::v6_options(input),
            Layer::Ipv6Fragment => ip::v6_fragment(input, path),
            Layer::IpAuthentication => ip::authentication(input),
            Layer::IpInIp => tunnel::ip_in_ip(input, path),
            Layer::IpxInUdp => tunnel::ipx_in_udp(input, path),
            Layer::Gre => tunnel::gre(input, path),
            Layer::Vxlan => tunnel::vxlan(input, path),
            Layer::Geneve => tunnel::geneve(input, path),
            Layer::L2tp => tunnel::l2tp(input, path),
            Layer::Udp => {
                let Some(ports) = transport::udp_ports(input) else {
                    return Ok(None);
                };
                let is_wanted = wanted(Transport::of(path.ip.src), ports);
                let inner = if is_wanted {
                    None
                } else {
                    Some(tunnel::over_udp(ports))
                };
                if inner == Some(Layer::Foreign) {
                    return Ok(None);
                }
                let Ok((payload, envelope)) = transport::udp(input, path) else {
                    return Ok(None);
                };
                let Some(inner) = inner else {
                    return Ok(Some(Stop::Datagram(envelope, payload)));
                };
                Ok((payload, inner))
            }
            Layer::Ipx => {
                let opened = transport::ipx(input, path).ok();
                let opened = opened.filter(|(_, envelope)| wanted(Transport::Ipx, envelope.ports));
                return Ok(opened.map(|(payload, envelope)| Stop::Datagram(envelope, payload)));
            }
            Layer::IpFragment | Layer::Multilink => return Ok(Some(Stop::At(layer, input))),
            Layer::Scrambled => return Err(Skipped::Unreadable(Unreadable::Scrambled)),
            Layer::FragmentedFrameRelay => {
                return Err(Skipped::Unreadable(Unreadable::FragmentedFrameRelay));
            }
            Layer::Foreign => return Ok(None),
        };
        match step {
            Ok((_, Layer::Foreign)) | Err(_) => return Ok(None),
            Ok(next) => (input, layer) = next,
        }
    }
    Err(Skipped::Limit(Exceeded::TunnelDepth))
}
