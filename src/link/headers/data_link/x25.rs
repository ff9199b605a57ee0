//! X.25's packets.

use nom::Parser;
use nom::bytes::complete::take;
use nom::combinator::{map_opt, opt};
use nom::multi::length_data;
use nom::number::complete::{be_u8, be_u16};

use crate::link::{LogicalChannel, Modulo, X121};

/// The Q bit of a data packet. In a call it is the A bit, which selects the long address format.
const QUALIFIER: u16 = 0x8000;
const MODULO_MASK: u16 = 0x3000;
const MODULO_8: u16 = 0x1000;
const MODULO_128: u16 = 0x2000;
const CHANNEL_MASK: u16 = 0x0fff;

const NOT_DATA: u8 = 0x01;
const MORE_MODULO_8: u8 = 0x10;
const MORE_MODULO_128: u8 = 0x01;
const CALL: u8 = 0x0b;
const CALL_ACCEPTED: u8 = 0x0f;
const CLEAR: u8 = 0x13;
const CLEAR_CONFIRMED: u8 = 0x17;
const RESET: u8 = 0x1b;
const RESTART: u8 = 0xfb;
/// Modulo 8, the three bits above these are P(R).
const REJECT: u8 = 0x09;
const FLOW_CONTROL_MASK: u8 = 0x1f;

/// An address in the long format starts with its type and its numbering plan, a digit each.
const LONG_ADDRESS_PREFIX: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Packet<'a> {
    Data(Data<'a>),
    Call(Call<'a>),
    CallAccepted,
    Clear {
        cause: u8,
    },
    ClearConfirmed,
    /// Both ends count from zero again, and a packet sequence that was under way is lost.
    Reset {
        cause: u8,
    },
    /// Clears every call on the line.
    Restart,
    /// Asks for the data packets from this P(S) on to be sent again.
    Reject(u8),
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Data<'a> {
    /// P(S).
    pub number: u8,
    /// The M bit.
    pub has_more: bool,
    /// The Q bit, which no datagram has (RFC 1356 section 3.13).
    pub is_qualified: bool,
    pub user_data: &'a [u8],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Call<'a> {
    pub called: X121,
    pub calling: X121,
    pub user_data: &'a [u8],
}

type Parsed<'a, T> = nom::IResult<&'a [u8], T, ()>;

pub(crate) fn packet(input: &[u8]) -> Option<(LogicalChannel, Packet<'_>)> {
    let (input, (channel, is_qualified)) = format_and_channel(input).ok()?;
    let (_, packet) = body(input, channel.modulo, is_qualified).ok()?;
    Some((channel, packet))
}

/// Whether a packet may start with this octet.
pub(crate) fn is_format_identifier(octet: u8) -> bool {
    modulo(u16::from(octet) << 8).is_some()
}

fn modulo(word: u16) -> Option<Modulo> {
    match word & MODULO_MASK {
        MODULO_8 => Some(Modulo::Basic),
        MODULO_128 => Some(Modulo::Extended),
        _ => None,
    }
}

/// Gives the channel and the Q bit.
fn format_and_channel(input: &[u8]) -> Parsed<'_, (LogicalChannel, bool)> {
    map_opt(be_u16, |word| {
        let channel = LogicalChannel {
            number: word & CHANNEL_MASK,
            modulo: modulo(word)?,
        };
        Some((channel, word & QUALIFIER != 0))
    })
    .parse(input)
}

fn body(input: &[u8], modulo: Modulo, is_qualified: bool) -> Parsed<'_, Packet<'_>> {
    let (input, kind) = be_u8(input)?;
    match (kind, modulo) {
        _ if kind & NOT_DATA == 0 => {
            let (user_data, more) = match modulo {
                Modulo::Basic => (input, kind & MORE_MODULO_8),
                Modulo::Extended => be_u8.map(|octet| octet & MORE_MODULO_128).parse(input)?,
            };
            let data = Data {
                number: (kind >> 1) % modulo.count(),
                has_more: more != 0,
                is_qualified,
                user_data,
            };
            Ok((&[], Packet::Data(data)))
        }
        (CALL, _) => {
            let addresses = if is_qualified {
                long_addresses
            } else {
                short_addresses
            };
            // A call that the snap length cut is a call all the same.
            let (input, addresses) = opt(addresses).parse(input)?;
            let (user_data, facilities) = opt(length_data(be_u8)).parse(input)?;
            let [called, calling] = addresses.unwrap_or_default();
            let call = Call {
                called,
                calling,
                user_data: addresses.and(facilities).map_or(&[], |_| user_data),
            };
            Ok((&[], Packet::Call(call)))
        }
        (CALL_ACCEPTED, _) => Ok((input, Packet::CallAccepted)),
        (CLEAR, _) => be_u8.map(|cause| Packet::Clear { cause }).parse(input),
        (CLEAR_CONFIRMED, _) => Ok((input, Packet::ClearConfirmed)),
        (RESET, _) => be_u8.map(|cause| Packet::Reset { cause }).parse(input),
        (RESTART, _) => Ok((input, Packet::Restart)),
        (REJECT, Modulo::Extended) => be_u8.map(|octet| Packet::Reject(octet >> 1)).parse(input),
        (_, Modulo::Basic) if kind & FLOW_CONTROL_MASK == REJECT => {
            Ok((input, Packet::Reject(kind >> 5)))
        }
        _ => Ok((input, Packet::Other)),
    }
}

/// Gives the called and the calling address. One octet has both their lengths.
fn short_addresses(input: &[u8]) -> Parsed<'_, [X121; 2]> {
    let (input, lengths) = be_u8(input)?;
    digits(input, lengths & 0x0f, lengths >> 4, 0)
}

fn long_addresses(input: &[u8]) -> Parsed<'_, [X121; 2]> {
    let (input, (called_len, calling_len)) = (be_u8, be_u8).parse(input)?;
    digits(input, called_len, calling_len, LONG_ADDRESS_PREFIX)
}

/// The calling address follows the called one at once, even in the middle of an octet.
fn digits(input: &[u8], called_len: u8, calling_len: u8, prefix: usize) -> Parsed<'_, [X121; 2]> {
    let called_len = usize::from(called_len);
    let total = called_len + usize::from(calling_len);
    let (input, octets) = take(total.div_ceil(2))(input)?;
    let digits = || octets.iter().flat_map(|octet| [octet >> 4, octet & 0x0f]);
    let called = X121::new(digits().take(called_len).skip(prefix));
    let calling = X121::new(digits().take(total).skip(called_len + prefix));
    Ok((input, [called, calling]))
}
