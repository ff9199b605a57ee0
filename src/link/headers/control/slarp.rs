//! The keepalives of Cisco HDLC. SLARP's other packets only ask for and give an address.

use nom::combinator::verify;
use nom::number::complete::be_u32;
use nom::{IResult, Parser};

use crate::link::{Control, ControlProtocol, Signal};

const KEEPALIVE: u32 = 2;

pub(super) fn packet(input: &[u8]) -> IResult<&[u8], Control, ()> {
    let (input, _code) = verify(be_u32, |&code| code == KEEPALIVE).parse(input)?;
    let (input, sent) = be_u32(input)?;
    let (input, heard) = be_u32(input)?;
    let signal = Signal::Keepalive { sent, heard };
    let control = Control::new(ControlProtocol::Slarp, "SLARP keepalive", signal);
    Ok((input, control))
}
