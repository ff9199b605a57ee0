//! MPLS, with IP or an Ethernet pseudowire inside.

use etherparse::Ethernet2HeaderSlice;
use nom::Parser;
use nom::bytes::complete::take;
use nom::combinator::cond;
use nom::number::complete::be_u32;

use crate::link::Circuit;
use crate::link::headers::layer::{Layer, Step};
use crate::link::headers::network::ip;
use crate::link::headers::path::Path;

const BOTTOM_OF_STACK: u32 = 0x100;
const LABEL_SHIFT: u32 = 12;
const CONTROL_WORD_LEN: usize = 4;

/// MPLS does not name its payload, and a MAC address can start with the same bits as an IP header
/// or a control word (RFC 4928). So the payload is told by which reading makes sense.
pub(crate) fn label<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, entry) = be_u32(input)?;
    if entry & BOTTOM_OF_STACK == 0 {
        return Ok((input, Layer::Mpls));
    }
    if ip::is_header(input, input.len() + path.missing) {
        return Ok((input, Layer::RawIp));
    }
    path.enter(Circuit::Pseudowire(entry >> LABEL_SHIFT));
    let (input, _control_word) =
        cond(has_control_word(input), take(CONTROL_WORD_LEN)).parse(input)?;
    Ok((input, Layer::Ethernet))
}

fn has_control_word(input: &[u8]) -> bool {
    let after_word = input.get(CONTROL_WORD_LEN..).unwrap_or_default();
    input.starts_with(&[0]) && (has_known_ether_type(after_word) || !has_known_ether_type(input))
}

fn has_known_ether_type(frame: &[u8]) -> bool {
    Ethernet2HeaderSlice::from_slice(frame)
        .is_ok_and(|header| Layer::of_ether_type(header.ether_type().0) != Layer::Foreign)
}
