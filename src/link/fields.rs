//! The parts of a packet that matter to a copy of it: secrets, checks, padding, and what X.25 carries.

use std::borrow::Cow;

use etherparse::{
    Ethernet2Header, Icmpv4Header, IpAuthHeader, IpAuthHeaderSlice, Ipv4Header, TcpHeaderSlice,
};

use super::checks::Check;
use super::headers::control::ppp;
use super::headers::data_link::lapb;
use super::headers::layer::{Carrier, Layer};
use super::headers::path::Path;
use super::headers::walk::{Stop, each_header, walk};
use super::trace::{Trace, TracedBuffer};
use super::{Candidate, Link, Secret};

const LEAST_ETHERNET_PAYLOAD: usize = 46;
const IPX_HEADER_LEN: usize = 30;
const PPPOE_HEADER_LEN: usize = 6;

/// The fields of a packet come outermost first.
pub(crate) enum Field<'a> {
    Check(Check),
    Secret(Secret, Trace),
    /// What fills a short Ethernet frame. Some drivers leave octets of earlier frames there.
    Padding(Trace),
    /// A wanted datagram, or an ICMP error's quote of one.
    Datagram {
        candidate: Candidate<'a>,
        /// The payload and all that follows it, since a wrong length may leave a secret outside.
        octets: &'a [u8],
        trace: Trace,
    },
    /// A packet that controls the circuit, or an ICMP error about a wanted datagram.
    Statement(Trace),
    /// The user data of an X.25 packet, or the data of a TCP segment. It may be of any datagram.
    X25Stream(Trace),
    /// The header of an X.25 data packet, or the whole of any other.
    X25Header(Trace),
    /// A datagram in X.25 that is wanted, or may be a part of one that is.
    X25Datagram(Trace),
    /// A frame opens or closes what carries X.25 on this link.
    X25Handshake(&'a Link),
}

/// A frame, or a packet that has been reassembled.
pub(super) struct Packet<'a> {
    pub layer: Layer,
    pub octets: Cow<'a, [u8]>,
    pub trace: Trace,
    /// What the headers around it have said.
    pub path: Path,
}

impl Packet<'_> {
    pub(super) fn fields(
        self,
        wanted: &impl Fn(&Candidate<'_>) -> bool,
        visit: &mut impl FnMut(Field<'_>),
    ) {
        let Self {
            layer,
            octets,
            trace,
            mut path,
        } = self;
        let octets = &octets[..];
        path.buffer = TracedBuffer::new(octets, trace.clone());
        let outer = path.clone();
        let stop = match walk(layer, octets, &mut path, wanted) {
            Ok(Stop::Foreign(..)) | Err(_) => return,
            Ok(stop) => stop,
        };
        if outer.channel.is_some() {
            visit(Field::X25Datagram(trace.clone()));
        }
        header_fields(layer, octets, outer, visit);
        match stop {
            Stop::Datagram(envelope, payload) => {
                visit(datagram(envelope.candidate(payload), octets, &path));
            }
            Stop::Unreachable(quote, _, input) => {
                let quoted = input.get(Icmpv4Header::MIN_LEN..).unwrap_or_default();
                header_fields(Layer::RawIp, quoted, path.clone(), visit);
                visit(datagram(quote.datagram, octets, &path));
                visit(Field::Statement(trace));
            }
            Stop::Control(layer, input) => {
                if let Some((secret, octets)) =
                    ppp::secret(input).filter(|_| layer == Layer::PppControl)
                {
                    visit(Field::Secret(secret, path.buffer.trace_of(octets)));
                }
                visit(Field::Statement(trace));
            }
            Stop::X25(carrier, input) => x25_fields(carrier, input, &path, visit),
            Stop::IpFragment(_) | Stop::MultilinkFragment(_) | Stop::Foreign(..) => {}
        }
    }
}

fn header_fields(layer: Layer, octets: &[u8], mut path: Path, visit: &mut impl FnMut(Field<'_>)) {
    each_header(layer, octets, &mut path, |layer, input, path| {
        if let Some(check) = Check::of_header(layer, input, path) {
            visit(Field::Check(check));
        }
        if let Some(padding) = padding(layer, input, path) {
            visit(Field::Padding(path.buffer.trace_of(padding)));
        }
        if layer == Layer::IpAuthentication
            && let Ok(header) = IpAuthHeaderSlice::from_slice(input)
        {
            let digest = &header.slice()[IpAuthHeader::MIN_LEN..];
            visit(Field::Secret(Secret::Digest, path.buffer.trace_of(digest)));
        }
    });
}

/// What follows a packet that is too short for an Ethernet frame, unless it is all zeros.
fn padding<'a>(layer: Layer, input: &'a [u8], path: &Path) -> Option<&'a [u8]> {
    // The length field's offset, the octets that it does not count, and its least valid value.
    let (field, uncounted, least) = match layer {
        Layer::Ethernet => (12, Ethernet2Header::LEN, 1),
        _ if path.src_mac.is_none() => return None,
        Layer::Ipv4 => (2, 0, Ipv4Header::MIN_LEN),
        Layer::Ipx => (2, 0, IPX_HEADER_LEN),
        Layer::Pppoe => (4, PPPOE_HEADER_LEN, 0),
        _ => return None,
    };
    let len = usize::from(u16::from_be_bytes(*input.get(field..)?.first_chunk()?));
    let is_short = (least..LEAST_ETHERNET_PAYLOAD).contains(&len);
    let padding = input.get(uncounted + len..)?;
    (is_short && padding.iter().any(|&octet| octet != 0)).then_some(padding)
}

fn datagram<'a>(candidate: Candidate<'a>, packet: &'a [u8], path: &Path) -> Field<'a> {
    let start = candidate.payload.as_ptr();
    let offset = start.addr().wrapping_sub(packet.as_ptr().addr());
    let octets = packet.get(offset..).unwrap_or_default();
    Field::Datagram {
        candidate,
        octets,
        trace: path.buffer.trace_of(octets),
    }
}

fn x25_fields(carrier: Carrier, input: &[u8], path: &Path, visit: &mut impl FnMut(Field<'_>)) {
    let is_handshake = match carrier {
        Carrier::Lapb => lapb::is_unnumbered(input.get(1..).unwrap_or_default()),
        Carrier::Llc2 => lapb::is_unnumbered(input),
        // A segment may also have octets that were sent before, and parts of other packets.
        Carrier::Tcp => TcpHeaderSlice::from_slice(input).is_ok_and(|header| {
            let stream = &input[header.slice().len()..];
            visit(Field::X25Stream(path.buffer.trace_of(stream)));
            header.syn() || header.fin() || header.rst()
        }),
    };
    if is_handshake {
        visit(Field::X25Handshake(&path.link));
    }
}
