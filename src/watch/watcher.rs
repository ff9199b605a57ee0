//! Has the replay audited when that is due, and keeps it within its limits.

use std::io;
use std::ops::ControlFlow;

use foldhash::HashSet;

use super::open_findings::{Change, OpenFinding, OpenFindings};
use super::schedule::Schedule;
use crate::audit::{Audit, Auditor, Severity};
use crate::capture::{Span, Timestamp};
use crate::limits::{self, Exceeded};
use crate::replay::{Monitor, Outcome, Running};
use crate::session::{Analysis, Idle, SessionId, SessionState, StreamId};

/// What is no longer needed is looked for this often.
const BETWEEN_SWEEPS: Span = Span::seconds(3600);
/// A limit is told again after this long.
const BETWEEN_WARNINGS: Span = Span::seconds(24 * 3600);
/// To forget takes as long for one session as for many, so this share of them goes at a limit.
const ONE_SESSION_IN: usize = 16;

/// How things stand at one time.
pub(crate) struct Look<'a> {
    /// On the capture's own clock.
    pub time: Timestamp,
    pub latest_frame: Option<Timestamp>,
    /// As if the capture had ended then.
    pub outcome: &'a Outcome,
    pub audit: Audit,
    /// What has opened or cleared since the last look.
    pub changes: Vec<Change>,
    pub open: Vec<&'a OpenFinding>,
    pub forgotten: ForgottenSoFar,
    pub is_last: bool,
}

/// What has been forgotten at a limit. The verdict must still count it.
#[derive(Clone, Copy, Default)]
pub(crate) struct ForgottenSoFar {
    pub sessions: u64,
    /// The errors that were open in those sessions.
    pub errors: u64,
    /// The sessions in which an ack or an answer was pending.
    pub unjudged: u64,
}

/// The sessions that were forgotten at a limit.
pub(crate) struct Forgetting {
    pub longest_idle: Idle,
    pub idle_for: Span,
    pub sessions: usize,
}

pub(crate) trait Listener {
    fn on_look(&mut self, look: Look<'_>) -> io::Result<()>;

    fn on_limit(&mut self, exceeded: Exceeded, forgetting: Option<Forgetting>);
}

pub(crate) struct Watcher<L> {
    listener: L,
    schedule: Schedule,
    findings: OpenFindings,
    /// The sessions that had a lasting error at the last look.
    broken: HashSet<SessionId>,
    /// The findings of forgotten sessions, which are told with the next look.
    cleared: Vec<Change>,
    forgotten: ForgottenSoFar,
    /// The steady time of the latest audit.
    last_audit: Timestamp,
    latest_packet: Timestamp,
    latest_frame: Option<Timestamp>,
    last_sweep: Option<Timestamp>,
    /// Each limit that has been told lately, with the time.
    warned: Vec<(Exceeded, Timestamp)>,
    error: Option<io::Error>,
}

impl<L: Listener> Watcher<L> {
    pub(crate) fn new(listener: L, is_live: bool) -> Self {
        Self {
            listener,
            schedule: Schedule::new(is_live),
            findings: OpenFindings::default(),
            broken: HashSet::default(),
            cleared: Vec::new(),
            forgotten: ForgottenSoFar::default(),
            last_audit: Timestamp::default(),
            latest_packet: Timestamp::default(),
            latest_frame: None,
            last_sweep: None,
            warned: Vec::new(),
            error: None,
        }
    }

    /// Takes the audit of the whole capture, and gives the listener back.
    pub(crate) fn finish(mut self, auditor: Auditor<'_>, outcome: &Outcome) -> io::Result<L> {
        if let Some(error) = self.error {
            return Err(error);
        }
        let time = outcome.end_time.unwrap_or_default();
        // A live input's last silence counts as part of the capture, and has no frame.
        if !self.schedule.is_live {
            self.latest_frame = outcome.end_time;
        }
        self.look(auditor.finish(outcome), outcome, time, true)?;
        Ok(self.listener)
    }

    fn look(
        &mut self,
        audit: Audit,
        outcome: &Outcome,
        time: Timestamp,
        is_last: bool,
    ) -> io::Result<()> {
        let mut changes = std::mem::take(&mut self.cleared);
        changes.extend(self.findings.update(&audit.findings, time, is_last));
        let errors = self.findings.open().filter(|open| open.breaks_link());
        self.broken = errors.filter_map(|open| open.finding.session).collect();
        self.listener.on_look(Look {
            time,
            latest_frame: self.latest_frame,
            outcome,
            audit,
            changes,
            open: self.findings.open().collect(),
            forgotten: self.forgotten,
            is_last,
        })
    }

