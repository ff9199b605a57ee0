//! Cisco HDLC and Frame Relay.

use nom::Parser;
use nom::bytes::complete::{tag, take_while_m_n};
use nom::combinator::opt;
use nom::number::complete::{be_u8, be_u16};

use super::lan;
use super::lan::UNNUMBERED_INFORMATION;
use crate::link::headers::ether_type;
use crate::link::headers::layer::{Layer, Step};
use crate::link::headers::path::Path;
use crate::link::{Circuit, Direction};

/// The value of the direction pseudo-header for a received frame. Any other value means sent.
const RECEIVED: u8 = 0;

/// The DLCI of the ANSI and Q.933 LMIs, and that of Cisco's.
const LMI_DLCIS: [u32; 2] = [0, 1023];

/// A zero octet may come before an NLPID, for alignment (RFC 2427 section 3).
const PAD: &[u8] = &[0];
/// The protocol discriminator of the ANSI and Q.933 LMIs.
const NLPID_Q933: u8 = 0x08;
pub(crate) const NLPID_CISCO_LMI: u8 = 0x09;
const NLPID_SNAP: u8 = 0x80;
const NLPID_IPV6: u8 = 0x8e;
/// Frame Relay compression (FRF.9).
const NLPID_COMPRESSED: u8 = 0xb0;
/// Frame Relay fragmentation (FRF.12).
const NLPID_FRAGMENT: u8 = 0xb1;
const NLPID_IPV4: u8 = 0xcc;
const NLPID_PPP: u8 = 0xcf;

/// The pseudo-header of the `_WITH_DIR` link types.
pub(crate) fn direction<'a>(input: &'a [u8], path: &mut Path, next: Layer) -> Step<'a> {
    let (input, direction) = be_u8(input)?;
    path.direction = Some(match direction {
        RECEIVED => Direction::Inbound,
        _ => Direction::Outbound,
    });
    Ok((input, next))
}

pub(crate) fn cisco_hdlc(input: &[u8]) -> Step<'_> {
    let (input, _address_and_control) = be_u16(input)?;
    match be_u16(input)? {
        // On a LAN, this ether type is RARP's.
        (input, ether_type::SLARP) => Ok((input, Layer::Slarp)),
        (input, ether_type) => Ok((input, Layer::of_ether_type(ether_type))),
    }
}

/// Reads RFC 2427's header, or Cisco's form with an ether type straight after the address.
pub(crate) fn frame_relay<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, dlci) = q922_address(input)?;
    path.enter(Circuit::Dlci(dlci));
    let Some(input) = input.strip_prefix(&[UNNUMBERED_INFORMATION]) else {
        let (input, ether_type) = be_u16(input)?;
        return Ok((input, Layer::of_ether_type(ether_type)));
    };
    let (input, _) = opt(tag(PAD)).parse(input)?;
    if LMI_DLCIS.contains(&dlci) && matches!(input, [NLPID_Q933 | NLPID_CISCO_LMI, ..]) {
        return Ok((input, Layer::Lmi));
    }
    nlpid(input)
}

/// Reads the protocol identifier that Frame Relay and X.25 share (ISO/IEC TR 9577).
pub(crate) fn nlpid(input: &[u8]) -> Step<'_> {
    let (input, nlpid) = be_u8(input)?;
    match nlpid {
        NLPID_SNAP => lan::snap(input),
        NLPID_IPV6 => Ok((input, Layer::Ipv6)),
        NLPID_COMPRESSED => Ok((input, Layer::Scrambled)),
        NLPID_FRAGMENT => Ok((input, Layer::FragmentedFrameRelay)),
        NLPID_IPV4 => Ok((input, Layer::Ipv4)),
        NLPID_PPP => Ok((input, Layer::Ppp)),
        _ => Ok((input, Layer::Foreign)),
    }
}

/// Reads the DLCI from an address of two to four octets. Only the last octet has its low bit set.
fn q922_address(input: &[u8]) -> nom::IResult<&[u8], u32, ()> {
    let (input, leading) = take_while_m_n(1, 3, |octet| octet & 1 == 0)(input)?;
    let (input, last) = be_u8(input)?;
    let bits = |octet: u8, low_bits: u8| u32::from(octet >> low_bits);
    let dlci = match *leading {
        [first, second, third] => {
            bits(first, 2) << 17 | bits(second, 4) << 13 | bits(third, 1) << 6 | bits(last, 2)
        }
        [first, second] => bits(first, 2) << 10 | bits(second, 4) << 6 | bits(last, 2),
        _ => bits(leading[0], 2) << 4 | bits(last, 4),
    };
    Ok((input, dlci))
}
