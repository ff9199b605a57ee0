//! LCP (RFC 1661), the NCPs of IP, IPv6 and IPX, PAP (RFC 1334) and CHAP (RFC 1994).
//!
//! A `Control` has only the code of a PAP or CHAP packet, so no name or password can reach any output.

use std::hash::BuildHasher;

use nom::combinator::{fail, map_opt};
use nom::number::complete::{be_u8, be_u16, be_u32};
use nom::{IResult, Parser};

use crate::link::headers::data_link::ppp::{
    CHAP, IPCP, IPV4, IPV6, IPV6CP, IPX, IPXCP, LCP, PAP, header,
};
use crate::link::{Control, ControlProtocol, DownCause, Options, Party, Secret, Signal, Transport};

/// The code, the identifier and the length, which the length counts.
const HEADER_LEN: u16 = 4;

const CONFIGURE_REQUEST: u8 = 1;
const CONFIGURE_ACK: u8 = 2;
const CONFIGURE_NAK: u8 = 3;
const CONFIGURE_REJECT: u8 = 4;
const TERMINATE_REQUEST: u8 = 5;
const TERMINATE_ACK: u8 = 6;
const PROTOCOL_REJECT: u8 = 8;
const ECHO_REQUEST: u8 = 9;
const ECHO_REPLY: u8 = 10;
const AUTHENTICATE_REQUEST: u8 = 1;
const CHAP_RESPONSE: u8 = 2;
const CHAP_SUCCESS: u8 = 3;

/// The names of codes 1 to 7, which LCP and the NCPs share.
macro_rules! code_names {
    ($protocol:literal) => {
        [
            concat!($protocol, " Configure-Request"),
            concat!($protocol, " Configure-Ack"),
            concat!($protocol, " Configure-Nak"),
            concat!($protocol, " Configure-Reject"),
            concat!($protocol, " Terminate-Request"),
            concat!($protocol, " Terminate-Ack"),
            concat!($protocol, " Code-Reject"),
        ]
    };
}

/// A reason that pppd gives in a Terminate-Request, with the name of that packet.
macro_rules! reason {
    ($text:literal, $cause:ident) => {
        (
            $text,
            concat!("LCP Terminate-Request \"", $text, "\""),
            DownCause::$cause,
        )
    };
}

const FAILURES: [(&str, &str, DownCause); 5] = [
    reason!("Peer not responding", KeepalivesLost),
    reason!("Authentication failed", PppAuth),
    reason!("Failed to authenticate ourselves to peer", PppAuth),
    reason!("peer refused to authenticate", PppAuth),
    reason!("No network protocols running", ProtocolRejected),
];

struct Packet<'a> {
    code: u8,
    id: u8,
    /// As much as was captured.
    data: &'a [u8],
}

/// `input` starts at the PPP header.
pub(super) fn packet(input: &[u8]) -> IResult<&[u8], Control, ()> {
    let (input, protocol) = header(input)?;
    let (input, code) = be_u8(input)?;
    let (input, id) = be_u8(input)?;
    let (input, data_len) =
        map_opt(be_u16, |length| length.checked_sub(HEADER_LEN)).parse(input)?;
    let (data, rest) = input.split_at(input.len().min(data_len.into()));
    let packet = Packet { code, id, data };
    let ncp = |transport, names| configure(ControlProtocol::Ncp(transport), names, &packet);
    let control = match protocol {
        LCP => lcp(&packet),
        IPCP => ncp(Transport::UdpV4, code_names!("IPCP")),
        IPV6CP => ncp(Transport::UdpV6, code_names!("IPV6CP")),
        IPXCP => ncp(Transport::Ipx, code_names!("IPXCP")),
        PAP => pap(code),
        CHAP => chap(code),
        _ => None,
    };
    match control {
        Some(control) => Ok((rest, control)),
        None => fail().parse(rest),
    }
}

/// The secret in a packet, as far as it was captured. `input` starts at the PPP header.
pub(crate) fn secret(input: &[u8]) -> Option<(Secret, &[u8])> {
    let (input, protocol) = header(input).ok()?;
    let (data, (code, _id, length)) = (be_u8::<_, ()>, be_u8, be_u16).parse(input).ok()?;
    let declared = usize::from(length.saturating_sub(HEADER_LEN)).min(data.len());
    // The octets after a length of one octet. It counts even where the packet's own length is shorter.
    let counted = |at: usize| {
        let end = at + 1 + usize::from(*data.get(at)?);
        Some(at + 1..end.min(data.len()))
    };
    let (secret, range) = match (protocol, code) {
        (PAP, AUTHENTICATE_REQUEST) => {
            let name = counted(0)?;
            // If the name's length is wrong, the password may be anywhere.
            let password = counted(name.end).unwrap_or(name);
            let range = password.start..password.end.max(declared);
            (Secret::PapPassword, range)
        }
        (CHAP, CHAP_RESPONSE) => (Secret::ChapResponse, counted(0)?),
        // MS-CHAP version 2 has the authenticator's own response here (RFC 2759 section 5).
        (CHAP, CHAP_SUCCESS) if data.starts_with(b"S=") => (Secret::ChapResponse, 2..declared),
        (LCP, PROTOCOL_REJECT) => (Secret::RejectedPacket, size_of::<u16>()..declared),
        _ => return None,
    };
    Some((secret, data.get(range).filter(|it| !it.is_empty())?))
}

