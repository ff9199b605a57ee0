//! Which messages a cut has.

use std::collections::BTreeSet;
use std::io;

use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use roaring::RoaringTreemap;

use super::survey::{Message, Path, Record, Survey, When};
use crate::audit::Policy;
use crate::capture::{FrameNumber, Timestamp};
use crate::link::Address;
use crate::session::{LinkId, SessionId, StreamId, Tracker};
use crate::wire::Dialect;

/// How much is kept beyond what was chosen. Each has all that the one before it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scope {
    /// The window, from the flush before it to the acks after it.
    Window,
    FromStart,
    ToEnd,
    /// The frames and sessions that the findings cite, and the likely peer of a router that has none.
    Cited,
    /// The other sessions on the same links.
    SameLinks,
    /// The other sessions of the same routers.
    SameRouters,
}

impl Scope {
    pub(super) const ALL: [Self; 6] = [
        Self::Window,
        Self::FromStart,
        Self::ToEnd,
        Self::Cited,
        Self::SameLinks,
        Self::SameRouters,
    ];
}

#[derive(Default, PartialEq)]
pub(super) struct Messages {
    /// The frames that have them, or a fragment of one.
    pub frames: RoaringTreemap,
    pub count: u64,
    /// How many are of the chosen sessions, and in the window.
    pub chosen: u64,
    pub other_sessions: BTreeSet<SessionId>,
    /// The indexes of their paths in the survey.
    pub paths: BTreeSet<usize>,
}

/// Some streams, and the messages that are theirs.
struct Streams<'a> {
    ids: HashSet<StreamId>,
    /// A multicast is in a stream for each peer, and its record names only the first.
    senders: HashSet<(Address, LinkId)>,
    tracker: &'a Tracker,
}

impl<'a> Streams<'a> {
    fn new(tracker: &'a Tracker, is_picked: impl Fn(StreamId) -> bool) -> Self {
        let ids: HashSet<_> = tracker.ids().filter(|&id| is_picked(id)).collect();
        let sender = |&id: &StreamId| (tracker.sender(id), tracker.link_of(id));
        Self {
            senders: ids.iter().map(sender).collect(),
            ids,
            tracker,
        }
    }

    fn has(&self, message: &Message) -> bool {
        let tracker = self.tracker;
        message
            .stream
            .map(|id| tracker.successor(id))
            .is_some_and(|id| {
                let sender = (tracker.sender(id), tracker.link_of(id));
                self.ids.contains(&id) || (message.is_to_all && self.senders.contains(&sender))
            })
    }
}

impl Messages {
    pub(super) fn choose(survey: &mut Survey, policy: &Policy, scope: Scope) -> io::Result<Self> {
        let cited = if scope >= Scope::Cited {
            Cited::of(survey, policy)?
        } else {
            Cited::default()
        };
        let starts = starts(survey)?;
        let Survey {
            outcome,
            records,
            paths,
            window_start,
            ..
        } = survey;
        let tracker = &outcome.tracker;
        let chosen = Streams::new(tracker, |id| policy.includes(id, tracker));
        let links: HashSet<_> = chosen.senders.iter().map(|&(_, link)| link).collect();
        let router = |id| outcome.routers.sender(id);
        let routers: HashSet<_> = chosen.ids.iter().filter_map(|&id| router(id)).collect();
        let is_needed = |id| {
            cited.sessions.contains(&tracker.session_of(id))
                || (scope >= Scope::SameLinks && links.contains(&tracker.link_of(id)))
                || (scope >= Scope::SameRouters
                    && router(id).is_some_and(|it| routers.contains(&it)))
        };
        let needed = Streams::new(tracker, |id| {
            is_needed(id) || tracker.partner(id).is_some_and(is_needed)
        });
        // Plain RIP has no flush. A router's table is what it has sent within the database timer.
        let plain_start = window_start.map(|start| start - tracker.timers().database);
        let is_since_start = |message: &Message| match message.stream {
            Some(id) if tracker.stream(id).dialect() == Dialect::Plain => {
                plain_start.is_some_and(|start| Timestamp(message.steady) >= start)
            }
            Some(id) => starts
                .get(&tracker.session_of(id))
                .is_some_and(|&start| message.frame >= start),
            None => false,
        };
        let mut kept = Self::default();
        let mut fragments = Vec::new();
        records.read(|record| {
            let message = match record {
                Record::Fragment(frame) => {
                    fragments.push(frame.0);
                    return Ok(());
                }
                Record::Message(message) => message,
            };
            let is_kept = |frame: FrameNumber| kept.frames.contains(frame.0);
            let is_chosen = chosen.has(&message) || kept.takes_stray(&message, paths, policy);
            let is_in_time = match message.when {
                When::Inside => true,
                When::Before if scope >= Scope::FromStart => true,
                When::Before => message.needs.map_or(is_since_start(&message), is_kept),
                When::After => {
                    scope >= Scope::ToEnd || message.needs.or(message.follows).is_some_and(is_kept)
                }
            };
            let frames = fragments.drain(..).chain([message.frame.0]);
            let is_needed = needed.has(&message) || cited.frames.contains(&message.frame.0);
            if is_in_time && (is_chosen || is_needed) {
                kept.frames.extend(frames);
                kept.add(&message, is_chosen, tracker);
            }
            Ok(())
        })?;
        Ok(kept)
    }

