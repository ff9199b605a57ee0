//! The checks that a receiver makes before a message may change its state.

use crate::link::Address;
use crate::session::Packet;
use crate::wire::{Dialect, Entry, Message, Protocol, RipEntry, RipPorts, Role};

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
    /// A RIPng response that cannot have come from a neighbour.
    OffLink,
    /// A RIPv1 message has a must-be-zero field set.
    Version1NotZero,
    /// The authentication counter is lower than the sender's last one.
    Replay,
    /// An ack without authentication, between two routers that use it.
    Unauthenticated,
    /// The capture flags a link-layer error, so it never reached the router.
    Damaged,
    /// The snap length cut the header, which is not the sender's fault.
    Snapped,
}

impl Discard {
    pub(crate) fn is_senders_fault(self) -> bool {
        !matches!(self, Self::Snapped | Self::Damaged)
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
            Self::OffLink => "source not on the link",
            Self::Version1NotZero => "must-be-zero field set",
            Self::Replay => "authentication counter went down",
            Self::Unauthenticated => "no authentication",
            Self::Damaged => "damaged frame",
            Self::Snapped => "header not captured",
        }
    }
}

/// Why the packet's receiver must discard it, if it must.
pub(super) fn check(packet: &Packet<'_>, ports: &RipPorts) -> Option<Discard> {
    let message = &packet.message;
    if packet.datagram.envelope.is_damaged {
        return Some(Discard::Damaged);
    }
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
        Role::Response if is_from_off_link(packet, ports) => Some(Discard::OffLink),
        _ if is_version_1_with_a_field_set(message) => Some(Discard::Version1NotZero),
        _ => None,
    }
}

fn has_bad_fragment_number(message: &Message<'_>) -> bool {
    message
        .fragment()
        .is_some_and(|(number, count)| !(1..=count).contains(&number))
}

/// A response must come from the RIP port (RFC 2453 section 3.9.2). NetWare servers do answer from other sockets.
fn is_from_own_port(packet: &Packet<'_>, ports: &RipPorts) -> bool {
    let protocol = packet.message.protocol;
    protocol.is_ipx() || ports.is_own(protocol, packet.datagram.envelope.ports.src)
}

/// A RIPng response must come from a neighbour, unless it answers a host's query (RFC 2080 section 2.4.2).
fn is_from_off_link(packet: &Packet<'_>, ports: &RipPorts) -> bool {
    let envelope = &packet.datagram.envelope;
    let Address::V6(src) = envelope.src else {
        return false;
    };
    let was_forwarded = envelope.dst.is_group() && envelope.hops != u8::MAX;
    !is_for_a_host(packet, ports) && (!src.is_unicast_link_local() || was_forwarded)
}

/// The answer to a query from another port goes to that port, and no router hears it (RFC 2453 section 3.9.1).
pub(super) fn is_for_a_host(packet: &Packet<'_>, ports: &RipPorts) -> bool {
    let message = &packet.message;
    message.meaning == Some((Dialect::Plain, Role::Response))
        && !ports.is_own(message.protocol, packet.datagram.envelope.ports.dst)
}

/// A RIPv1 message is ignored if a must-be-zero field is set (RFC 1058 section 3.4).
fn is_version_1_with_a_field_set(message: &Message<'_>) -> bool {
    let has_field_set = |entry| match entry {
        Entry::Rip(entry) => {
            entry.tag != 0 || !entry.mask.is_unspecified() || !entry.next_hop.is_unspecified()
        }
        _ => false,
    };
    message.protocol == Protocol::Rip
        && message.version == Some(1)
        && (message.reserved.is_some_and(|reserved| reserved != 0)
            || message.entries().any(has_field_set))
}

fn is_poll_entry(message: &Message<'_>) -> bool {
    message.header.is_none()
        && message
            .entries()
            .any(|entry| matches!(entry, Entry::Rip(entry) if entry.family == RipEntry::FAMILY_IP))
}
