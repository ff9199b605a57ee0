//! Frame Relay's three LMIs: ANSI T1.617 annex D, ITU-T Q.933 annex A, and Cisco's.
//!
//! ```text
//! +----------+----------------+--------------+------------+------------------------------+
//! | 08 or 09 | call reference | message type | 95 in ANSI | elements: type, length, data |
//! +----------+----------------+--------------+------------+------------------------------+
//! ```

use nom::bytes::complete::tag;
use nom::combinator::{opt, verify};
use nom::multi::length_data;
use nom::number::complete::be_u8;
use nom::{IResult, Parser};

use crate::link::headers::data_link::serial::NLPID_CISCO_LMI;
use crate::link::headers::path::Path;
use crate::link::{Circuit, Control, ControlProtocol, Signal};

const DUMMY_CALL_REFERENCE: &[u8] = &[0];
const LOCKING_SHIFT: &[u8] = &[0x95];

const STATUS_ENQUIRY: u8 = 0x75;
/// Cisco's message for a change between two enquiries.
const UPDATE_STATUS: u8 = 0x7b;
const STATUS: u8 = 0x7d;

const REPORT_TYPE: u8 = 0x01;
const LINK_INTEGRITY: u8 = 0x03;
const PVC_STATUS: u8 = 0x07;
const Q933_REPORT_TYPE: u8 = 0x51;
const Q933_LINK_INTEGRITY: u8 = 0x53;
const Q933_PVC_STATUS: u8 = 0x57;

const FULL_STATUS: u8 = 0;
const ACTIVE: u8 = 0x02;
const DELETED: u8 = 0x04;

struct Header {
    is_ciscos: bool,
    message: u8,
}

/// `input` starts at the protocol discriminator.
pub(super) fn read(input: &[u8], path: &mut Path, mut report: impl FnMut(Control, &Path)) {
    let Ok((mut input, header)) = header(input) else {
        return;
    };
    // The LMI is about the whole interface, and not about the DLCI that carries it.
    path.link
        .circuits
        .pop_if(|circuit| matches!(circuit, Circuit::Dlci(_)));
    let is_status = header.message != STATUS_ENQUIRY;
    let mut is_full = false;
    while let Ok((rest, element)) = (be_u8::<_, ()>, length_data(be_u8)).parse(input) {
        input = rest;
        match element {
            (REPORT_TYPE | Q933_REPORT_TYPE, &[report_type]) => {
                is_full = is_status && report_type == FULL_STATUS;
            }
            (LINK_INTEGRITY | Q933_LINK_INTEGRITY, &[sent, heard]) => {
                report(link_integrity(&header, sent, heard), path);
            }
            (PVC_STATUS | Q933_PVC_STATUS, data) if is_status => {
                if let Some((dlci, control)) = pvc_status(&header, data) {
                    path.link.circuits.push(Circuit::Dlci(dlci));
                    report(control, path);
                    path.link.circuits.pop();
                }
            }
            _ => {}
        }
    }
    // A report that the snap length cut may have listed more PVCs.
    if is_full && path.missing == 0 {
        let name = "LMI full status";
        let control = Control::new(ControlProtocol::Lmi, name, Signal::FullStatus);
        report(control, path);
    }
}

fn header(input: &[u8]) -> IResult<&[u8], Header, ()> {
    let is_known = |message: &u8| matches!(*message, STATUS_ENQUIRY | UPDATE_STATUS | STATUS);
    let (input, discriminator) = be_u8(input)?;
    let (input, _) = tag(DUMMY_CALL_REFERENCE)(input)?;
    let (input, message) = verify(be_u8, is_known).parse(input)?;
    let (input, _) = opt(tag(LOCKING_SHIFT)).parse(input)?;
    let is_ciscos = discriminator == NLPID_CISCO_LMI;
    Ok((input, Header { is_ciscos, message }))
}

fn link_integrity(header: &Header, sent: u8, heard: u8) -> Control {
    if header.message != STATUS_ENQUIRY {
        let signal = Signal::EchoReply { id: heard };
        return Control::new(ControlProtocol::Lmi, "LMI status", signal);
    }
    let signal = Signal::Keepalive {
        sent: sent.into(),
        heard: heard.into(),
    };
    Control::new(ControlProtocol::Lmi, "LMI status enquiry", signal)
}

fn pvc_status(header: &Header, data: &[u8]) -> Option<(u32, Control)> {
    let &[high, low, status] = data.first_chunk()?;
    let dlci = if header.is_ciscos {
        u16::from_be_bytes([high, low]).into()
    } else {
        u32::from(high & 0x3f) << 4 | u32::from(low >> 3 & 0x0f)
    };
    let signal = match status & (ACTIVE | DELETED) {
        ACTIVE => Signal::PvcActive,
        _ => Signal::PvcInactive,
    };
    let control = Control::new(ControlProtocol::Pvc, "LMI status", signal);
    Some((dlci, control))
}
