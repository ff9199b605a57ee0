//! PPP, Cisco HDLC and Frame Relay.

use nom::Parser;
use nom::bytes::complete::{tag, take, take_while_m_n};
use nom::combinator::opt;
use nom::number::complete::{be_u8, be_u16};

use super::layer::{Layer, Path, Step};
use super::{Circuit, Direction, lan};

/// The pseudo-header of link types 204 to 206.
pub(crate) fn direction<'a>(input: &'a [u8], path: &mut Path, next: Layer) -> Step<'a> {
    let (input, sent) = be_u8(input)?;
    path.direction = Some(if sent == 0 {
        Direction::Inbound
    } else {
        Direction::Outbound
    });
    Ok((input, next))
}

pub(crate) fn pppoe<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, (_version_and_code, session, length)) =
        (tag(&[0x11, 0][..]), be_u16, be_u16).parse(input)?;
    path.enter(Circuit::Pppoe(session));
    // It is a point-to-point link, whatever the Ethernet under it says.
    path.link_broadcast = None;
    Ok((path.cut(input, length.into()), Layer::Ppp))
}

/// Address and control may be left out, and the protocol cut to one octet (RFC 1661 section 6.5-6.6).
pub(crate) fn ppp(input: &[u8]) -> Step<'_> {
    // Link types 9 and 50 carry Cisco's framing too.
    if let [0x0f | 0x8f, 0x00, ..] = input {
        return Ok((input, Layer::CiscoHdlc));
    }
    let (input, _address_and_control) = opt(tag(&[0xff, 0x03][..])).parse(input)?;
    let (input, protocol) = match be_u8(input)? {
        (rest, octet) if octet & 1 == 1 => (rest, octet.into()),
        _ => be_u16(input)?,
    };
    match protocol {
        0x0021 => Ok((input, Layer::Ipv4)),
        0x002b => Ok((input, Layer::Ipx)),
        0x0031 => Ok((take(2_usize)(input)?.0, Layer::Ethernet)),
        0x003d => Ok((input, Layer::Multilink)),
        0x0057 => Ok((input, Layer::Ipv6)),
        0x0281 | 0x0283 => Ok((input, Layer::Mpls)),
        // Encryption, RFC 2507 header compression of UDP, and payload compression.
        0x0053 | 0x0055 | 0x0061 | 0x0065 | 0x0067 | 0x00fb | 0x00fd => {
            Ok((input, Layer::Scrambled))
        }
        _ => Ok((input, Layer::Foreign)),
    }
}

pub(crate) fn cisco_hdlc(input: &[u8]) -> Step<'_> {
    let (input, (_address_and_control, ether_type)) = (be_u16, be_u16).parse(input)?;
    Ok((input, Layer::of_ether_type(ether_type)))
}

/// RFC 2427, or Cisco's form with an ether type straight after the address.
pub(crate) fn frame_relay<'a>(input: &'a [u8], path: &mut Path) -> Step<'a> {
    let (input, dlci) = q922_address(input)?;
    path.enter(Circuit::Dlci(dlci));
    let (input, (control, after_control)) = (be_u8, be_u8).parse(input)?;
    if control != 0x03 {
        return Ok((
            input,
            Layer::of_ether_type(u16::from_be_bytes([control, after_control])),
        ));
    }
    let is_padded = after_control == 0;
    let (input, nlpid) = if is_padded {
        be_u8(input)?
    } else {
        (input, after_control)
    };
    match nlpid {
        0x80 => lan::snap(input),
        0x8e => Ok((input, Layer::Ipv6)),
        0xb0 => Ok((input, Layer::Scrambled)),
        0xb1 => Ok((input, Layer::FragmentedFrameRelay)),
        0xcc => Ok((input, Layer::Ipv4)),
        0xcf => Ok((input, Layer::Ppp)),
        _ => Ok((input, Layer::Foreign)),
    }
}

/// Two to four octets, of which only the last has its low bit set.
fn q922_address(input: &[u8]) -> nom::IResult<&[u8], u32, ()> {
    let (input, (leading, last)) =
        (take_while_m_n(1, 3, |octet| octet & 1 == 0), be_u8).parse(input)?;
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
