//! The kinds of event.

use strum::{EnumCount, EnumDiscriminants};

use super::message::{
    Ack, FragmentNumber, Harm, Jump, ResendAfterAck, Response, ResponseNumber, Stale,
};
use super::route::{MetricChange, Offered, Poisoning, RouteChange, Silence};
use super::sendings::Sendings;
use crate::capture::FrameId;
use crate::session::{DestinationId, Stamp, StreamId};
use crate::wire::Sequence;

#[derive(Clone, Debug)]
pub(crate) struct Event {
    /// An ack's events belong to the stream that it answers.
    pub stream: StreamId,
    /// The message that was being handled, or the end of the capture.
    pub at: Stamp,
    pub fact: Fact,
}

#[derive(Clone, Debug, EnumDiscriminants)]
#[strum_discriminants(name(FactKind), vis(pub(crate)), derive(EnumCount))]
pub(crate) enum Fact {
    /// The stream is a copy of another, for a further router that hears its multicasts.
    Forked { original: StreamId },

    /// The stream has turned out to be part of another, and has no more events.
    Retired,
    /// A response was a flush, followed an unacknowledged flush, or had a number that was not new.
    Response(Response),
    /// A retransmit timer resent a response, although its sender had said something newer.
    ResentStale {
        number: ResponseNumber,
        stale: Stale,
    },
    /// A response was a copy, under a new number, of the acknowledged one before it.
    RenumberedAfterAck(ResendAfterAck),
    /// The receiver has advertised back, as unreachable, a route that it has not acknowledged.
    Poisoned(Poisoning),
    /// The receiver sent an ack.
    Ack(Ack),
    /// The sequence number went forward by more than one, or past 65535.
    SequenceJumped(Jump),
    /// The sender restarted. Later responses may have been needed to tell.
    Restarted {
        flush: Stamp,
        jump: Jump,
        routes: usize,
    },
    /// A late response undid what its sender had said since, and later responses have set that right.
    SetRight(Harm),
    /// A response that was resent, or waited for a retransmit timer, awaits no ack any more.
    Settled(Settlement),
    /// The receiver answered the sender's request.
    Answered(Request),
    /// An RFC 1582 update began.
    UpdateBegan {
        sequence: Sequence,
        /// Some of its fragments may have been sent before the capture began.
        may_predate_capture: bool,
    },
    /// An RFC 1582 update was replaced by another before all its fragments were acknowledged.
    Replaced(OutstandingResponse),
    /// The receiver has every fragment of an RFC 1582 update.
    Reassembled(Sequence),
    /// The receiver has applied a response, and these metrics differ from those that it held.
    MetricsChanged(Vec<MetricChange>),
    /// The database timer that a flush started has run out, and these routes with it.
    DatabaseTimerRanOut(Vec<DestinationId>),
    /// A plain speaker's updates have gone on without these routes: three whole ones, or until the routes expired.
    LeftOut(Vec<Offered>),
    /// A plain speaker that had these routes has sent no update for the database timer, or for six of its intervals.
    FellSilent(Silence, Vec<DestinationId>),
    /// A watched destination has changed in the receiver's table.
    RouteChanged(RouteChange),
    /// The capture has ended, and this is still awaited.
    Open(Open),
    /// The capture has ended and this is overdue, but the peer need not be at fault.
    Excused(Awaited, Excuse),
    /// The capture has ended, and the sender was getting no further.
    Stuck(Stuck),
    /// The stream's last event.
    Ended,
}

/// A response that awaits or awaited an ack, with all its resends. In RFC 1582 it is one fragment.
#[derive(Clone, Debug)]
pub(crate) struct OutstandingResponse {
    /// The number of its first sending.
    pub sequence: Sequence,
    pub fragment: Option<FragmentNumber>,
    pub flush: bool,
    /// How many of its routes are unacknowledged.
    pub routes: usize,
    /// The unacknowledged routes. They are listed only at the end of the capture.
    pub destinations: Vec<DestinationId>,
    pub sendings: Sendings,
    /// The ack of a resend that had left these routes out.
    pub ack_without_them: Option<Box<Stamp>>,
    /// It was first sent at power-on, before the peer had been heard.
    pub predates_peer: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Settlement {
    pub update: OutstandingResponse,
    /// The sending whose ack settled it, unless the capture missed that one.
    pub acknowledged: Option<FrameId>,
}

/// A sender that keeps repeating itself, although every packet is answered.
#[derive(Clone, Debug)]
pub(crate) struct Stuck {
    pub repeated: Repeated,
    /// The first packet of each repetition.
    pub sendings: Sendings,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repeated {
    Flush,
    Update,
    Request,
}

/// A request, with all its repeats.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub sendings: Sendings,
    /// The first RFC 2091 response since, where that was no flush and so no answer.
    pub response_without_flush: Option<FrameId>,
    /// It was first sent before the peer had been heard.
    pub predates_peer: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Open {
    pub awaited: Awaited,
    /// The timer that allows for it has run out.
    pub is_overdue: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Excuse {
    /// The capture lost frames just when the answer would have come.
    CaptureLoss,
    /// The sender has stopped resending, and a switch may have hidden the answer from the capture.
    Switch,
    /// The peer has left the link, while other peers still acknowledge the sender's multicasts.
    PeerLeft(Departure),
}

/// What shows that a router has left. The frame is the last that it sent.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Departure {
    ShutDown(FrameId),
    /// Another router has taken its place.
    Replaced(FrameId),
    /// It has let multicasts go unanswered for the give-up time.
    Silent(FrameId),
}

#[derive(Clone, Debug)]
pub(crate) enum Awaited {
    Ack(OutstandingResponse),
    /// The ack of a shutdown flush, from a peer that had already shut down.
    AckAfterShutdown(OutstandingResponse),
    Answer(Request),
    /// A response that corrects the routes which a late response left wrong.
    Correction(Harm),
    /// The rest of an RFC 1582 update.
    Fragments {
        first: Stamp,
        sequence: Sequence,
        seen: usize,
        count: u8,
    },
}

impl Event {
    /// A request that had no answer until the time to give up, or is overdue at the end of the capture.
    pub(crate) fn overdue_request(&self) -> Option<&Request> {
        match &self.fact {
            // A peer that is powered on later has failed nobody.
            Fact::Answered(request) if request.predates_peer => None,
            Fact::Answered(request) if request.sendings.is_given_up(self.at.steady) => {
                Some(request)
            }
            Fact::Open(Open {
                awaited: Awaited::Answer(request),
                is_overdue: true,
            }) => Some(request),
            _ => None,
        }
    }
}

impl Awaited {
    /// The message with which the wait began.
    pub(crate) fn since(&self) -> Stamp {
        match self {
            Self::Ack(update) | Self::AckAfterShutdown(update) => update.sendings.first,
            Self::Answer(request) => request.sendings.first,
            Self::Correction(harm) => harm.cause.at,
            Self::Fragments { first, .. } => *first,
        }
    }
}
