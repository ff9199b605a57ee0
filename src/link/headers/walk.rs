//! Takes one header after another off a packet, down to a datagram or a fragment.

use super::data_link::{host, junos, lan, mpls, nflog, ppp, serial};
use super::layer::{Carrier, Layer, Step};
use super::network::icmp::Quote;
use super::network::{icmp, ip, transport, tunnel, tzsp};
use super::path::Path;
use crate::limits::{self, Exceeded};
use crate::link::{Candidate, Envelope, Skipped, Unreadable};

/// Where a walk stopped.
pub(crate) enum Stop<'a> {
    Datagram(Envelope, &'a [u8]),
    /// The walk reached an ICMP error about a wanted datagram.
    Unreachable(Quote<'a>, Layer, &'a [u8]),
    /// The walk reached a packet that controls the circuit.
    Control(Layer, &'a [u8]),
    IpFragment(&'a [u8]),
    MultilinkFragment(&'a [u8]),
    X25(Carrier, &'a [u8]),
    /// The walk reached something that is not wanted, or a header that is cut short. It has the
    /// last layer, from its header on.
    Foreign(Layer, &'a [u8]),
}

// `walk` and the usual headers' parsers are inlined, which saves a tenth of the time where most
// frames are not RIP.
#[inline(always)]
pub(crate) fn walk<'a>(
    mut layer: Layer,
    mut input: &'a [u8],
    path: &mut Path,
    wanted: &impl Fn(&Candidate<'_>) -> bool,
) -> Result<Stop<'a>, Skipped> {
    // Every step takes a header off, or leads to one that does, so the walk ends.
    while path.link.circuits.len() <= limits::TUNNEL_DEPTH {
        let step = match layer {
            Layer::Udp if is_wanted_udp(input, path, wanted) => return Ok(udp(input, path)),
            Layer::Ipx => return Ok(ipx(input, path, wanted)),
            Layer::Icmpv4 => return Ok(unreachable(icmp::v4(input, path), layer, input, wanted)),
            Layer::Icmpv6 => return Ok(unreachable(icmp::v6(input, path), layer, input, wanted)),
            Layer::PppControl | Layer::PppoeDiscovery | Layer::Lmi | Layer::Slarp => {
                return Ok(Stop::Control(layer, input));
            }
            Layer::IpFragment => return Ok(Stop::IpFragment(input)),
            Layer::Multilink => return Ok(Stop::MultilinkFragment(input)),
            Layer::Lapb => return Ok(Stop::X25(Carrier::Lapb, input)),
            Layer::Llc2 => return Ok(Stop::X25(Carrier::Llc2, input)),
            Layer::Xot => return Ok(Stop::X25(Carrier::Tcp, input)),
            Layer::Scrambled => return Err(Skipped::Unreadable(Unreadable::Scrambled)),
            Layer::FragmentedFrameRelay => {
                return Err(Skipped::Unreadable(Unreadable::FragmentedFrameRelay));
            }
            Layer::JunosLinkHeader => return Err(Skipped::Unreadable(Unreadable::JunosLinkHeader)),
            Layer::TzspOther => return Err(Skipped::Unreadable(Unreadable::TzspEncapsulation)),
            _ => take_header(layer, input, path),
        };
        match step {
            Ok((_, Layer::Foreign)) | Err(_) => return Ok(Stop::Foreign(layer, input)),
            Ok((rest, next)) => {
                input = rest;
                layer = next;
            }
        }
    }
    Err(Skipped::Limit(Exceeded::TunnelDepth))
}

#[inline(always)]
fn take_header<'a>(layer: Layer, input: &'a [u8], path: &mut Path) -> Step<'a> {
    match layer {
        Layer::Ethernet => lan::ethernet(input, path),
        Layer::Vlan => lan::vlan(input, path),
        Layer::Llc => lan::llc(input, path),
        Layer::TokenRing => lan::token_ring(input, path),
        Layer::Fddi => lan::fddi(input, path),
        Layer::Mpls => mpls::label(input, path),
        Layer::Pppoe => ppp::pppoe(input, path),
        Layer::Ppp => on_serial_line(ppp::ppp(input), path),
        Layer::PppWithDirection => serial::direction(input, path, Layer::Ppp),
        Layer::CiscoHdlc => on_serial_line(serial::cisco_hdlc(input), path),
        Layer::CiscoHdlcWithDirection => serial::direction(input, path, Layer::CiscoHdlc),
        Layer::FrameRelay => on_serial_line(serial::frame_relay(input, path), path),
        Layer::FrameRelayWithDirection => serial::direction(input, path, Layer::FrameRelay),
        Layer::LapbWithDirection => serial::direction(input, path, Layer::Lapb),
        Layer::JunosEthernet => junos::header(input, path, Layer::Ethernet),
        Layer::JunosPpp => junos::header(input, path, Layer::Ppp),
        Layer::JunosFrameRelay => junos::header(input, path, Layer::FrameRelay),
        Layer::JunosCiscoHdlc => junos::header(input, path, Layer::CiscoHdlc),
        Layer::JunosOther => junos::other(input, path),
        Layer::Sll => host::sll(input, path),
        Layer::Sll2 => host::sll2(input, path),
        Layer::Nflog => nflog::header(input, path),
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
        Layer::Tzsp => tzsp::header(input, path, None),
        Layer::TzspInUdp => tzsp::header(input, path, Some(path.ip.src)),
        Layer::Udp => tunnel::udp(input, path),
        Layer::Tcp => tunnel::tcp(input, path),
        // `walk` stops at these layers.
        Layer::Ipx
        | Layer::Icmpv4
        | Layer::Icmpv6
        | Layer::PppControl
        | Layer::PppoeDiscovery
        | Layer::Lmi
        | Layer::Slarp
        | Layer::IpFragment
        | Layer::Multilink
        | Layer::Lapb
        | Layer::Llc2
        | Layer::Xot
        | Layer::Scrambled
        | Layer::FragmentedFrameRelay
        | Layer::JunosLinkHeader
        | Layer::TzspOther
        | Layer::Foreign => Ok((input, Layer::Foreign)),
    }
}

/// Visits each layer that [`walk`] passes, and the one at which it stops.
pub(crate) fn each_header(
    mut layer: Layer,
    mut input: &[u8],
    path: &mut Path,
    mut visit: impl FnMut(Layer, &[u8], &Path),
) {
    while layer != Layer::Foreign && path.link.circuits.len() <= limits::TUNNEL_DEPTH {
        visit(layer, input, path);
        (input, layer) = take_header(layer, input, path).unwrap_or((input, Layer::Foreign));
    }
}

/// Whether the link headers lead to a packet of IP or IPX that is too well formed to be chance.
pub(crate) fn leads_to_packet(mut layer: Layer, mut input: &[u8], path: &mut Path) -> bool {
    while path.link.circuits.len() <= limits::TUNNEL_DEPTH {
        (input, layer) = match layer {
            Layer::Ipv4 | Layer::Ipv6 => return ip::is_header(input, input.len() + path.missing),
            Layer::Ipx => return transport::is_ipx_header(input, path),
            Layer::Multilink => return ppp::is_first_fragment(input),
            _ => match take_header(layer, input, path) {
                Ok((_, Layer::Foreign)) | Err(_) => return false,
                Ok(step) => step,
            },
        };
    }
    false
}

fn on_serial_line<'a>(step: Step<'a>, path: &mut Path) -> Step<'a> {
    path.has_two_ends = true;
    step
}