    /// Audits the replay as if it ended at this time, and gives the sessions in which something is pending.
    fn audit(
        &mut self,
        time: Timestamp,
        replay: &mut Running<'_, Auditor<'_>>,
    ) -> ControlFlow<(), HashSet<SessionId>> {
        replay.observer().drop_repeats();
        let (auditor, outcome) = replay.as_if_ended(time);
        let tracker = &outcome.tracker;
        let is_pending = |&id: &StreamId| tracker.stream(id).state() == SessionState::Pending;
        let pending = tracker.ids().filter(is_pending);
        let pending: HashSet<_> = pending.map(|id| tracker.session_of(id)).collect();
        self.schedule
            .on_audit(time, tracker.weight(), !pending.is_empty());
        self.last_audit = time;
        let audit = auditor.finish(&outcome);
        if let Err(error) = self.look(audit, &outcome, replay.clock_time(time), false) {
            self.error = Some(error);
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(pending)
    }

    /// Forgets the sessions that have ended: an audit found them long idle, and they have no route and no open finding.
    fn sweep(&mut self, now: Timestamp, replay: &mut Running<'_, Auditor<'_>>) -> Option<Exceeded> {
        self.last_sweep = Some(now);
        let tracker = replay.tracker();
        let in_trouble = self
            .findings
            .open()
            .flat_map(|open| open.finding.sessions());
        let in_trouble: HashSet<_> = in_trouble.collect();
        let has_ended = |idle: &Idle| {
            self.last_audit - idle.since > Span::from(limits::EMPTY_SESSIONS_KEPT)
                && !in_trouble.contains(&idle.session)
                && !tracker.has_routes_in_use(idle.stream, now)
        };
        let ended = tracker.idle_sessions().into_iter().filter(has_ended);
        replay.forget(&Vec::from_iter(ended.map(|idle| idle.stream)))
    }

    /// Forgets the longest idle sessions until no limit is passed.
    fn make_room(
        &mut self,
        pending: &HashSet<SessionId>,
        replay: &mut Running<'_, Auditor<'_>>,
    ) -> Option<Forgetting> {
        let now = self.latest_packet;
        let idle = replay.tracker().idle_sessions();
        let longest_idle = *idle.first()?;
        let mut sessions = 0;
        for some in idle.chunks(idle.len().div_ceil(ONE_SESSION_IN)) {
            sessions += some.len();
            let ids: HashSet<_> = some.iter().map(|idle| idle.session).collect();
            self.forgotten.unjudged += ids.intersection(pending).count() as u64;
            for change in self.findings.forget(&ids, replay.clock_time(now)) {
                self.forgotten.errors += u64::from(change.open.finding.severity == Severity::Error);
                self.cleared.push(change);
            }
            if replay
                .forget(&Vec::from_iter(some.iter().map(|idle| idle.stream)))
                .is_none()
            {
                break;
            }
        }
        self.forgotten.sessions += sessions as u64;
        Some(Forgetting {
            longest_idle,
            idle_for: now - longest_idle.since,
            sessions,
        })
    }
}

impl<'p, L: Listener> Monitor<Auditor<'p>> for Watcher<L> {
    fn on_time(
        &mut self,
        now: Timestamp,
        replay: &mut Running<'_, Auditor<'p>>,
    ) -> ControlFlow<()> {
        self.latest_frame = replay.latest_frame();
        while let Some(due) = self.schedule.next_due(now) {
            self.audit(due, replay)?;
        }
        if now - *self.last_sweep.get_or_insert(now) >= BETWEEN_SWEEPS {
            replay.observer().drop_repeats();
            self.sweep(now, replay);
        }
        ControlFlow::Continue(())
    }

    fn on_packet(&mut self, now: Timestamp, analysis: Option<&Analysis>) {
        self.latest_packet = now;
        // A resend may break a link, and anything else may mend one.
        let may_matter = analysis.is_some_and(|analysis| {
            let is_broken = analysis.session.is_some_and(|id| self.broken.contains(&id));
            analysis.resends.is_some() != is_broken
        });
        self.schedule.on_packet(now, may_matter);
    }

    fn on_limit(
        &mut self,
        exceeded: Exceeded,
        replay: &mut Running<'_, Auditor<'p>>,
    ) -> ControlFlow<()> {
        let now = self.latest_packet;
        let is_swept = self
            .last_sweep
            .is_some_and(|last| now - last < Span::seconds(60));
        let forgetting = match exceeded {
            // Earlier calls and withdrawn routes count towards these limits until a sweep.
            Exceeded::Sessions(_) | Exceeded::Routes(_)
                if !is_swept && self.sweep(now, replay).is_none() =>
            {
                return ControlFlow::Continue(());
            }
            Exceeded::Sessions(_)
            | Exceeded::Routes(_)
            | Exceeded::OutstandingUpdates
            | Exceeded::MulticastPeers => {
                // A session's findings must be told before it is forgotten.
                let pending = self.audit(self.last_audit.max(now + Span::millis(1)), replay)?;
                self.make_room(&pending, replay)
            }
            _ => None,
        };
        self.warned
            .retain(|&(_, when)| now - when < BETWEEN_WARNINGS);
        if self.warned.iter().all(|&(told, _)| told != exceeded) {
            self.warned.push((exceeded, now));
            self.listener.on_limit(exceeded, forgetting);
        }
        ControlFlow::Continue(())
    }
}
