//! NFLOG, in which Linux's netfilter logs a packet with a list of attributes.
//!
//! ```text
//! +------------+-------------+-----------+------------------------------------------------+
//! | family (1) | version (1) | group (2) | attributes: length (2), type (2), value, which |
//! |            |             |           | is padded to a multiple of 4                   |
//! +------------+-------------+-----------+------------------------------------------------+
//! ```
//!
//! Lengths and types are in the logging host's byte order, and values in the network's.

use nom::bytes::complete::tag;
use nom::number::Endianness;
use nom::number::complete::{self as number, be_u8, be_u16};

use crate::link::headers::layer::{Layer, Step};
use crate::link::headers::path::Path;
use crate::link::{Circuit, Direction};

const VERSION: &[u8] = &[0];
const NFPROTO_IPV4: u8 = 2;
const NFPROTO_IPV6: u8 = 10;

const ATTRIBUTE_HEADER_LEN: usize = 4;
const ALIGNMENT: usize = 4;
/// The other two bits of an attribute's type are netlink's flags.
const TYPE_MASK: u16 = 0x3fff;

const NFULA_PACKET_HDR: u16 = 1;
const NFULA_IFINDEX_INDEV: u16 = 4;
const NFULA_IFINDEX_OUTDEV: u16 = 5;
const NFULA_PAYLOAD: u16 = 9;
const NFULA_PREFIX: u16 = 10;

/// What netfilter says of a packet.
#[derive(Clone, Copy, Default)]
pub(crate) struct Nflog<'a> {
    pub family: u8,
    pub group: u16,
    pub ether_type: Option<u16>,
    pub hook: Option<u8>,
    pub input_device: Option<u32>,
    pub output_device: Option<u32>,
    /// The text of the rule that logged the packet.
    pub prefix: Option<&'a [u8]>,
    packet: &'a [u8],
}

impl<'a> Nflog<'a> {
    pub(crate) fn parse(frame: &'a [u8]) -> Result<Self, nom::Err<()>> {
        let (input, family) = be_u8(frame)?;
        let (input, _) = tag(VERSION)(input)?;
        let (mut input, group) = be_u16(input)?;
        let mut log = Self {
            family,
            group,
            ..Self::default()
        };
        let byte_order = byte_order(input);
        while let Ok((rest, (kind, value))) = attribute(input, byte_order) {
            log.add(kind, value);
            input = rest;
        }
        Ok(log)
    }

    fn add(&mut self, kind: u16, value: &'a [u8]) {
        let index = || value.try_into().ok().map(u32::from_be_bytes);
        match (kind, value) {
            (NFULA_PACKET_HDR, &[high, low, hook, ..]) => {
                self.ether_type = Some(u16::from_be_bytes([high, low]));
                self.hook = Some(hook);
            }
            (NFULA_IFINDEX_INDEV, _) => self.input_device = index(),
            (NFULA_IFINDEX_OUTDEV, _) => self.output_device = index(),
            (NFULA_PAYLOAD, _) => self.packet = value,
            (NFULA_PREFIX, _) => self.prefix = value.split(|&octet| octet == 0).next(),
            _ => {}
        }
    }
}

/// A file's own byte order is no guide, since another host may have rewritten the file. But every
/// attribute's type is below 256.
fn byte_order(attributes: &[u8]) -> Endianness {
    match *attributes {
        [_, _, first, second, ..] if u16::from_be_bytes([first, second]) & TYPE_MASK < 256 => {
            Endianness::Big
        }
        _ => Endianness::Little,
    }
}

/// Gives an attribute's type, and as much of its value as was captured.
fn attribute(input: &[u8], byte_order: Endianness) -> nom::IResult<&[u8], (u16, &[u8]), ()> {
    let (input, len) = number::u16(byte_order)(input)?;
    let (input, kind) = number::u16(byte_order)(input)?;
    let len = usize::from(len)
        .checked_sub(ATTRIBUTE_HEADER_LEN)
        .ok_or(nom::Err::Error(()))?;
    let value = input.get(..len).unwrap_or(input);
    let rest = input
        .get(len.next_multiple_of(ALIGNMENT)..)
        .unwrap_or_default();
    Ok((rest, (kind & TYPE_MASK, value)))
}

pub(crate) fn header<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let log = Nflog::parse(input)?;
    let devices = [log.input_device, log.output_device];
    // A forwarded packet has two devices. The lower index is the same in both directions.
    if let Some(index) = devices.into_iter().flatten().min() {
        path.enter(Circuit::Device(index));
    }
    path.direction = match devices {
        [Some(_), None] => Some(Direction::Inbound),
        [None, Some(_)] => Some(Direction::Outbound),
        _ => path.direction,
    };
    let next = match log.family {
        NFPROTO_IPV4 => Layer::Ipv4,
        NFPROTO_IPV6 => Layer::Ipv6,
        _ => log.ether_type.map_or(Layer::Foreign, Layer::of_ether_type),
    };
    Ok((log.packet, next))
}
