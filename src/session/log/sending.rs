//! One transmission of a numbered response.

use std::num::NonZeroU64;

use crate::capture::{FrameId, Span};
use crate::session::{Content, Fate, FragmentNumber, Packet, ResponseNumber, Stamp, Transmission};
use crate::wire::Sequence;

/// Counts a stream's responses in the order of their first sendings. Unlike a sequence number, it never wraps or restarts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ResponseId(pub(super) NonZeroU64);

impl Default for ResponseId {
    fn default() -> Self {
        Self(NonZeroU64::MIN)
    }
}

/// Where a response stands in its sender's own order. A resend, and every fragment of an update, has the same position.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    /// RFC 2091's word for the time between two restarts. It rises by two, which leaves room for one that was not seen.
    pub incarnation: i32,
    /// The sequence number with its wraps undone, counted from the first that was seen in the incarnation.
    pub number: i64,
}

/// The response that is last in its sender's order, of those seen so far.
#[derive(Clone, Copy)]
pub(crate) struct Newest {
    pub position: Position,
    pub sequence: Sequence,
    pub frame: FrameId,
}

/// Whether a sender has sent a request since its last response, as one does at power-on (RFC 2091 section 4.1).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Asked {
    /// `last_ack` is the last ack that it sent before the request.
    JustBefore { last_ack: Option<FrameId> },
    #[default]
    No,
}

#[derive(Clone, Debug)]
pub(crate) struct Sending {
    pub stamp: Stamp,
    pub sequence: Sequence,
    /// RFC 2091 only.
    pub flush: bool,
    /// RFC 1582 only.
    pub fragment: Option<FragmentNumber>,
    pub content: Content,
    pub ip_id: Option<u16>,
    /// The length of the IP or IPX packet.
    pub size: usize,
    /// What became of the packet on the link, if there is a capture at each end.
    pub fate: Option<Fate>,
    pub asked: Asked,
    /// The time since the sender's last request.
    pub since_request: Option<Span>,
    /// A retransmit timer has sent it again, after its sender had said something newer.
    pub is_stale_resend: bool,
    /// The place in the sender's order, which `Order` fills in.
    pub position: Position,
    /// The response that this is a sending of, which the log fills in.
    pub response: ResponseId,
}

impl Position {
    pub(crate) const EARLIEST: Self = Self {
        incarnation: i32::MIN,
        number: 0,
    };

    pub(crate) fn first_of(incarnation: i32) -> Self {
        Self {
            incarnation,
            number: 0,
        }
    }

    pub(crate) fn plus(self, steps: i64) -> Self {
        Self {
            number: self.number + steps,
            ..self
        }
    }
}

impl Sending {
    /// `None` for a plain response, which has no number.
    pub(crate) fn new(packet: &Packet<'_>, content: &Content) -> Option<Self> {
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
            size: packet.datagram.packet_len(),
            fate: packet.sighting.fate(),
            asked: Asked::No,
            since_request: None,
            is_stale_resend: false,
            position: Position::default(),
            response: ResponseId::default(),
        })
    }

    pub(crate) fn number(&self) -> ResponseNumber {
        ResponseNumber {
            sequence: self.sequence,
            fragment: self.fragment.map(|fragment| fragment.number),
        }
    }

    pub(crate) fn as_newest(&self, position: Position) -> Newest {
        Newest {
            position,
            sequence: self.sequence,
            frame: self.stamp.frame,
        }
    }

    pub(crate) fn transmission(&self) -> Transmission {
        Transmission {
            stamp: self.stamp,
            size: self.size,
            fate: self.fate,
        }
    }

    /// Whether it was captured as it left, and another capture shows whether it arrives.
    pub(crate) fn is_in_transit(&self) -> bool {
        self.fate.is_some()
    }

    pub(crate) fn follows_own_request(&self) -> bool {
        self.asked != Asked::No
    }

    pub(crate) fn numbered_by_ip(&self) -> Option<(u16, Stamp)> {
        Some((self.ip_id?, self.stamp))
    }

    /// Whether it replaces all that its sender has said before, as a flush and any RFC 1582 update do.
    pub(crate) fn starts_table(&self) -> bool {
        self.flush || self.fragment.is_some()
    }

    pub(crate) fn is_empty_flush(&self) -> bool {
        self.flush && self.content.routes.is_empty()
    }

    /// Whether it is the fragment that follows the other in one RFC 1582 update.
    pub(crate) fn is_next_fragment_after(&self, other: &Self) -> bool {
        self.fragment
            .zip(other.fragment)
            .is_some_and(|(own, theirs)| {
                (self.sequence, own.count) == (other.sequence, theirs.count)
                    && own.number.checked_sub(1) == Some(theirs.number)
            })
    }

    /// Whether both may have been sent under one number. A resend may leave routes out.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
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
    pub(crate) fn is_same_datagram(&self, other: &Self) -> bool {
        self.ip_id.is_some()
            && (self.ip_id, self.stamp.dst) == (other.ip_id, other.stamp.dst)
            && (self.sequence, self.flush) == (other.sequence, other.flush)
            && self.fragment == other.fragment
            && self.content.routes == other.content.routes
    }
}
