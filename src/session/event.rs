//! What goes into the tracker, and what comes out.

use super::destinations::{DestinationId, Destinations};
use super::table::Route;
use super::{Inspection, RouteChange, Sendings, SessionId, Stamp, StreamId, Timers};
use crate::capture::{FrameNumber, Span, Timestamp};
use crate::wire::{Destination, Dialect, Metric, Sequence};

/// What the tracker made of one message.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Analysis {
    pub stream: Option<StreamId>,
    /// As far as the pairing was known at that frame.
    pub session: Option<SessionId>,
    /// The latest sending of the response that this acknowledges.
    pub acks: Option<FrameNumber>,
    pub ack_time: Option<Span>,
    /// The first sending of what this sends again.
    pub resends: Option<FrameNumber>,
    /// The first sending of the request that this answers.
    pub answers: Option<FrameNumber>,
    pub duplicate_of: Option<FrameNumber>,
    pub inspection: Inspection,
}

/// Something out of the ordinary in a stream. An ack's events belong to the stream that it answers.
#[derive(Clone, Debug)]
pub(crate) struct Event {
    pub stream: StreamId,
    pub at: Stamp,
    pub incident: Incident,
}

/// An update, or what is left of it.
#[derive(Clone, Debug)]
pub(crate) struct Owed {
    pub sequence: Sequence,
    /// RFC 1582's fragment number and number of fragments.
    pub fragment: Option<(u8, u8)>,
    pub flush: bool,
    pub routes: usize,
    pub sendings: Sendings,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Unsettled {
    Update(Sequence),
    Request,
    Fragments(Sequence),
    /// The empty flush of the last router to shut down.
    Farewell(Sequence),
}

#[derive(Clone, Debug)]
pub(crate) enum Incident {
    /// It may have been settled in the end, but not before the time to give up.
    Undelivered {
        owed: Owed,
        settled_by: Option<FrameNumber>,
    },
    /// `unflushed` is the first response that came in place of a flush.
    Unanswered {
        sendings: Sendings,
        unflushed: Option<FrameNumber>,
        answered_by: Option<FrameNumber>,
    },
    Pending(Unsettled),
    Recovered {
        owed: Owed,
        ack: FrameNumber,
    },
    ResentAfterAck {
        sequence: Sequence,
        first: FrameNumber,
        ack: FrameNumber,
    },
    ResentAfterGivingUp {
        sequence: Sequence,
        latest: FrameNumber,
    },
    StaleRoute {
        sequence: Sequence,
        destination: Destination,
        sent: Metric,
        newer: Metric,
        changed_by: FrameNumber,
    },
    StaleFragment {
        sequence: Sequence,
        fragment: u8,
        replaced_by: (Sequence, FrameNumber),
    },
    FlushMismatch {
        sequence: Sequence,
        response: FrameNumber,
        flush: bool,
    },
    UnexpectedAck {
        sequence: Sequence,
        fragment: Option<u8>,
    },
    EarlyUpdate {
        sequence: Sequence,
        flush: FrameNumber,
    },
    NumberReused {
        sequence: Sequence,
        first: FrameNumber,
    },
    Wrapped(Jump),
    Skipped(Jump),
    WentBack(Jump),
    Restarted {
        jump: Jump,
        routes: usize,
    },
    /// `earlier` is the fragment that gave the update another count, and that count.
    BadFragment {
        sequence: Sequence,
        fragment: u8,
        fragments: u8,
        earlier: Option<(FrameNumber, u8)>,
    },
    SlowReassembly {
        sequence: Sequence,
        took: Span,
        made_up_by: FrameNumber,
    },
    Incomplete {
        sequence: Sequence,
        seen: usize,
        fragments: u8,
    },
    AuthCounterFell {
        from: u32,
        to: u32,
        previous: FrameNumber,
    },
    AuthLeftOut {
        authenticated: FrameNumber,
    },
    RouteReturned {
        destination: Destination,
        metric: Metric,
        learned_in: FrameNumber,
    },
    CountingUp {
        destination: Destination,
        metric: Metric,
        rises: Vec<FrameNumber>,
    },
    RoutesExpired {
        count: usize,
        example: Destination,
    },
    /// Only for the destination that is watched.
    RouteChanged(RouteChange),
}

impl Incident {
    /// The packet that it is about, if it happens again each time that packet is sent.
    pub(crate) fn recurs_with(&self) -> Option<(Sequence, Option<u8>)> {
        match *self {
            Self::StaleRoute { sequence, .. } | Self::FlushMismatch { sequence, .. } => {
                Some((sequence, None))
            }
            Self::UnexpectedAck { sequence, fragment } => Some((sequence, fragment)),
            Self::StaleFragment {
                sequence, fragment, ..
            }
            | Self::BadFragment {
                sequence, fragment, ..
            } => Some((sequence, Some(fragment))),
            _ => None,
        }
    }
}

/// From one sequence number to another that is not the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jump {
    pub from: Sequence,
    pub to: Sequence,
    /// The frame that had `from`.
    pub previous: FrameNumber,
}

/// What every part of a stream needs to know while one message is handled.
pub(crate) struct Context<'a> {
    pub now: Stamp,
    pub stream: StreamId,
    pub dialect: Dialect,
    /// The frame in which the stream's receiver first spoke.
    pub peer_heard: Option<FrameNumber>,
    /// The time of the capture's first message.
    pub first_message: Timestamp,
    pub timers: &'a Timers,
    pub destinations: &'a Destinations,
    pub watch: Option<DestinationId>,
    pub events: &'a mut Vec<Event>,
}

impl Context<'_> {
    pub(crate) fn name(&self, route: &Route) -> Destination {
        self.destinations.get(route.destination).clone()
    }

    pub(crate) fn since(&self, earlier: Timestamp) -> Span {
        self.now.steady - earlier
    }

    pub(crate) fn emit(&mut self, incident: Incident) {
        self.emit_at(self.now, incident);
    }

    pub(crate) fn emit_at(&mut self, at: Stamp, incident: Incident) {
        self.events.push(Event {
            stream: self.stream,
            at,
            incident,
        });
    }
}
