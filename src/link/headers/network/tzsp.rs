//! TZSP, in which a sniffer such as MikroTik's streams the frames that it sees.
//!
//! ```text
//! +-------------+----------+-------------------+------------------------+-----------+
//! | version (1) | type (1) | encapsulation (2) | tags, up to an end tag | the frame |
//! +-------------+----------+-------------------+------------------------+-----------+
//! ```

use nom::Parser;
use nom::bytes::complete::tag;
use nom::multi::length_data;
use nom::number::complete::{be_u8, be_u16};

use crate::link::headers::layer::{Layer, Step};
use crate::link::headers::path::Path;
use crate::link::{Address, Circuit};

const VERSION: &[u8] = &[1];
/// The types of message that hold a frame.
const RECEIVED: u8 = 0;
const FOR_TRANSMISSION: u8 = 1;

const ETHERNET: u16 = 1;
const TOKEN_RING: u16 = 2;
const SLIP: u16 = 3;
const PPP: u16 = 4;
const FDDI: u16 = 5;
const RAW_IP: u16 = 7;
/// IEEE 802.11 by itself, and after a Prism, radiotap or AVS header.
const WIRELESS: [u16; 4] = [18, 119, 126, 127];

/// These two tags are one octet. Every other has an octet of length, and a value.
const TAG_PADDING: u8 = 0;
const TAG_END: u8 = 1;
const TAG_FCS_ERROR: u8 = 17;
const TAG_ORIGINAL_LENGTH: u8 = 41;

/// `sensor` is the address that the stream comes from, unless the capture has no IP header for it.
pub(crate) fn header<'a>(input: &'a [u8], path: &mut Path, sensor: Option<Address>) -> Step<'a> {
    let (input, _) = tag(VERSION)(input)?;
    let (input, kind) = be_u8(input)?;
    let (input, encapsulation) = be_u16(input)?;
    let next = match encapsulation {
        _ if kind != RECEIVED && kind != FOR_TRANSMISSION => return Ok((input, Layer::Foreign)),
        ETHERNET => Layer::Ethernet,
        TOKEN_RING => Layer::TokenRing,
        PPP => Layer::Ppp,
        FDDI => Layer::Fddi,
        RAW_IP => Layer::RawIp,
        other if other == SLIP || WIRELESS.contains(&other) => Layer::TzspOther,
        _ => return Ok((input, Layer::Foreign)),
    };
    let (frame, ()) = tags(input, path)?;
    path.enter(Circuit::Tzsp {
        sensor,
        encapsulation,
    });
    // The outer headers tell how the stream travelled, and nothing of the frame in it.
    path.forget_link_addresses();
    path.direction = None;
    Ok((frame, next))
}

fn tags<'a>(mut input: &'a [u8], path: &mut Path) -> nom::IResult<&'a [u8], (), ()> {
    let mut original_len = 0;
    loop {
        let (rest, kind) = be_u8(input)?;
        let (rest, value) = match kind {
            TAG_PADDING | TAG_END => (rest, &[][..]),
            _ => length_data(be_u8).parse(rest)?,
        };
        input = rest;
        match (kind, value) {
            (TAG_END, _) => break,
            (TAG_FCS_ERROR, &[flag]) => path.is_damaged |= flag != 0,
            (TAG_ORIGINAL_LENGTH, &[high, low]) => original_len = u16::from_be_bytes([high, low]),
            _ => {}
        }
    }
    let cut_by_sensor = usize::from(original_len).saturating_sub(input.len());
    path.missing = path.missing.max(cut_by_sensor);
    Ok((input, ()))
}
