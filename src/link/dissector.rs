//! Walks a frame's layers down to a datagram.

use std::fmt;

use super::fragments::IpFragments;
use super::layer::{Layer, Path};
use super::multilink::Multilink;
use super::pool::Reassembled;
use super::{Carrier, Datagram, Envelope, Ports, host, ip, lan, serial, transport, tunnel};
use crate::capture::{Frame, LinkType, OwnedFrame};
use crate::limits::{self, Exceeded};

/// Why a frame that might hold a wanted datagram was not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Skipped {
    Unreadable(Unreadable),
    Limit(Exceeded),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unreadable {
    LinkType(LinkType),
    CompressedPpp,
    FragmentedFrameRelay,
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LinkType(link_type) => link_type.fmt(f),
            Self::CompressedPpp => f.write_str("compressed or encrypted PPP"),
            Self::FragmentedFrameRelay => f.write_str("FRF.12 Frame Relay fragments"),
        }
    }
}

/// Where a walk stopped.
enum Stop<'a> {
    Datagram(Envelope, &'a [u8]),
    /// At a layer that has no parser of its own.
    At(Layer, &'a [u8]),
}

pub(crate) struct Dissector<W> {
    wanted: W,
    path: Path,
    ip_fragments: IpFragments,
    multilink: Multilink,
}

impl<W: Fn(Carrier, Ports) -> bool> Dissector<W> {
    pub(crate) fn new(wanted: W, verify_checksums: bool) -> Self {
        let path = Path::new(verify_checksums);
        Self { wanted, path, ip_fragments: IpFragments::default(), multilink: Multilink::default() }
    }

    /// Calls `found` if the frame holds or completes a wanted datagram.
    #[inline]
    pub(crate) fn dissect(&mut self, frame: &Frame<'_>, found: impl FnOnce(&Datagram<'_>)) -> Result<(), Skipped> {
        if frame.block.non_packet_type.is_some() {
            return Ok(());
        }
        let link_type = frame.interface.link_type;
        let layer = Layer::of_link_type(link_type).ok_or(Skipped::Unreadable(Unreadable::LinkType(link_type)))?;
        self.path.start(frame);
        match self.walk(layer, frame.without_fcs())? {
            None => Ok(()),
            Some(Stop::Datagram(envelope, payload)) => {
                found(&Datagram { envelope, link: &self.path.link, payload, earlier_frames: &[] });
                Ok(())
            }
            Some(Stop::At(layer, input)) => self.reassemble(layer, input, frame, found),
        }
    }

    #[inline(always)]
    fn walk<'a>(&mut self, mut layer: Layer, mut input: &'a [u8]) -> Result<Option<Stop<'a>>, Skipped> {
        let path = &mut self.path;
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
                Layer::L2tp => tunnel::l2tp(input, path),
                Layer::Udp => {
                    let Some(ports) = transport::udp_ports(input) else { return Ok(None) };
                    let is_wanted = (self.wanted)(Carrier::of(path.ip.src), ports);
                    let inner = if is_wanted { None } else { Some(tunnel::over_udp(ports)) };
                    if inner == Some(Layer::Foreign) {
                        return Ok(None);
                    }
                    let Ok((payload, envelope)) = transport::udp(input, path) else { return Ok(None) };
                    let Some(inner) = inner else { return Ok(Some(Stop::Datagram(envelope, payload))) };
                    Ok((payload, inner))
                }
                Layer::Ipx => {
                    let opened = transport::ipx(input, path).ok();
                    let opened = opened.filter(|(_, envelope)| (self.wanted)(Carrier::Ipx, envelope.ports));
                    return Ok(opened.map(|(payload, envelope)| Stop::Datagram(envelope, payload)));
                }
                Layer::IpFragment | Layer::Multilink => return Ok(Some(Stop::At(layer, input))),
                Layer::CompressedPpp => return Err(Skipped::Unreadable(Unreadable::CompressedPpp)),
                Layer::FragmentedFrameRelay => return Err(Skipped::Unreadable(Unreadable::FragmentedFrameRelay)),
                Layer::Foreign => return Ok(None),
            };
            match step {
                Ok((_, Layer::Foreign)) | Err(_) => return Ok(None),
                Ok(next) => (input, layer) = next,
            }
        }
        Err(Skipped::Limit(Exceeded::TunnelDepth))
    }

    /// Carries on from a fragment, through any number of reassemblies.
    #[cold]
    fn reassemble(
        &mut self,
        layer: Layer,
        input: &[u8],
        frame: &Frame<'_>,
        found: impl FnOnce(&Datagram<'_>),
    ) -> Result<(), Skipped> {
        let mut next = self.add_fragment(layer, input, frame, Vec::new())?;
        for _ in 0..limits::TUNNEL_DEPTH {
            let Some((layer, Reassembled { data, missing, mut earlier_frames })) = next else { return Ok(()) };
            self.path.missing = missing;
            next = match self.walk(layer, &data)? {
                None => return Ok(()),
                Some(Stop::At(layer, input)) => self.add_fragment(layer, input, frame, earlier_frames)?,
                Some(Stop::Datagram(envelope, payload)) => {
                    earlier_frames.sort_by_key(|frame| frame.number);
                    found(&Datagram { envelope, link: &self.path.link, payload, earlier_frames: &earlier_frames });
                    return Ok(());
                }
            };
        }
        Err(Skipped::Limit(Exceeded::TunnelDepth))
    }

    /// Gives the packet that this fragment completes, and the layer that starts it.
    fn add_fragment(
        &mut self,
        layer: Layer,
        input: &[u8],
        frame: &Frame<'_>,
        mut earlier_frames: Vec<OwnedFrame>,
    ) -> Result<Option<(Layer, Reassembled)>, Skipped> {
        if self.ip_fragments.footprint() + self.multilink.footprint() > limits::REASSEMBLY_MEMORY {
            (self.ip_fragments, self.multilink) = Default::default();
            return Err(Skipped::Limit(Exceeded::ReassemblyMemory));
        }
        if layer == Layer::Multilink {
            earlier_frames.push(frame.into());
            return Ok(self
                .multilink
                .add(input, &mut self.path, frame, earlier_frames)
                .map(|whole| (Layer::Ppp, whole)));
        }
        let inner = Layer::of_ip_number(self.path.fragment.protocol);
        let (is_first, missing) = (self.path.fragment.offset.value() == 0, self.path.missing);
        if is_first && (missing > 0 || inner == Layer::Udp && self.is_foreign_udp(input)) {
            self.ip_fragments.pass_over(&self.path, frame.time);
            // A snapped first fragment is all that can be placed. The UDP length tells the rest.
            let start = || Reassembled { data: input.to_vec(), missing: u16::MAX.into(), earlier_frames };
            return Ok((missing > 0).then(|| (inner, start())));
        }
        if missing > 0 {
            return Ok(None);
        }
        let frames = || {
            earlier_frames.push(frame.into());
            earlier_frames
        };
        Ok(self.ip_fragments.add(input, &self.path, frame.time, frames).map(|whole| (inner, whole)))
    }

    fn is_foreign_udp(&self, input: &[u8]) -> bool {
        transport::udp_ports(input).is_some_and(|ports| {
            !(self.wanted)(Carrier::of(self.path.ip.src), ports) && tunnel::over_udp(ports) == Layer::Foreign
        })
    }
}