fn configure(
    protocol: ControlProtocol,
    names: [&'static str; 7],
    packet: &Packet<'_>,
) -> Option<Control> {
    let name = names.get(usize::from(packet.code).checked_sub(1)?)?;
    let options = || Options {
        id: packet.id,
        hash: foldhash::quality::FixedState::default().hash_one(packet.data) as u32,
    };
    let signal = match packet.code {
        CONFIGURE_REQUEST => Signal::Request(options()),
        CONFIGURE_ACK => Signal::Accept(options()),
        CONFIGURE_NAK | CONFIGURE_REJECT => Signal::Offer,
        // The call goes on when an NCP closes.
        TERMINATE_REQUEST if protocol == ControlProtocol::Lcp => Signal::Terminate(None),
        TERMINATE_ACK if protocol == ControlProtocol::Lcp => Signal::TerminateAck,
        _ => Signal::Other,
    };
    Some(Control::new(protocol, name, signal))
}

fn lcp(packet: &Packet<'_>) -> Option<Control> {
    let Packet { code, id, data } = *packet;
    let control = |name, signal| Control::new(ControlProtocol::Lcp, name, signal);
    let failure = FAILURES.iter().find(|(text, ..)| text.as_bytes() == data);
    match (code, failure) {
        (TERMINATE_REQUEST, Some(&(_, name, cause))) => {
            Some(control(name, Signal::Terminate(Some(cause))))
        }
        (PROTOCOL_REJECT, _) => {
            let (name, signal) = protocol_reject(data);
            Some(control(name, signal))
        }
        (ECHO_REQUEST, _) => {
            let request = control("LCP Echo-Request", Signal::EchoRequest { id });
            Some(with_magic(request, data))
        }
        (ECHO_REPLY, _) => {
            let reply = control("LCP Echo-Reply", Signal::EchoReply { id });
            Some(with_magic(reply, data))
        }
        _ => configure(ControlProtocol::Lcp, code_names!("LCP"), packet),
    }
}

fn protocol_reject(data: &[u8]) -> (&'static str, Signal) {
    let (name, transport) = match be_u16::<_, ()>(data) {
        Ok((_, IPCP | IPV4)) => ("LCP Protocol-Reject of IP", Transport::UdpV4),
        Ok((_, IPV6CP | IPV6)) => ("LCP Protocol-Reject of IPv6", Transport::UdpV6),
        Ok((_, IPXCP | IPX)) => ("LCP Protocol-Reject of IPX", Transport::Ipx),
        _ => return ("LCP Protocol-Reject", Signal::Other),
    };
    (name, Signal::RejectProtocol(transport))
}

/// An echo starts with its sender's magic number, or with zero if none was agreed (RFC 1661 section 5.8).
fn with_magic(control: Control, data: &[u8]) -> Control {
    match be_u32::<_, ()>(data) {
        Ok((_, magic @ 1..)) => Control {
            sender: Party::Magic(magic),
            ..control
        },
        _ => control,
    }
}

fn pap(code: u8) -> Option<Control> {
    let none = Options::default();
    let (name, signal) = match code {
        AUTHENTICATE_REQUEST => ("PAP Authenticate-Request", Signal::Request(none)),
        2 => ("PAP Authenticate-Ack", Signal::Accept(none)),
        3 => ("PAP Authenticate-Nak", Signal::Refuse),
        _ => return None,
    };
    Some(Control::new(ControlProtocol::Pap, name, signal))
}

fn chap(code: u8) -> Option<Control> {
    let none = Options::default();
    let (name, signal) = match code {
        1 => ("CHAP Challenge", Signal::Request(none)),
        CHAP_RESPONSE => ("CHAP Response", Signal::Request(none)),
        CHAP_SUCCESS => ("CHAP Success", Signal::Accept(none)),
        4 => ("CHAP Failure", Signal::Refuse),
        _ => return None,
    };
    Some(Control::new(ControlProtocol::Chap, name, signal))
}
