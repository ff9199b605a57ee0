//! The header that Junos puts on the frames that it captures.
//!
//! ```text
//! +-----------+-----------+--------------------------+----------------------------+
//! | "MGC" (3) | flags (1) | length (2), extensions   | the frame, or protocol (4) |
//! |           |           | if HAS_EXTENSIONS is set | and a packet if NO_LAYER_2 |
//! +-----------+-----------+--------------------------+----------------------------+
//! ```

use nom::Parser;
use nom::bytes::complete::tag;
use nom::combinator::{cond, iterator};
use nom::multi::length_data;
use nom::number::complete::{be_u8, be_u16, le_u32};

use crate::link::headers::layer::{Layer, Step};
use crate::link::headers::path::Path;
use crate::link::{Circuit, Direction};

const MAGIC: &[u8] = b"MGC";

const INBOUND: u8 = 0x01;
/// The forwarding engine removed the link's own header, as it does from most inbound packets.
const NO_LAYER_2: u8 = 0x02;
const HAS_EXTENSIONS: u8 = 0x80;

/// The type of the extension that names the unit.
const LOGICAL_INTERFACE_INDEX: u8 = 4;

/// The protocol of a packet without a link header. Two names mean a label was popped or pushed.
const IPV4: u32 = 2;
const MPLS_TO_IPV4: u32 = 3;
const IPV4_TO_MPLS: u32 = 4;
const MPLS: u32 = 5;
const IPV6: u32 = 6;
const MPLS_TO_IPV6: u32 = 7;
const IPV6_TO_MPLS: u32 = 8;

/// `layer_2` is what the capture's link type says follows.
pub(crate) fn header<'a>(input: &'a [u8], path: &mut Path, layer_2: Layer) -> Step<'a> {
    let (input, _) = tag(MAGIC)(input)?;
    let (input, flags) = be_u8(input)?;
    let (input, extensions) =
        cond(flags & HAS_EXTENSIONS != 0, length_data(be_u16)).parse(input)?;
    path.direction = Some(match flags & INBOUND {
        0 => Direction::Outbound,
        _ => Direction::Inbound,
    });
    if let Some(index) = extensions.and_then(logical_interface) {
        path.enter(Circuit::LogicalInterface(index));
    }
    if flags & NO_LAYER_2 == 0 {
        return Ok((input, layer_2));
    }
    // The protocol is in the router's own byte order.
    let (input, protocol) = le_u32(input)?;
    let next = match protocol.min(protocol.swap_bytes()) {
        IPV4 | MPLS_TO_IPV4 => Layer::Ipv4,
        IPV6 | MPLS_TO_IPV6 => Layer::Ipv6,
        MPLS | IPV4_TO_MPLS | IPV6_TO_MPLS => Layer::Mpls,
        _ => Layer::Foreign,
    };
    Ok((input, next))
}

/// Reads a frame of multilink, ATM or a service, if it has no link header. Any other is unreadable.
pub(crate) fn other<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    header(input, path, Layer::JunosLinkHeader).or(Ok((input, Layer::JunosLinkHeader)))
}

/// Each extension is an octet of type, an octet of length and a little-endian value.
fn logical_interface(extensions: &[u8]) -> Option<u32> {
    let extension = (be_u8::<_, ()>, length_data(be_u8));
    let (_, value) =
        iterator(extensions, extension).find(|(kind, _)| *kind == LOGICAL_INTERFACE_INDEX)?;
    let mut octets = [0; size_of::<u32>()];
    octets.get_mut(..value.len())?.copy_from_slice(value);
    Some(u32::from_le_bytes(octets))
}
