//! A frame into a datagram, through any number of reassemblies.

use super::checks::Check;
use super::fields::{Field, Packet};
use super::headers::layer::{Carrier, Layer};
use super::headers::network::icmp::Quote;
use super::headers::network::{transport, tunnel};
use super::headers::path::Path;
use super::headers::walk::{Stop, is_wanted_udp, walk};
use super::headers::{control, foreign};
use super::reassembly::ip::IpFragments;
use super::reassembly::multilink::{Fit, Multilink};
use super::reassembly::pool::{Fragment, Reassembled};
use super::trace::{Trace, TracedBuffer};
use super::x25::line::{Reading, TracedPart};
use super::x25::lines::{Lines, Output};
use super::{
    Candidate, Checksum, Checksums, Circuit, Control, Datagram, Envelope, Link, Skipped, Traffic,
    Unreachable, Unread, Unreadable,
};
use crate::capture::{Frame, OwnedFrame};
use crate::limits::{self, Exceeded};

/// A first fragment does not say how much follows it. Taking the most that IP allows lets the
/// length fields inside it decide.
const MOST_MISSING: usize = u16::MAX as usize;

/// A reassembled packet, and the layer that starts it.
type Inner = (Layer, Reassembled);

pub(crate) enum Found<'a> {
    Datagram(&'a Datagram<'a>),
    Unreachable(&'a Unreachable),
    /// A statement about the circuit of this link.
    Control(&'a Control, &'a Link),
    /// A datagram that is not wanted. It is found only if that was asked for.
    Traffic(&'a Traffic, &'a Link),
}

