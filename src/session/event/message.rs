//! A response or an ack, and how it stands to the messages before it.

use crate::capture::{FrameId, Span};
use crate::session::{DestinationId, Stamp};
use crate::wire::{Message, Metric, Sequence};

#[derive(Clone, Debug)]
pub(crate) struct Response {
    pub sequence: Sequence,
    /// RFC 2091 only.
    pub flush: bool,
    /// RFC 1582 only.
    pub fragment: Option<FragmentNumber>,
    /// How many routes it has.
    pub routes: usize,
    pub kind: ResponseKind,
    /// The first sending of an earlier flush that is still unacknowledged.
    pub unacknowledged_flush: Option<FrameId>,
}

/// A response that its sender sent again, unchanged and unasked, after its ack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ResendAfterAck {
    pub sequence: Sequence,
    pub first: FrameId,
    pub ack: FrameId,
    pub first_resend: Stamp,
    pub times: u32,
}

/// What makes a resend stale.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stale {
    /// This is the first of its routes that a later response has changed (RFC 2091 section 3.5).
    Route(OutdatedRoute),
    /// A newer update has replaced the fragment's own (RFC 1582 section 2.8).
    Update { newer: Sequence, began_in: FrameId },
}

/// A fragment's number, and the number of fragments in its update (RFC 1582 section 3).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FragmentNumber {
    pub number: u8,
    pub count: u8,
}

/// How a response is classified, given its sequence number and the responses before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ResponseKind {
    /// The response has not been sent before.
    New,
    /// The response fills a gap: its number had been skipped.
    Late,
    /// It has been sent before under this number.
    Resend,
    /// It is resent unchanged and unasked, for the `times`th time since its ack.
    ResendAfterAck {
        first: FrameId,
        ack: FrameId,
        times: u32,
    },
    /// Its number was used lately for other content.
    Reuse { first: FrameId },
    /// An RFC 2091 number went back, with no flush.
    Regression(Jump),
    /// An RFC 2091 number went back, with a flush. Only `Fact::Restarted` is sure of a restart.
    Restart(Jump),
    /// A fragment of an RFC 1582 update that a newer one has replaced.
    OfReplacedUpdate,
    /// A fragment of an RFC 1582 update whose first fragment gave another count.
    OtherCount { first: FrameId, count: u8 },
}

/// A step from one sequence number to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Jump {
    pub from: Sequence,
    pub to: Sequence,
    /// The frame that had `from`.
    pub previous: FrameId,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Resent {
    /// The first sending.
    pub first: FrameId,
    /// The time since the previous sending.
    pub interval: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct OutdatedRoute {
    pub destination: DestinationId,
    /// The metric that the outdated response leaves at the receiver. After a flush that is 16, once the route has aged out.
    pub sent: Metric,
    /// The metric that the sender advertised last.
    pub newer: Metric,
    pub changed_in: FrameId,
}

/// A response that arrived after one that was sent later.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LateResponse {
    pub at: Stamp,
    pub sequence: Sequence,
    pub flush: bool,
    pub fragment: Option<FragmentNumber>,
    /// The newest response that had arrived before it.
    pub newer: Sequence,
    pub newer_frame: FrameId,
    /// Its sender is to blame, and [`Fact::ResentStale`](super::Fact::ResentStale) has said so.
    pub is_stale_resend: bool,
}

/// A late response, and the routes in which it made the receiver differ from the sender.
#[derive(Clone, Debug)]
pub(crate) struct Harm {
    pub cause: LateResponse,
    pub routes: Vec<OutdatedRoute>,
    /// The response is more likely to be in order, and to follow a restart. Then there is no harm.
    pub may_be_restart: bool,
}

impl Harm {
    pub(crate) fn new(cause: LateResponse, routes: Vec<OutdatedRoute>) -> Self {
        Self {
            cause,
            routes,
            may_be_restart: false,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ack {
    pub sequence: Sequence,
    /// RFC 2091 only.
    pub flush: bool,
    /// RFC 1582 only.
    pub fragment: Option<u8>,
    pub matched: AckMatch,
    /// An earlier response had the same number and flush flag. The ack may be for that one, from before a restart.
    pub fits_earlier_response: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum AckMatch {
    Response(Acked),
    /// No response with its number has been seen lately.
    Nothing,
    /// Its response may be from before the capture began, or may have been forgotten.
    Unknown,
}

/// The response that an ack matched.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Acked {
    /// Its latest sending.
    pub frame: FrameId,
    /// The time since that sending.
    pub after: Span,
    /// The length of that IP or IPX packet.
    pub size: usize,
    pub flush: bool,
    /// The sender was still waiting for an ack of this response.
    pub was_awaited: bool,
    /// An earlier ack has already answered that sending.
    pub is_repeat: bool,
}

impl ResponseKind {
    pub(crate) fn is_resend(self) -> bool {
        matches!(self, Self::Resend | Self::ResendAfterAck { .. })
    }
}

impl Jump {
    /// "Wraps round at 65535" (RFC 2091 section 5.1) can be read as going on to 1, which skips none.
    pub(crate) fn skipped(self) -> u16 {
        match (self.from, self.to) {
            (Sequence(u16::MAX), Sequence(1)) => 0,
            (from, to) => to.since(from).saturating_sub(1),
        }
    }
}

impl AckMatch {
    pub(crate) fn response(self) -> Option<Acked> {
        match self {
            Self::Response(acked) => Some(acked),
            Self::Nothing | Self::Unknown => None,
        }
    }
}

/// What an ack echoes of its response.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ResponseNumber {
    pub sequence: Sequence,
    /// RFC 1582 only.
    pub fragment: Option<u8>,
}

/// The number is hashed for every response and ack, so it is hashed as one integer.
impl std::hash::Hash for ResponseNumber {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u32(u32::from(self.sequence.0) << 8 | u32::from(self.fragment.unwrap_or(0)));
    }
}

impl ResponseNumber {
    /// Reads the number of a response or an ack. A plain message has none.
    pub(crate) fn of(message: &Message<'_>) -> Option<Self> {
        Some(Self {
            sequence: message.sequence()?,
            fragment: message.fragment().map(|(number, _)| number),
        })
    }
}

impl From<Sequence> for ResponseNumber {
    fn from(sequence: Sequence) -> Self {
        Self {
            sequence,
            fragment: None,
        }
    }
}
