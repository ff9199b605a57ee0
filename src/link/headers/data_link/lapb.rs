//! The control fields of LAPB and LLC type 2, the two links that number and resend X.25's packets.

use nom::number::complete::be_u8;

use crate::link::Modulo;

/// LAPB's address in a command from the DTE, which every I frame of the DTE is (X.25 section 2.4.2).
pub(crate) const COMMAND_FROM_DTE: u8 = 0x01;

const NOT_INFORMATION: u8 = 0x01;
const POLL_OR_FINAL: u8 = 0x10;
const SABM: u8 = 0x2f;
const SABME: u8 = 0x6f;
const DM: u8 = 0x0f;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// An I frame, with its N(S).
    Information(u8),
    /// SABM or SABME, after which both stations count from zero.
    SetMode(Modulo),
    /// DM, with which a station says that it is not connected.
    Disconnected,
    Other,
}

pub(crate) fn control(input: &[u8], modulo: Modulo) -> nom::IResult<&[u8], Kind, ()> {
    let (input, first) = be_u8(input)?;
    if first & NOT_INFORMATION != 0 {
        let kind = match first & !POLL_OR_FINAL {
            SABM => Kind::SetMode(Modulo::Basic),
            SABME => Kind::SetMode(Modulo::Extended),
            DM => Kind::Disconnected,
            _ => Kind::Other,
        };
        return Ok((input, kind));
    }
    let (input, _receive_number) = match modulo {
        Modulo::Basic => (input, first >> 5),
        Modulo::Extended => be_u8(input)?,
    };
    Ok((input, Kind::Information((first >> 1) % modulo.count())))
}

/// Whether a control field is that of a U frame, which opens, closes or resets the link.
pub(crate) fn is_unnumbered(input: &[u8]) -> bool {
    input.first().is_some_and(|control| control & 0b11 == 0b11)
}