/// What reassembly has made of a traced frame.
enum Traced {
    Packet(Box<Packet<'static>>),
    X25(TracedPart),
}

pub(crate) struct Dissector<W> {
    wanted: W,
    path: Path,
    ip_fragments: IpFragments,
    multilink: Multilink,
    x25: Lines,
    pub finds_traffic: bool,
    traced: Vec<Traced>,
}

impl<W: Fn(&Candidate<'_>) -> bool> Dissector<W> {
    pub(crate) fn new(wanted: W, checksums: Checksums) -> Self {
        let path = Path::new(checksums);
        Self {
            wanted,
            path,
            ip_fragments: IpFragments::default(),
            multilink: Multilink::default(),
            x25: Lines::default(),
            finds_traffic: false,
            traced: Vec::new(),
        }
    }

    /// Calls `found` for each wanted datagram that the frame holds or completes, or error about one.
    /// Only X.25 over TCP puts several in a frame. It is also called for each statement about a circuit.
    pub(crate) fn dissect(
        &mut self,
        frame: &Frame<'_>,
        mut found: impl FnMut(Found<'_>),
    ) -> Result<(), Skipped> {
        if frame.block.non_packet_type.is_some() {
            return Ok(());
        }
        let link_type = frame.interface.link_type;
        let layer = Layer::of_link_type(link_type)
            .ok_or(Skipped::Unreadable(Unreadable::LinkType(link_type)))?;
        self.path.start(frame);
        match walk(layer, frame.without_fcs(), &mut self.path, &self.wanted)? {
            Stop::Foreign(..) if !self.finds_traffic => Ok(()),
            stop => self.follow(stop, frame, Vec::new(), limits::TUNNEL_DEPTH, &mut found),
        }
    }

    /// Dissects a frame, and then visits its fields and those of each packet that it completes. All
    /// the frames of a capture must be given to this, or none.
    pub(crate) fn trace(
        &mut self,
        frame: &Frame<'_>,
        found: impl FnMut(Found<'_>),
        mut visit: impl FnMut(Field<'_>),
    ) {
        let layer = Layer::of_link_type(frame.interface.link_type);
        let Some(layer) = layer.filter(|_| frame.block.non_packet_type.is_none()) else {
            return;
        };
        let trace = Trace::of_frame(frame);
        self.path.start(frame);
        self.path.buffer = TracedBuffer::new(frame.data, trace.clone());
        let path = self.path.clone();
        // What was found before a frame proved unreadable still counts.
        let _ = self.dissect(frame, found);
        let octets = frame.without_fcs();
        if let Some(fcs) = Check::of_fcs(frame.data, frame.data.len() - octets.len(), &path) {
            visit(Field::Check(fcs));
        }
        Packet {
            layer,
            octets: octets.into(),
            trace,
            path,
        }
        .fields(&self.wanted, &mut visit);
        for traced in self.traced.drain(..) {
            match traced {
                Traced::Packet(packet) => packet.fields(&self.wanted, &mut visit),
                Traced::X25(TracedPart::Header(trace)) => visit(Field::X25Header(trace)),
                Traced::X25(TracedPart::UserData(trace)) => visit(Field::X25Stream(trace)),
            }
        }
    }

    /// The link of the last frame, as far as that frame was read.
    pub(crate) fn link(&self) -> &Link {
        &self.path.link
    }

    /// Acts on where a walk has stopped. If a fragment completes a packet, walks through that.
    #[inline(never)]
    fn follow(
        &mut self,
        stop: Stop<'_>,
        frame: &Frame<'_>,
        earlier_frames: Vec<OwnedFrame>,
        walks_left: usize,
        found: &mut impl FnMut(Found<'_>),
    ) -> Result<(), Skipped> {
        let inner = match stop {
            Stop::Foreign(layer, input) => {
                self.report_traffic(layer, input, found);
                None
            }
            Stop::Datagram(envelope, payload) => {
                self.report_datagram(envelope, payload, earlier_frames, found);
                return Ok(());
            }
            Stop::Unreachable(quote, layer, input) => {
                self.report_traffic(layer, input, found);
                self.report_unreachable(&quote, frame, found);
                return Ok(());
            }
            // A damaged frame never arrived, and may say anything.
            Stop::Control(..) if self.path.is_damaged => None,
            Stop::Control(layer, input) => {
                control::read(layer, input, &mut self.path, |control, link| {
                    found(Found::Control(control, link));
                });
                return Ok(());
            }
            Stop::IpFragment(input) => {
                self.make_room()?;
                self.add_ip_fragment(input, frame, earlier_frames, found)
            }
            Stop::MultilinkFragment(input) => {
                self.make_room()?;
                self.add_multilink_fragment(input, frame, earlier_frames)
            }
            Stop::X25(carrier, input) => {
                return self.follow_x25(carrier, input, frame, &earlier_frames, walks_left, found);
            }
        };
        match inner {
            Some(inner) => self.walk_inner(inner, frame, walks_left, found),
            None => Ok(()),
        }
    }

    fn follow_x25(
        &mut self,
        carrier: Carrier,
        input: &[u8],
        frame: &Frame<'_>,
        earlier_frames: &[OwnedFrame],
        walks_left: usize,
        found: &mut impl FnMut(Found<'_>),
    ) -> Result<(), Skipped> {
        let outer = self.path.clone();
        let reading = Reading {
            frame,
            starts_wanted: &|layer, start| starts_wanted(layer, start, &outer, &self.wanted),
        };
        let mut result = Ok(());
        for output in self
            .x25
            .add(carrier, input, earlier_frames, &outer, &reading)
        {
            self.path.clone_from(&outer);
            let carried = match output {
                Output::Datagram(carried) => carried,
                Output::Traced(part) => {
                    self.traced.push(Traced::X25(part));
                    continue;
                }
                Output::Control(circuit, control) => {
                    self.path.enter(Circuit::X25(circuit));
                    found(Found::Control(
                        &control::addressed(control, &self.path),
                        &self.path.link,
                    ));
                    continue;
                }
            };
            self.path.enter(Circuit::X25(carried.circuit));
            self.path.channel = Some(carried.channel);
            let walked = self.walk_inner((carried.layer, carried.packet), frame, walks_left, found);
            result = result.and(walked);
        }
        self.path.channel = outer.channel;
        result
    }

    fn walk_inner(
        &mut self,
        (layer, mut packet): Inner,
        frame: &Frame<'_>,
        walks_left: usize,
        found: &mut impl FnMut(Found<'_>),
    ) -> Result<(), Skipped> {
        // One TCP segment may hold several parts of a datagram.
        let earlier_frames = &mut packet.earlier_frames;
        earlier_frames.sort_by_key(|earlier| earlier.number);
        earlier_frames.dedup_by_key(|earlier| earlier.number);
        earlier_frames.retain(|earlier| earlier.number != frame.number);
        let walks_left = walks_left
            .checked_sub(1)
            .ok_or(Skipped::Limit(Exceeded::TunnelDepth))?;
        self.path.missing = packet.missing;
        self.path.is_damaged |= packet
            .earlier_frames
            .iter()
            .any(|frame| frame.as_frame().is_damaged());
        if !packet.trace.is_empty() {
            self.traced.push(Traced::Packet(Box::new(Packet {
                layer,
                octets: packet.data.clone().into(),
                trace: packet.trace.clone(),
                path: self.path.clone(),
            })));
        }
        self.path.buffer = TracedBuffer::new(&packet.data, packet.trace);
        let stop = walk(layer, &packet.data, &mut self.path, &self.wanted)?;
        self.follow(stop, frame, packet.earlier_frames, walks_left, found)
    }

    fn report_datagram(
        &self,
        envelope: Envelope,
        payload: &[u8],
        earlier_frames: Vec<OwnedFrame>,
        found: &mut impl FnMut(Found<'_>),
    ) {
        found(Found::Datagram(&Datagram {
            envelope,
            link: &self.path.link,
            member_links: &self.path.member_links(),
            payload,
            earlier_frames: &earlier_frames,
        }));
    }

    /// The members of a multilink bundle are taken to carry equal shares.
    fn report_traffic(&mut self, layer: Layer, input: &[u8], found: &mut impl FnMut(Found<'_>)) {
        if !self.finds_traffic {
            return;
        }
        let Some(mut traffic) = foreign::describe(layer, input, &mut self.path) else {
            return;
        };
        let members = self.path.member_links();
        traffic.octets /= members.len().max(1);
        let own = members.is_empty().then_some(&self.path.link);
        for link in members.iter().chain(own) {
            found(Found::Traffic(&traffic, link));
        }
    }

    fn report_unreachable(
        &self,
        quote: &Quote<'_>,
        frame: &Frame<'_>,
        found: &mut impl FnMut(Found<'_>),
    ) {
        // The addresses in a damaged frame cannot be trusted.
        if self.path.is_damaged {
            return;
        }
        found(Found::Unreachable(&Unreachable {
            frame: frame.number.into(),

            reporter: quote.reporter,
            src: quote.src,
            dst: quote.datagram.dst,
            ports: quote.datagram.ports,
            reason: quote.reason,
        }));
    }

    /// The first fragments of wanted datagrams that never became whole.
    pub(crate) fn finish(self) -> Option<Unread> {
        [
            self.ip_fragments.pool.finish(),
            self.multilink.pool.finish(),
            self.x25.pool.finish(),
        ]
        .into_iter()
        .flatten()
        .reduce(Unread::and)
    }

    fn add_multilink_fragment(
        &mut self,
        input: &[u8],
        frame: &Frame<'_>,
        earlier_frames: Vec<OwnedFrame>,
    ) -> Option<Inner> {
        let (data, header) = self.multilink.parse(input)?;
        let is_wanted_start = header.begins
            && !header.ends
            && starts_wanted(Layer::Ppp, data, &self.path, &self.wanted);
        let fragment = Fragment {
            data,
            frame,
            earlier_frames,
            wanted_start: is_wanted_start.then(|| Unread::one(frame.number.into(), frame.time)),
        };
        let check = |packet: &[u8]| check_ppp(packet, &self.wanted);
        let packet = self
            .multilink
            .add(header, fragment, &mut self.path, check)?;
        Some((Layer::Ppp, packet))
    }

    fn add_ip_fragment(
        &mut self,
        data: &[u8],
        frame: &Frame<'_>,
        earlier_frames: Vec<OwnedFrame>,
        found: &mut impl FnMut(Found<'_>),
    ) -> Option<Inner> {
        let layer = Layer::of_ip_number(self.path.fragment.protocol);
        let is_first = self.path.fragment.is_first();
        let is_snapped = self.path.missing > 0;
        if is_snapped && is_first {
            // The datagram can never be whole, so read its start as a truncated one.
            self.ip_fragments.ignore(&self.path, frame.time);
            let start = Reassembled {
                data: data.to_vec(),
                trace: self.path.buffer.trace_of(data),
                missing: MOST_MISSING,
                earlier_frames,
            };
            return Some((layer, start));
        }
        if is_snapped {
            return None;
        }
        if is_first && layer == Layer::Udp && self.is_foreign_udp(data) {
            self.report_traffic(layer, data, found);
            self.ip_fragments.ignore(&self.path, frame.time);
            return None;
        }
        let is_wanted_start = is_first && starts_wanted(layer, data, &self.path, &self.wanted);
        let fragment = Fragment {
            data,
            frame,
            earlier_frames,
            wanted_start: is_wanted_start.then(|| Unread::one(frame.number.into(), frame.time)),
        };
        let packet = self.ip_fragments.add(fragment, &self.path)?;
        Some((layer, packet))
    }

    /// Whether a UDP header belongs to neither a wanted datagram nor a tunnel.
    fn is_foreign_udp(&self, input: &[u8]) -> bool {
        transport::udp_ports(input).map(tunnel::over_udp) == Some(Layer::Foreign)
            && !is_wanted_udp(input, &self.path, &self.wanted)
    }

    /// The octets that wait for reassembly.
    pub(super) fn footprint(&self) -> usize {
        self.ip_fragments.pool.footprint()
            + self.multilink.pool.footprint()
            + self.x25.pool.footprint()
    }

    /// At the memory limit, drops the fragments that are not known to be wanted. That must free
    /// half of the memory, or it would be needed again every few frames.
    fn make_room(&mut self) -> Result<(), Skipped> {
        if self.footprint() > limits::REASSEMBLY_MEMORY {
            let ip = &mut self.ip_fragments.pool;
            let multilink = &mut self.multilink.pool;
            ip.keep_wanted();
            multilink.keep_wanted();
            if ip.footprint() + multilink.footprint() > limits::REASSEMBLY_MEMORY / 2 {
                ip.drop_all();
                multilink.drop_all();
                return Err(Skipped::Limit(Exceeded::ReassemblyMemory));
            }
        }
        Ok(())
    }
}

/// Whether a first fragment is the start of a wanted datagram.
fn starts_wanted(
    layer: Layer,
    start: &[u8],
    outer: &Path,
    wanted: &impl Fn(&Candidate<'_>) -> bool,
) -> bool {
    let mut path = Path {
        missing: MOST_MISSING,
        ..outer.clone()
    };
    matches!(
        walk(layer, start, &mut path, wanted),
        Ok(Stop::Datagram(..))
    )
}

/// Whether a PPP packet, none of which was snapped, agrees with its own lengths and UDP checksum.
fn check_ppp(packet: &[u8], wanted: &impl Fn(&Candidate<'_>) -> bool) -> Fit {
    let mut path = Path::new(Checksums::Verify);
    let stop = walk(Layer::Ppp, packet, &mut path, wanted);
    match stop {
        _ if path.missing > 0 => Fit::Wrong,
        Ok(Stop::Datagram(envelope, _)) => match envelope.wrong_checksum {
            Some(Checksum::Udp) => Fit::Wrong,
            // The IPv4 checksum covers only the header, and UDP's is not checked when that is
            // wrong.
            Some(Checksum::Ipv4Header) => Fit::Unknown,
            None => Fit::Right,
        },
        _ => Fit::Unknown,
    }
}
