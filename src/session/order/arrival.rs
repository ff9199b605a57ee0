//! A response as it arrived, and its place in its sender's order.

use crate::capture::{FrameId, Span, Timestamp};
use crate::session::content::Content;
use crate::session::event::FragmentNumber;
use crate::session::packet::{Packet, Stamp};
use crate::wire::Sequence;

#[derive(Clone, Debug)]
pub(crate) struct Arrival {
    pub stamp: Stamp,
    pub sequence: Sequence,
    /// RFC 2091 only.
    pub flush: bool,
    /// RFC 1582 only.
    pub fragment: Option<FragmentNumber>,
    pub content: Content,
    pub ip_id: Option<u16>,
    pub asked: Asked,
    /// An earlier response with its number has had no ack.
    pub is_awaited: bool,
    /// It has only just left, and another capture shows whether it arrives.
    pub is_in_transit: bool,
    /// Since the sender's last request.
    pub since_request: Option<Span>,
}

/// Whether the sender has sent a request, as a router does at power-on (RFC 2091 section 4.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Asked {
    /// Since its last response. `last_ack` is the last that it sent before the request.
    JustBefore {
        last_ack: Option<FrameId>,
    },
    No,
}

/// How a response stands to those that arrived before it, as far as can be told so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arrived {
    InOrder,
    /// Its sender has begun to count again.
    AfterRestart,
    /// After the response with this number, which was sent later.
    Late {
        newer: Sequence,
        newer_frame: FrameId,
    },
}

/// Sorts as the sender spoke.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    /// Rises by two at each restart, which leaves room for one that was not seen. The word is RFC 2091's.
    pub incarnation: i32,
    /// The sequence number, with its wraps undone.
    pub number: i64,
}

#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub arrival: &'a Arrival,
    pub position: Position,
}

impl Arrival {
    /// `None` for a plain response, which has no number.
    pub(crate) fn new(
        packet: &Packet<'_>,
        content: &Content,
        asked: Asked,
        last_request: Option<Timestamp>,
    ) -> Option<Self> {
        let message = &packet.message;
        Some(Self {
            stamp: packet.stamp,
            sequence: message.sequence()?,
            flush: message.flush() == Some(true),
            fragment: message
                .fragment()
                .map(|(number, count)| FragmentNumber { number, count }),
            content: content.clone(),
            ip_id: packet.datagram.envelope.ip_id(),
            asked,
            is_awaited: false,
            is_in_transit: packet.sighting.is_in_transit(),
            since_request: last_request.map(|when| packet.stamp.steady - when),
        })
    }

    pub(super) fn numbered_by_ip(&self) -> Option<(u16, Stamp)> {
        Some((self.ip_id?, self.stamp))
    }

    /// Whether it replaces all that its sender has said before, as a flush and any RFC 1582 update do.
    pub(super) fn starts_table(&self) -> bool {
        self.flush || self.fragment.is_some()
    }

    /// Whether it is the fragment that follows the other in one RFC 1582 update.
    pub(super) fn is_next_fragment_after(&self, other: &Self) -> bool {
        self.fragment
            .zip(other.fragment)
            .is_some_and(|(own, theirs)| {
                (self.sequence, own.count) == (other.sequence, theirs.count)
                    && own.number.checked_sub(1) == Some(theirs.number)
            })
    }

    /// Whether both may have been sent under one number. A resend may leave routes out.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        let is_within =
            |one: &Self, another: &Self| one.content.absent_from(&another.content).is_empty();
        match (self.fragment, other.fragment) {
            (Some(own), Some(theirs)) if own.number != theirs.number => own.count == theirs.count,
            (Some(own), Some(theirs)) => {
                own == theirs && is_within(self, other) && is_within(other, self)
            }
            _ => self.flush == other.flush && (is_within(self, other) || is_within(other, self)),
        }
    }

    /// Whether it is the very same datagram, which the link has doubled.
    pub(super) fn is_same_datagram(&self, other: &Self) -> bool {
        let identity = |arrival: &Self| {
            (
                arrival.ip_id,
                arrival.stamp.dst,
                arrival.sequence,
                arrival.flush,
                arrival.fragment,
            )
        };
        self.ip_id.is_some()
            && identity(self) == identity(other)
            && self.content.routes == other.content.routes
    }
}
