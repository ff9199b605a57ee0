//! The checks that a receiver makes before a message may change its state.

use crate::session::packet::Packet;
use crate::wire::{Dialect, Entry, Message, RipEntry, RipPorts, Role};

/// Why a message changes no state and needs no ack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Discard {
    BadUpdateHeader,
    Malformed,
    UnknownCommand,
    /// An old, unrelated command that also had number 6.
    PollEntry,
    BadFragment,
    FailedAuthentication,
    SourcePort,
    /// The capture cut its header. The sender is not to blame.
    Snapped,
}

impl Discard {
    pub(crate) fn is_senders_fault(self) -> bool {
        self != Self::Snapped
    }

    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::BadUpdateHeader => "bad update header",
            Self::Malformed => "malformed",
            Self::UnknownCommand => "unknown command",
            Self::PollEntry => "poll entry",
            Self::BadFragment => "bad fragment number",
            Self::FailedAuthentication => "failed authentication",
            Self::SourcePort => "wrong source port",
            Self::Snapped => "header not captured",
        }
    }
}

/// Why the packet's receiver must discard it, if it must.
pub(super) fn check(packet: &Packet<'_>, ports: &RipPorts) -> Option<Discard> {
    let message = &packet.message;
    if message.has_bad_update_header() {
        return Some(Discard::BadUpdateHeader);
    }
    if message.malformed.is_some() {
        return Some(Discard::Malformed);
    }
    let Some((dialect, role)) = message.meaning else {
        return Some(match message.command {
            Some(_) => Discard::UnknownCommand,
            None => Discard::Snapped,
        });
    };
    let is_numbered = dialect != Dialect::Plain && role != Role::Request;
    match role {
        _ if is_numbered && message.header.is_none() => Some(Discard::Snapped),
        _ if packet.verified == Some(false) => Some(Discard::FailedAuthentication),
        Role::Request if dialect == Dialect::Demand && is_poll_entry(message) => {
            Some(Discard::PollEntry)
        }
        Role::Response if has_bad_fragment_number(message) => Some(Discard::BadFragment),
        Role::Response if !is_from_own_port(packet, ports) => Some(Discard::SourcePort),
        _ => None,
    }
}

fn has_bad_fragment_number(message: &Message<'_>) -> bool {
    message
        .fragment()
        .is_some_and(|(number, count)| !(1..=count).contains(&number))
}

/// RFC 2453 section 3.9.2. NetWare servers do answer from other sockets.
fn is_from_own_port(packet: &Packet<'_>, ports: &RipPorts) -> bool {
    let protocol = packet.message.protocol;
    protocol.is_ipx() || ports.is_own(protocol, packet.datagram.envelope.ports.src)
}

fn is_poll_entry(message: &Message<'_>) -> bool {
    message.header.is_none()
        && message
            .entries()
            .any(|entry| matches!(entry, Entry::Rip(entry) if entry.family == RipEntry::FAMILY_IP))
}
