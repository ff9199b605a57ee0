//! X.25 over TCP (RFC 1613).

use std::ops::RangeInclusive;

use nom::Parser;
use nom::bytes::complete::tag;
use nom::combinator::{peek, verify};
use nom::number::complete::{be_u8, be_u16};

use crate::link::headers::data_link::x25;

pub(crate) const PORT: u16 = 1998;
pub(crate) const HEADER_LEN: usize = 4;
const VERSION: &[u8] = &[0, 0];
/// From a bare header to a modulo 128 data packet of the largest size.
const PACKET_LENS: RangeInclusive<u16> = 3..=4100;

/// Whether a TCP header has XOT's port. This is all that other TCP traffic costs.
#[inline(always)]
pub(crate) fn has_port(tcp: &[u8]) -> bool {
    let port = PORT.to_be_bytes();
    matches!(*tcp, [a, b, c, d, ..] if [a, b] == port || [c, d] == port)
}

/// Gives the length of the X.25 packet that follows, whose first octet must be there too.
pub(crate) fn header(input: &[u8]) -> nom::IResult<&[u8], usize, ()> {
    let (input, _) = tag(VERSION)(input)?;
    let (input, len) = verify(be_u16, |len| PACKET_LENS.contains(len)).parse(input)?;
    let (input, _) = peek(verify(be_u8, |&octet| x25::is_format_identifier(octet))).parse(input)?;
    Ok((input, len.into()))
}
