//! Compares each audit with the one before, so that each trouble is told once.

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::audit::{Finding, Severity};
use crate::capture::{Span, Timestamp};
use crate::link::Address;
use crate::session::SessionId;

/// Trouble that has not been seen for this long is over. If it comes back sooner, it flaps.
const QUIET: Span = Span::seconds(15 * 60);
/// A past error that keeps happening is told no more often than this.
const BETWEEN_REMINDERS: Span = Span::seconds(24 * 3600);
/// A finding that has opened this often stays open until it has been quiet.
const OPENINGS_OF_A_FLAP: u32 = 3;

/// All the findings with one key are one trouble.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    rule: &'static str,
    severity: Severity,
    is_lasting: bool,
    session: Option<SessionId>,
    /// The source of a packet that is in no session.
    sender: Option<Address>,
}

#[derive(Clone)]
pub(crate) struct OpenFinding {
    pub id: u64,
    /// As the latest audit that had it gave it.
    pub finding: Finding,
    /// Its trouble goes on until something mends it. Any other finding is about something that is past.
    pub is_lasting: bool,
    /// When its trouble began.
    pub since: Timestamp,
    /// How often it has opened with no quiet time between.
    pub openings: u32,
}

#[derive(Clone)]
pub(crate) struct Change {
    pub kind: ChangeKind,
    pub open: OpenFinding,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ChangeKind {
    Opened,
    /// An open finding has a new cause, or something that was past has happened again.
    Replaced,
    Cleared {
        how: Cleared,
        lasted: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Cleared {
    /// An audit no longer has it.
    Mended,
    /// It has not happened for 15 minutes.
    Quiet,
    /// Its session was forgotten at a limit.
    Forgotten,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    /// It is part of a trouble in its session that has been told.
    Untold,
    /// It flaps and stays open, although no audit has had it since this time.
    Held(Timestamp),
    /// It cleared at this time, and is remembered in case it flaps.
    Closed(Timestamp),
}

struct Entry {
    open: OpenFinding,
    state: State,
    causes_told: Vec<&'static str>,
    /// The last audit showed its trouble to be over.
    was_quiet: bool,
}

#[derive(Default)]
pub(super) struct OpenFindings {
    entries: IndexMap<Key, Entry, RandomState>,
    last_id: u64,
}

impl Key {
    fn of(finding: &Finding, now: Timestamp) -> Self {
        Self {
            rule: finding.rule.name,
            severity: finding.severity,
            is_lasting: finding
                .last_seen
                .is_none_or(|last| last >= now && !finding.rule.judges_one_message()),
            session: finding.session,
            sender: finding.src().filter(|_| finding.session.is_none()),
        }
    }
}

impl OpenFinding {
    pub(crate) fn breaks_link(&self) -> bool {
        self.is_lasting && self.finding.severity == Severity::Error
    }

    pub(crate) fn is_flapping(&self) -> bool {
        self.openings >= OPENINGS_OF_A_FLAP
    }
}

impl OpenFindings {
    pub(super) fn open(&self) -> impl Iterator<Item = &OpenFinding> {
        let open = self.entries.values().filter(|entry| entry.is_open());
        open.map(|entry| &entry.open)
    }

    /// Takes the findings of an audit up to `now`. After the last, only what that audit has stays open.
    pub(super) fn update(
        &mut self,
        findings: &[Finding],
        now: Timestamp,
        is_last: bool,
    ) -> Vec<Change> {
        let present = present(findings, now, is_last);
        let told = self.entries.iter().filter(|(_, entry)| entry.is_open());
        let told: HashSet<Key> = told.map(|(key, _)| *key).collect();
        let in_error: HashSet<_> = told
            .iter()
            .chain(present.keys())
            .filter(|key| key.severity == Severity::Error && key.is_lasting)
            .filter_map(|key| key.session)
            .collect();

        let mut changes = Vec::new();
        self.entries.retain(|key, entry| {
            if !present.contains_key(key) {
                changes.extend(entry.on_absent(now, is_last));
            }
            !matches!(entry.state, State::Closed(since) if now - since >= QUIET)
        });
        for (key, finding) in present {
            let as_lasting = Key {
                is_lasting: true,
                ..key
            };
            let has_just_ended = !key.is_lasting && told.contains(&as_lasting);
            let is_in_error = key.session.is_some_and(|id| in_error.contains(&id));
            let is_part_of_other =
                key.severity < Severity::Error && (has_just_ended || is_in_error);
            let entry = self.entries.entry(key).or_insert_with(|| {
                self.last_id += 1;
                Entry::new(self.last_id, finding, key.is_lasting, now)
            });
            changes.extend(entry.on_present(finding, is_part_of_other, now));
        }
        changes
    }

    pub(super) fn forget(&mut self, sessions: &HashSet<SessionId>, now: Timestamp) -> Vec<Change> {
        let is_forgotten = |key: &Key| key.session.is_some_and(|id| sessions.contains(&id));
        let forgotten = self.entries.extract_if(.., |key, _| is_forgotten(key));
        forgotten
            .filter(|(_, entry)| entry.is_open())
            .map(|(_, entry)| entry.cleared(Cleared::Forgotten, now))
            .collect()
    }
}

/// One finding for each trouble: the first of one that lasts, and the latest of one that is past.
fn present(
    findings: &[Finding],
    now: Timestamp,
    is_last: bool,
) -> IndexMap<Key, &Finding, RandomState> {
    // An error stays, since `audit` gives it however long ago it was.
    let is_present = |finding: &&Finding| {
        let is_over = finding.last_seen.is_some_and(|last| now - last >= QUIET);
        !finding.is_accepted()
            && (finding.severity == Severity::Error || !is_over)
            && (is_last || !finding.rule.is_about_the_end())
    };
    let mut present = IndexMap::default();
    for finding in findings.iter().filter(is_present) {
        let key = Key::of(finding, now);
        let kept: &mut &Finding = present.entry(key).or_insert(finding);
        if !key.is_lasting && finding.last_seen > kept.last_seen {
            *kept = finding;
        }
    }
    present
}

impl Entry {
    fn new(id: u64, finding: &Finding, is_lasting: bool, now: Timestamp) -> Self {
        Self {
            open: OpenFinding {
                id,
                finding: finding.clone(),
                is_lasting,
                since: now,
                openings: 0,
            },
            state: State::Closed(now),
            causes_told: Vec::new(),
            was_quiet: false,
        }
    }

    fn is_open(&self) -> bool {
        matches!(self.state, State::Open | State::Held(_))
    }

    fn on_present(
        &mut self,
        finding: &Finding,
        is_part_of_other: bool,
        now: Timestamp,
    ) -> Option<Change> {
        let before = std::mem::replace(&mut self.open.finding, finding.clone());
        let pause = finding
            .last_seen
            .zip(before.last_seen)
            .map(|(last, before)| last - before);
        let has_recurred = !self.open.is_lasting && pause > Some(Span::ZERO);
        let is_quiet = finding.last_seen.is_some_and(|last| now - last >= QUIET);
        // Where audits are rationed, a pause between two of them may have had repeats.
        let was_over =
            std::mem::replace(&mut self.was_quiet, is_quiet) || pause >= Some(BETWEEN_REMINDERS);
        let kind = match self.state {
            State::Closed(_) | State::Untold if is_part_of_other => {
                self.state = State::Untold;
                return None;
            }
            State::Untold if !self.open.is_lasting && !has_recurred => return None,
            State::Closed(_) | State::Untold => {
                // The time before an earlier clear has been told already.
                let began = finding.time.unwrap_or(now);
                self.open.since = match self.state {
                    State::Closed(cleared) if self.open.openings > 0 => began.max(cleared),
                    _ => began,
                };
                self.open.openings += 1;
                self.causes_told.clear();
                ChangeKind::Opened
            }
            State::Held(_) => {
                self.open.openings += 1;
                self.state = State::Open;
                return None;
            }
            State::Open if has_recurred && was_over => ChangeKind::Replaced,
            State::Open => {
                finding
                    .cause()
                    .filter(|cause| !self.causes_told.contains(cause))?;
                ChangeKind::Replaced
            }
        };
        self.state = State::Open;
        self.causes_told.extend(
            finding
                .cause()
                .filter(|cause| !self.causes_told.contains(cause)),
        );
        Some(Change {
            kind,
            open: self.open.clone(),
        })
    }

    fn on_absent(&mut self, now: Timestamp, is_last: bool) -> Option<Change> {
        let last_seen = self
            .open
            .finding
            .last_seen
            .filter(|_| !self.open.is_lasting);
        let (how, end) = match (self.state, last_seen) {
            (State::Closed(_), _) => return None,
            (State::Untold, _) => {
                self.state = State::Closed(now);
                return None;
            }
            (State::Open, Some(last)) if now - last >= QUIET => (Cleared::Quiet, last),
            (State::Open, _) if self.open.is_flapping() && !is_last => {
                self.state = State::Held(now);
                return None;
            }
            (State::Open, _) => (Cleared::Mended, now),
            (State::Held(since), _) if now - since >= QUIET => (Cleared::Quiet, since),
            (State::Held(since), _) if is_last => (Cleared::Mended, since),
            (State::Held(_), _) => return None,
        };
        self.state = State::Closed(end);
        Some(self.cleared(how, end))
    }

    fn cleared(&self, how: Cleared, end: Timestamp) -> Change {
        let lasted = (end - self.open.since).max(Span::ZERO);
        Change {
            kind: ChangeKind::Cleared { how, lasted },
            open: self.open.clone(),
        }
    }
}