    /// Whether a message that is in no stream belongs with the chosen ones.
    fn takes_stray(&self, message: &Message, paths: &IndexSet<Path>, policy: &Policy) -> bool {
        let Path { src, dst, .. } = &paths[message.path];
        let is_of_peer =
            policy.peers.is_empty() || policy.peers.iter().any(|it| it == src || it == dst);
        message.stream.is_none()
            && match message.needs {
                Some(original) => self.frames.contains(original.0),
                None => {
                    (is_of_peer && policy.session.is_none()) || self.paths.contains(&message.path)
                }
            }
    }

    fn add(&mut self, message: &Message, is_chosen: bool, tracker: &Tracker) {
        self.count += 1;
        self.paths.insert(message.path);
        if is_chosen {
            self.chosen += u64::from(message.when == When::Inside);
        } else {
            self.other_sessions
                .extend(message.stream.map(|id| tracker.session_of(id)));
        }
    }
}

/// For each session, the frame from which it has both routers' tables as they are when the window begins.
fn starts(survey: &mut Survey) -> io::Result<HashMap<SessionId, FrameNumber>> {
    let tracker = &survey.outcome.tracker;
    let mut of_stream = HashMap::default();
    survey.records.read(|record| {
        if let Record::Message(message) = record
            && let Some(id) = message.stream.filter(|_| message.when == When::Before)
        {
            let start = of_stream
                .entry(tracker.successor(id))
                .or_insert(message.frame);
            *start = message.table_start.unwrap_or(*start);
        }
        Ok(())
    })?;
    let mut of_session = HashMap::default();
    for (id, start) in of_stream {
        let earliest = of_session.entry(tracker.session_of(id)).or_insert(start);
        *earliest = start.min(*earliest);
    }
    Ok(of_session)
}

#[derive(Default)]
struct Cited {
    frames: HashSet<u64>,
    sessions: HashSet<SessionId>,
}

impl Cited {
    fn of(survey: &mut Survey, policy: &Policy) -> io::Result<Self> {
        let tracker = &survey.outcome.tracker;
        let findings = survey.audit.listed();
        let mut sessions: HashSet<_> = findings.clone().flat_map(|it| it.sessions()).collect();
        let frames: HashSet<_> = findings
            .flat_map(|it| it.related().chain(it.frame()))
            .collect();
        let chosen = tracker.ids().filter(|&id| policy.includes(id, tracker));
        let peers = chosen.filter_map(|id| tracker.partner(id).or(tracker.likely_peer(id)));
        sessions.extend(peers.map(|id| tracker.session_of(id)));
        survey.records.read(|record| {
            if let Record::Message(message) = record
                && frames.contains(&message.frame.0)
            {
                sessions.extend(message.stream.map(|id| tracker.session_of(id)));
            }
            Ok(())
        })?;
        Ok(Self { frames, sessions })
    }
}
