//! A finding whose session is not known until the capture ends.

use super::result::Side;
use std::collections::BTreeSet;

use crate::audit::acceptance::Candidate;
use crate::audit::finding::Finding;
use crate::audit::rule::{Check, Rule};
use crate::audit::severity::Severity;
use crate::audit::text::Text;
use crate::audit::verdict::Location;
use crate::audit::wording::addresses_of_names;
use crate::capture::{FrameId, Timestamp};
use crate::replay::{Bounds, Place};
use crate::session::{StreamId, Tracker};
use crate::wire::Protocol;
use crate::words::counted;

/// A rule's place among those that are on.
#[derive(Clone, Copy)]
pub(in crate::audit) struct RuleIndex(pub(super) usize);

/// When a finding about two peers came about. A stall, a mismatch or a loss in the capture around that time excuses it.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub(super) frame: FrameId,
    pub(super) time: Timestamp,
}

/// A finding whose session is not known until the capture ends.
#[derive(Clone)]
pub(super) struct Collected {
    pub(super) rule: RuleIndex,
    pub(super) location: Location,
    pub(super) protocol: Option<Protocol>,
    pub(super) text: Text,
    pub(super) count: Option<u64>,
    pub(super) occurrence: Option<Occurrence>,
    /// What distinguishes it from other findings about the same frame, if its headline does not.
    pub(super) about: Option<u64>,
    pub(super) also_in: Vec<StreamId>,
    /// The streams whose silence it accounts for.
    pub(super) explains: Vec<StreamId>,
    /// Where its trouble was last seen, or `None` if that lasts to the end.
    pub(super) last: Option<Place>,
    /// The tracker has forgotten some of its destinations.
    pub(super) has_lost_destinations: bool,
}

impl Location {
    pub(super) fn frame(self) -> Option<FrameId> {
        match self {
            Self::File => None,
            Self::Frame(frame, _) => Some(frame),
            Self::Circuit(at, _) => Some(at.frame),
            Self::Message(stamp, _) => Some(stamp.frame),
        }
    }

    pub(super) fn stream(self) -> Option<StreamId> {
        match self {
            Self::Message(_, stream) => stream,
            Self::Circuit(_, stream) => Some(stream),
            Self::File | Self::Frame(..) => None,
        }
    }
}

impl Collected {
    pub(super) fn new(rule: RuleIndex, location: Location, text: Text) -> Self {
        Self {
            rule,
            location,
            protocol: None,
            text,
            count: None,
            occurrence: None,
            about: None,
            also_in: Vec::new(),
            explains: Vec::new(),
            last: None,
            has_lost_destinations: false,
        }
    }

    pub(super) fn candidate<'a>(&self, rule: &'static Rule, tracker: &'a Tracker) -> Candidate<'a> {
        let routers = |&stream: &StreamId| {
            let sender = std::iter::once(tracker.sender(stream));
            Vec::from_iter(sender.chain(tracker.receiver(stream)))
        };
        let streams = self.explains.iter().copied().chain(self.location.stream());
        let mut link: Vec<_> = streams.flat_map(|stream| routers(&stream)).collect();
        link.extend(self.text.at_fault);
        if let Location::Message(stamp, _) = self.location {
            link.extend([stamp.src, stamp.dst]);
        }
        // A verdict that counts its streams is about as many links.
        let is_of_several = self.count == Some(self.explains.len() as u64);
        // A count of the whole capture's frames has only the first one's addresses.
        let is_of_any_link = matches!(rule.check, Check::Capture(_))
            && matches!(self.location, Location::Message(_, None))
            && self.count > Some(1);
        let destinations = self.text.destinations.iter();
        Candidate {
            rule,
            links: if is_of_several {
                self.explains.iter().map(routers).collect()
            } else if is_of_any_link {
                tracker.ids().map(|stream| routers(&stream)).collect()
            } else {
                vec![link]
            },
            cause: self
                .text
                .diagnosis
                .as_ref()
                .map(|diagnosis| diagnosis.cause.code),
            destinations: destinations.map(|&id| tracker.destination(id)).collect(),
            has_other_destinations: self.has_lost_destinations,
        }
    }

