//! The checks that a receiver makes before a message may change its state.

use super::Packet;
use super::destinations::{DestinationId, Destinations};
use crate::wire::{Attributes, Dialect, Entry, Message, RipEntry, RipPorts, Role};

/// Why a message changes no state and is owed no ack.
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
    /// The capture cut its header. The fault is not the sender's.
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

/// What one pass over a message found, so that no rule needs a pass of its own.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Inspection {
    pub discard: Option<Discard>,
    pub bad_routes: u16,
    pub has_next_hop: bool,
    pub has_tag_or_mask: bool,
}

/// Leaves a response's valid routes in `adverts`.
pub(crate) fn inspect(
    packet: &Packet<'_>,
    ports: &RipPorts,
    destinations: &mut Destinations,
    adverts: &mut Vec<(DestinationId, Attributes)>,
) -> Inspection {
    let message = &packet.message;
    let mut inspection = Inspection {
        discard: discard(packet, ports),
        ..Inspection::default()
    };
    adverts.clear();
    if inspection.discard.is_some() {
        return inspection;
    }
    let (version, is_response) = (
        message.version.unwrap_or_default(),
        message.role() == Some(Role::Response),
    );
    let (mut next_hops, mut tags_and_masks) = (0, 0);
    message.for_each_entry(|entry| {
        if let Entry::Rip(entry) = entry {
            next_hops |= entry.next_hop.to_bits();
            tags_and_masks |= u32::from(entry.tag) | entry.mask.to_bits();
        }
        match entry.advert(version).filter(|_| is_response) {
            Some(Ok(advert)) => {
                adverts.push((destinations.id(advert.destination), advert.attributes))
            }
            Some(Err(_)) => inspection.bad_routes += 1,
            None => {}
        }
    });
    (inspection.has_next_hop, inspection.has_tag_or_mask) = (next_hops != 0, tags_and_masks != 0);
    inspection
}

fn discard(packet: &Packet<'_>, ports: &RipPorts) -> Option<Discard> {
    let message = &packet.message;
    if message.has_bad_update_header() {
        return Some(Discard::BadUpdateHeader);
    } else if message.malformed.is_some() {
        return Some(Discard::Malformed);
    }
    let Some((dialect, role)) = message.meaning else {
        return Some(if message.command.is_some() {
            Discard::UnknownCommand
        } else {
            Discard::Snapped
        });
    };
    let is_numbered = dialect != Dialect::Plain && role != Role::Request;
    if is_numbered && message.header.is_none() {
        Some(Discard::Snapped)
    } else if packet.verified == Some(false) {
        Some(Discard::FailedAuthentication)
    } else if role == Role::Request {
        (dialect == Dialect::Demand && is_poll_entry(message)).then_some(Discard::PollEntry)
    } else if role == Role::Response
        && message
            .fragment()
            .is_some_and(|(number, count)| !(1..=count).contains(&number))
    {
        Some(Discard::BadFragment)
    } else {
        // RFC 2453 section 3.9.2. NetWare servers do answer from other sockets.
        let is_own_port = message.protocol.is_ipx()
            || ports.is_own(message.protocol, packet.datagram.envelope.ports.src);
        (role == Role::Response && !is_own_port).then_some(Discard::SourcePort)
    }
}

fn is_poll_entry(message: &Message<'_>) -> bool {
    message.header.is_none()
        && message
            .entries()
            .any(|entry| matches!(entry, Entry::Rip(entry) if entry.family == RipEntry::FAMILY_IP))
}
