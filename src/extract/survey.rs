//! The first reading: an audit, and a record of each message for the choices that follow.

use std::ops::ControlFlow;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::original::{Error, Request};
use crate::audit::{Audit, Auditor, Policy};
use crate::capture::{DropReport, FrameId, FrameNumber, Source, Timestamp};
use crate::limits;
use crate::link::{Address, Link, Mac};
use crate::replay::{Observation, Observer, Outcome, Place, Settings, Window, replay};
use crate::session::{StreamId, Tracker};
use crate::spool::Spool;
use crate::wire::Role;

/// Where a message went.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Path {
    pub link: Link,
    pub member_links: Vec<Link>,
    /// The source and the destination of a PPPoE session's frame.
    pub stations: [Option<Mac>; 2],
    pub src: Address,
    pub dst: Address,
}

/// Where a message is, as to `--since` and `--until`.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum When {
    Before,
    Inside,
    After,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Record {
    /// A frame with a fragment of the next message.
    Fragment(FrameNumber),
    Message(Message),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Message {
    pub frame: FrameNumber,
    pub steady: i64,
    pub when: When,
    pub stream: Option<StreamId>,
    /// An index of the survey's paths.
    pub path: usize,
    pub is_to_all: bool,
    /// The frame that this acknowledges, or is a duplicate of. It makes no sense without that.
    pub needs: Option<FrameNumber>,
    /// The frame that this sends again, or the request that it answers.
    pub follows: Option<FrameNumber>,
    /// If it begins the sender's whole table, its own frame or that of the request that it answers.
    pub table_start: Option<FrameNumber>,
}

pub(super) struct Survey {
    pub outcome: Outcome,
    /// The findings for what was chosen, without any key.
    pub audit: Audit,
    /// The findings for every session, if only some were chosen.
    pub whole_audit: Option<Audit>,
    pub records: Spool<Record>,
    pub paths: IndexSet<Path>,
    /// The time of the first message that is not before the window.
    pub window_start: Option<Timestamp>,
    pub drops: Vec<DropReport>,
}

struct Recorder<'a> {
    window: &'a Window,
    records: Spool<Record>,
    paths: IndexSet<Path>,
    window_start: Option<Timestamp>,
}

/// An audit that lists enough findings for them to be compared.
pub(super) fn audit(
    source: &mut impl Source,
    settings: &Settings,
    policy: &Policy,
    other: impl Observer,
) -> (Audit, Outcome) {
    let policy = Policy {
        max_findings: limits::EXTRACT_FINDINGS,
        ..policy.clone()
    };
    let mut observers = (Auditor::new(&policy), other);
    let outcome = replay(source, settings, &mut observers);
    (observers.0.finish(&outcome), outcome)
}

impl Survey {
    pub(super) fn of(request: &Request<'_>, settings: &Settings) -> Result<Self, Error> {
        let mut recorder = Recorder {
            window: &request.policy.window,
            records: Spool::default(),
            paths: IndexSet::new(),
            window_start: None,
        };
        let (audit, outcome) = audit(
            &mut request.open()?,
            settings,
            request.policy,
            &mut recorder,
        );
        if recorder.paths.len() > limits::EXTRACT_PATHS {
            return Err(Error::TooManyPaths);
        }
        let whole_audit = if request.chooses_every_session() {
            None
        } else {
            Some(self::audit(&mut request.open()?, settings, &Policy::default(), ()).0)
        };
        let mut drops = Vec::new();
        if outcome.tracker.losses().by_statistics.is_some() {
            let mut original = request.open()?;
            // The audit has reported any damage.
            let _ = original.read_all(|_| ControlFlow::Continue(()));
            drops = original.take_drops().reports().to_vec();
            drops.sort_by_key(|report| report.before);
        }
        Ok(Self {
            outcome,
            audit,
            whole_audit,
            records: recorder.records,
            paths: recorder.paths,
            window_start: recorder.window_start,
            drops,
        })
    }
}

impl Observer for &mut Recorder<'_> {
    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        let Observation {
            packet, analysis, ..
        } = *observation;
        let (stamp, datagram, message) = (&packet.stamp, &packet.datagram, &packet.message);
        let bounds = self.window.in_capture(observation.start);
        let place = Place::from(stamp);
        let when = if bounds.contains(place) {
            When::Inside
        } else if bounds.since.is_some_and(|since| since.is_after(place)) {
            When::Before
        } else {
            When::After
        };
        if when != When::Before {
            self.window_start.get_or_insert(stamp.steady);
        }
        let stations = [datagram.envelope.src_mac, datagram.envelope.dst_mac];
        let mut links = datagram.member_links.iter().chain([datagram.link]);
        let is_pppoe = links.any(Link::is_pppoe_session);
        let (path, _) = self.paths.insert_full(Path {
            link: datagram.link.clone(),
            member_links: datagram.member_links.to_vec(),
            stations: stations.map(|station| station.filter(|_| is_pppoe)),
            src: stamp.src,
            dst: stamp.dst,
        });
        let is_first_fragment = message.fragment().is_some_and(|(number, _)| number == 1);
        let begins_table = message.role() == Some(Role::Response)
            && analysis.resends.is_none()
            && (message.flush() == Some(true) || is_first_fragment);
        let number = |frame: FrameId| frame.number;
        for frame in datagram.earlier_frames {
            self.records.push(&Record::Fragment(frame.number));
        }
        self.records.push(&Record::Message(Message {
            frame: stamp.frame.number,
            steady: stamp.steady.0,
            when,
            stream: analysis.stream,
            path,
            is_to_all: packet.is_to_all(),
            needs: analysis.acks.or(analysis.duplicate_of).map(number),
            follows: analysis.resends.or(analysis.answers).map(number),
            table_start: begins_table.then(|| number(analysis.answers.unwrap_or(stamp.frame))),
        }));
        if self.paths.len() > limits::EXTRACT_PATHS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