    /// A finding is in the window if its trouble began there, or was still going on there.
    pub(super) fn side(&self, bounds: &Bounds, tracker: &Tracker) -> Side {
        let first = match self.location {
            Location::File => return Side::Inside,
            Location::Frame(frame, time) => Place { frame, time },
            Location::Circuit(at, _) => Place::from(at),
            Location::Message(stamp, _) => Place::from(&stamp),
        };
        if bounds.overlaps(first, self.last_place(tracker)) {
            Side::Inside
        } else {
            Side::Outside
        }
    }

    /// Where its trouble was last seen, or `None` if that lasts, as it does in a stream that is stuck.
    pub(super) fn last_place(&self, tracker: &Tracker) -> Option<Place> {
        let stream = self.location.stream();
        let stuck_since = stream.and_then(|stream| tracker.stream(stream).stuck_since);
        self.last
            .filter(|last| stuck_since.is_none_or(|since| last.frame < since))
    }

    pub(super) fn into_finding(
        self,
        rule: &'static Rule,
        severity: Severity,
        side: Side,
        tracker: &Tracker,
    ) -> Finding {
        let (frame, time, addresses) = match self.location {
            Location::File => (None, None, None),
            Location::Frame(frame, time) => (Some(frame), time, None),
            Location::Circuit(at, _) => (Some(at.frame), at.time, None),
            Location::Message(stamp, _) => {
                (Some(stamp.frame), stamp.time, Some((stamp.src, stamp.dst)))
            }
        };
        let last_seen = self.text.over_at.or_else(|| self.last_place(tracker)?.time);
        let mut text = self.text;
        // A rule about the whole capture says in its own words what it has counted.
        if let Some(count) = self
            .count
            .filter(|_| !matches!(rule.check, Check::Capture(_)))
        {
            text.details
                .insert(0, format!("{} in all", counted(count, "such packet")));
        }
        text.related.sort_unstable();
        text.related.dedup();
        text.related.retain(|&other| Some(other) != frame);
        let stream = self.location.stream();
        let other = |src| {
            let peers = [tracker.sender(stream?), tracker.audience(stream?)];
            peers.into_iter().find(|&peer| peer != src)
        };
        text.details.extend(addresses.and_then(|(src, dst)| {
            addresses_of_names([src, other(src).unwrap_or(dst)], tracker.names())
        }));
        let protocol = self
            .protocol
            .or(stream.map(|stream| tracker.protocol(stream)));
        let dialect = stream.map(|stream| tracker.stream(stream).dialect());
        let session = stream.map(|stream| tracker.session_of(stream));
        let others = self.also_in.iter().map(|&other| tracker.session_of(other));
        let others: BTreeSet<_> = others.filter(|&other| Some(other) != session).collect();
        Finding {
            rule,
            severity,
            frame,
            time,
            protocol,
            addresses,
            session,
            other_sessions: others.into_iter().collect(),
            message: text.message,
            details: text.details,
            related: text.related,
            reference: rule.reference(protocol, dialect),
            count: self.count,
            at_fault: text
                .diagnosis
                .as_ref()
                .map_or(text.at_fault, |diagnosis| diagnosis.at_fault),
            sendings: text.sendings,
            duration: text.duration,
            diagnosis: text.diagnosis,
            destinations: text
                .destinations
                .iter()
                .map(|&id| tracker.destination(id).clone())
                .collect(),
            destination_count: text.destination_count,
            is_of_resend: text.is_of_resend,
            last_seen,
            is_in_window: side == Side::Inside,
            acceptance: None,
            setting: None,
            is_of_whole_run: false,
        }
    }
}
