//! PPPoE's discovery stage (RFC 2516 section 5).

use nom::bytes::complete::tag;
use nom::combinator::fail;
use nom::number::complete::{be_u8, be_u16};
use nom::{IResult, Parser};

use crate::link::ControlProtocol::{PppoeDiscovery, PppoeSession};
use crate::link::headers::data_link::ppp::PPPOE_VERSION_AND_TYPE;
use crate::link::headers::path::Path;
use crate::link::{Circuit, Control, Options, Signal};

const PADI: u8 = 0x09;
const PADO: u8 = 0x07;
const PADR: u8 = 0x19;
const PADS: u8 = 0x65;
const PADT: u8 = 0xa7;

/// A PADS with this session id refuses the request (section 5.4).
const NO_SESSION: u16 = 0;

/// A PADS or a PADT puts its session on `path`.
pub(super) fn packet<'a>(input: &'a [u8], path: &mut Path) -> IResult<&'a [u8], Control, ()> {
    let (input, _) = tag(&[PPPOE_VERSION_AND_TYPE][..])(input)?;
    let (input, code) = be_u8(input)?;
    let (input, session) = be_u16(input)?;
    let none = Options::default();
    let control = match (code, session) {
        (PADI, _) => Control::new(PppoeDiscovery, "PADI", Signal::Request(none)),
        (PADO, _) => Control::new(PppoeDiscovery, "PADO", Signal::Offer),
        (PADR, _) => Control::new(PppoeSession, "PADR", Signal::Request(none)),
        (PADS, NO_SESSION) => Control::new(PppoeSession, "PADS with no session", Signal::Refuse),
        (PADS, _) => Control::new(PppoeSession, "PADS", Signal::Accept(none)),
        (PADT, _) => Control::new(PppoeSession, "PADT", Signal::Terminate(None)),
        _ => return fail().parse(input),
    };
    if matches!(control.signal, Signal::Accept(_) | Signal::Terminate(_)) {
        path.enter(Circuit::Pppoe(session));
    }
    Ok((input, control))
}