pub(crate) fn is_wanted_udp(
    input: &[u8],
    path: &Path,
    wanted: &impl Fn(&Candidate<'_>) -> bool,
) -> bool {
    transport::udp_candidate(input, path).is_some_and(|candidate| wanted(&candidate))
}

fn udp<'a>(input: &'a [u8], path: &mut Path) -> Stop<'a> {
    match transport::udp(input, path) {
        Ok((payload, envelope)) => Stop::Datagram(envelope, payload),
        Err(_) => Stop::Foreign(Layer::Udp, input),
    }
}

fn ipx<'a>(input: &'a [u8], path: &mut Path, wanted: &impl Fn(&Candidate<'_>) -> bool) -> Stop<'a> {
    match transport::ipx(input, path) {
        Ok((payload, envelope)) if wanted(&envelope.candidate(payload)) => {
            Stop::Datagram(envelope, payload)
        }
        _ => Stop::Foreign(Layer::Ipx, input),
    }
}

fn unreachable<'a>(
    quote: Option<Quote<'a>>,
    layer: Layer,
    input: &'a [u8],
    wanted: &impl Fn(&Candidate<'_>) -> bool,
) -> Stop<'a> {
    match quote {
        Some(quote) if wanted(&quote.datagram) => Stop::Unreachable(quote, layer, input),
        _ => Stop::Foreign(layer, input),
    }
}
