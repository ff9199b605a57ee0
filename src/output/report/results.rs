//! An audit's results, for any format.

use super::diagnoses::{Diagnosed, notes};
use super::link_names::LinkNames;
use crate::audit::{Audit, Finding, Policy, Rule, Severity, Tally};
use crate::calls::CallRecord;
use crate::capture::{FrameId, Span, Timestamp};
use crate::output::terminal::style;
use crate::output::values::time::TimeFormat;
use crate::output::{Styling, both_ends};
use crate::replay::{BothEnds, Bounds, KeyUse, Outcome, Place};
use crate::session::{Session, SessionId, SessionState};
use crate::wire::Dialect;
use crate::words::counted;

#[derive(Default)]
pub(crate) struct FileReport {
    pub name: String,
    pub audit: Audit,
    pub sessions: Vec<Session>,
    pub link_names: LinkNames,
    pub frames: u64,
    pub messages: u64,
    pub start: Option<Timestamp>,
    pub end: Option<Timestamp>,
    /// What `--since` and `--until` show.
    pub bounds: Bounds,
    /// Why the capture was not read to its end.
    pub failure: Option<String>,
    /// The two captures of `--both-ends`.
    pub both_ends: Option<BothEnds>,
    pub key_use: KeyUse,
    pub time_format: TimeFormat,
}

pub(crate) struct AuditResults {
    pub files: Vec<FileReport>,
    /// The rules that were on.
    pub rules: Vec<&'static Rule>,
    pub fail_on: FailOn,
    /// The settings file that was used.
    pub settings_file: Option<String>,
}

/// The findings that give status 1. An error fails the verdict in any case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FailOn {
    AtLeast(Severity),
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Pass,
    Fail,
    /// A file could not be read to its end, or lacks the session that was asked for.
    Incomplete,
}

impl FileReport {
    pub(crate) fn new(name: &str, audit: Audit, policy: &Policy, outcome: &Outcome) -> Self {
        let sessions = audit.sessions(&outcome.tracker, policy);
        let failure = outcome.failure.as_ref().map(ToString::to_string);
        Self {
            name: name.into(),
            audit,
            link_names: LinkNames::new(&sessions, &outcome.interface_names),
            sessions,
            frames: outcome.frames,
            messages: outcome.messages,
            start: outcome.start,
            end: outcome.period().map(|(_, end)| end),
            bounds: policy.window.in_capture(outcome.start),
            failure,
            both_ends: outcome.both_ends.clone(),
            key_use: outcome.key_use,
            time_format: TimeFormat::default(),
        }
    }

    /// The file that a frame is in.
    pub(crate) fn file_of(&self, frame: Option<FrameId>) -> &str {
        frame
            .and_then(|frame| self.both_ends_file_of(frame))
            .unwrap_or(&self.name)
    }

    /// The file that a frame is in, or `None` without `--both-ends`.
    pub(crate) fn both_ends_file_of(&self, frame: FrameId) -> Option<&str> {
        self.both_ends.as_ref()?.file_of(frame)
    }

    pub(crate) fn relative_time(&self, finding: &Finding) -> Option<Span> {
        self.since_start(finding.time)
    }

    pub(crate) fn since_start(&self, time: Option<Timestamp>) -> Option<Span> {
        Some(time? - self.start?)
    }

    pub(crate) fn time_at(&self, since_start: Option<Span>) -> Option<Timestamp> {
        Some(self.start? + since_start?)
    }

    /// The sessions that span some of the window, or have a finding in it.
    pub(crate) fn sessions_in_window(&self) -> impl Iterator<Item = &Session> {
        let with_finding: foldhash::HashSet<_> = self
            .audit
            .listed()
            .chain(self.audit.accepted())
            .flat_map(Finding::sessions)
            .collect();
        self.sessions.iter().filter(move |session| {
            let first = Place {
                frame: session.frames.0,
                time: session.times.0,
            };
            let last = Place {
                frame: session.frames.1,
                time: session.times.1,
            };
            self.bounds.overlaps(first, Some(last)) || with_finding.contains(&session.id)
        })
    }

    /// Whether any of a call is within `--since` and `--until`.
    pub(crate) fn shows_call(&self, call: &CallRecord) -> bool {
        self.bounds
            .overlaps(call.start.place(), Some(call.end.place()))
    }

    pub(crate) fn findings_at(&self, frame: FrameId) -> impl Iterator<Item = &Finding> {
        let findings = &self.audit.findings;
        let start =
            findings.partition_point(|finding| finding.frame.is_some_and(|other| other < frame));
        findings[start..]
            .iter()
            .take_while(move |finding| finding.frame == Some(frame))
    }

    /// Writes a time in the form that `-t` asks for.
    pub(crate) fn time(&self, time: Option<Timestamp>) -> String {
        self.time_format.in_report(time, self.start)
    }

    /// The file to open for a frame. With `--merge`, it is not the one that JSON's `file` names.
    pub(crate) fn file_to_open(&self, frame: Option<FrameId>) -> &str {
        let source = frame.and_then(FrameId::source);
        source.map_or(self.file_of(frame), |source| source.file)
    }

    fn time_clause(&self, finding: &Finding) -> String {
        match (self.time_format, self.relative_time(finding)) {
            (_, None) => String::new(),
            (TimeFormat::Relative, Some(time)) => format!(" at {:.3} s", time.as_seconds()),
            _ => format!(" at {}", self.time(finding.time)),
        }
    }

    /// Names the finding's link if links share their addresses, as in ", on eth1".
    pub(crate) fn link_clause(&self, finding: &Finding) -> String {
        let name = finding.session.and_then(|id| self.link_names.of(id));
        name.map_or(String::new(), |name| format!(", on {name}"))
    }

    /// Gives a finding's frame and time, as in "frame 41 at 9.120 s".
    pub(crate) fn place(&self, finding: &Finding) -> Option<String> {
        Some(format!(
            "frame {}{}{}",
            finding.frame?,
            self.time_clause(finding),
            self.link_clause(finding)
        ))
    }

    /// Gives a finding's file, frame and time, as in "wan0.pcap, frame 41 at 9.120 s".
    pub(crate) fn location(&self, finding: &Finding) -> String {
        let file = self.file_to_open(finding.frame);
        let Some(frame) = finding.frame else {
            return match &finding.setting {
                Some(line) if finding.is_of_whole_run => line.to_string(),
                _ => file.into(),
            };
        };
        let own = frame
            .source()
            .map_or(frame.to_string(), |source| source.number.to_string());
        format!(
            "{file}, frame {own}{}{}",
            self.time_clause(finding),
            self.link_clause(finding)
        )
    }

    /// The lines that a finding needs when it is read alone: its location, its notes, and the
    /// files' labels.
    pub(crate) fn context(&self, finding: &Finding) -> impl Iterator<Item = String> {
        std::iter::once(self.location(finding))
            .chain(notes(finding, Diagnosed::NotYet))
            .chain(self.both_ends.as_ref().map(both_ends::legend))
    }

    /// The errors, then the warnings, then the notes, then what is accepted, each in frame order.
    pub(crate) fn worst_first(&self) -> Vec<&Finding> {
        let mut findings: Vec<_> = self.audit.findings.iter().collect();
        findings.sort_by_key(|finding| std::cmp::Reverse(finding.concern()));
        findings
    }

    /// The rules that have a finding in each session, the worst first.
    pub(crate) fn rules_by_session(&self) -> foldhash::HashMap<SessionId, Vec<&'static str>> {
        let mut rules: foldhash::HashMap<_, Vec<_>> = foldhash::HashMap::default();
        for finding in self.worst_first() {
            for session in finding.sessions() {
                let names = rules.entry(session).or_default();
                names.extend((!names.contains(&finding.rule.name)).then_some(finding.rule.name));
            }
        }
        rules
    }

    /// The sessions that most need looking at come first. Clients that only ask, and have no finding, are left out.
    pub(crate) fn sessions_by_concern(&self) -> Vec<&Session> {
        let mut worst = foldhash::HashMap::default();
        for finding in &self.audit.findings {
            for session in finding.sessions() {
                // What is wrong on one link counts for more there than on those that it only keeps busy.
                let concern = (finding.concern(), finding.session == Some(session));
                let worst = worst.entry(session).or_insert(concern);
                *worst = concern.max(*worst);
            }
        }
        let mut sessions: Vec<_> = self
            .sessions_in_window()
            .filter(|session| !session.only_asks() || worst.contains_key(&session.id))
            .collect();
        sessions.sort_by_key(|session| {
            let concern = (
                worst.get(&session.id),
                matches!(session.state, SessionState::Stalled | SessionState::Down),
                session.state == SessionState::Silent,
                session.dialect != Dialect::Plain,
            );
            std::cmp::Reverse(concern)
        });
        sessions
    }
}

pub(crate) fn settings_note(file: &str) -> String {
    format!("Settings are from {file}.")
}

pub(crate) fn omission(rule: &Rule, count: u64) -> String {
    format!(
        "{} of {} counted and not listed; raise --max-findings",
        counted(count, "finding"),
        rule.name
    )
}

pub(crate) fn outside_window(rule: &Rule, count: u64) -> String {
    format!(
        "{} of {} counted and not listed, being outside --since and --until",
        counted(count, "finding"),
        rule.name
    )
}

impl FailOn {
    fn fails(self, severity: Severity) -> bool {
        match self {
            Self::AtLeast(least) => severity >= least,
            Self::Never => severity == Severity::Error,
        }
    }
}

impl Verdict {
    pub(crate) fn of(tally: Tally, fail_on: FailOn, has_failure: bool) -> Self {
        match tally.worst() {
            _ if has_failure => Self::Incomplete,
            Some(worst) if fail_on.fails(worst) => Self::Fail,
            _ => Self::Pass,
        }
    }

    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Pass => "PASS",
            Self::Fail => "FAIL",
            Self::Incomplete => "INCOMPLETE",
        }
    }
}

impl AuditResults {
    pub(crate) fn tally(&self) -> Tally {
        self.files
            .iter()
            .map(|file| file.audit.tally)
            .fold(Tally::default(), |sum, tally| Tally {
                errors: sum.errors + tally.errors,
                warnings: sum.warnings + tally.warnings,
                notes: sum.notes + tally.notes,
            })
    }

    /// How many findings are accepted, listed or not.
    pub(crate) fn accepted(&self) -> u64 {
        let files = self.files.iter();
        files
            .flat_map(|file| file.audit.accepted_counts.values())
            .sum()
    }

    /// The sentence that names the settings file.
    pub(crate) fn settings_note(&self) -> Option<String> {
        self.settings_file.as_deref().map(settings_note)
    }

    pub(crate) fn file_count(&self) -> usize {
        self.files
            .iter()
            .map(|file| file.both_ends.as_ref().map_or(1, |ends| ends.files.len()))
            .sum()
    }

    pub(crate) fn frames(&self) -> u64 {
        self.files.iter().map(|file| file.frames).sum()
    }

    pub(crate) fn messages(&self) -> u64 {
        self.files.iter().map(|file| file.messages).sum()
    }

    /// The number of digests that fit a key, and the number of all digests.
    pub(crate) fn digests(&self) -> (u64, u64) {
        let uses = self.files.iter().map(|file| file.key_use);
        (
            uses.clone().map(|key_use| key_use.verified_digests).sum(),
            uses.map(|key_use| key_use.digests).sum(),
        )
    }

    pub(crate) fn fails(&self, severity: Severity) -> bool {
        self.fail_on.fails(severity)
    }

    pub(crate) fn verdict(&self) -> Verdict {
        let has_failure = self.files.iter().any(|file| file.failure.is_some());
        Verdict::of(self.tally(), self.fail_on, has_failure)
    }

    /// Sums the audit up, as in "1 error, 0 warnings, 2 notes in 38 messages (54 frames)".
    pub(crate) fn totals(&self) -> String {
        let Tally {
            errors,
            warnings,
            notes,
        } = self.tally();
        let files = if self.file_count() > 1 {
            format!(", {} files", self.file_count())
        } else {
            String::new()
        };
        let findings = [
            counted(errors, "error"),
            counted(warnings, "warning"),
            counted(notes, "note"),
        ]
        .join(", ");
        let (verified, digests) = self.digests();
        let digests = if digests > 0 {
            format!("; {verified} of {} verified", counted(digests, "digest"))
        } else {
            String::new()
        };
        let accepted = match self.accepted() {
            0 => String::new(),
            count => format!(", {count} accepted"),
        };
        format!(
            "{findings}{accepted} in {} ({}{files}){digests}{}",
            counted(self.messages(), "message"),
            counted(self.frames(), "frame"),
            self.outside_clause()
        )
    }

    /// The findings that count, and that `--since` and `--until` do not show.
    pub(crate) fn outside(&self) -> Tally {
        let mut tally = Tally::default();
        for &(_, severity, count) in self.files.iter().flat_map(|file| &file.audit.outside) {
            tally.add(severity, count);
        }
        tally
    }

    fn outside_clause(&self) -> String {
        let tally = self.outside();
        let counts = [
            (tally.errors, "error"),
            (tally.warnings, "warning"),
            (tally.notes, "note"),
        ];
        let some = counts.into_iter().filter(|&(count, _)| count > 0);
        match Vec::from_iter(some.map(|(count, noun)| counted(count, noun))).join(", ") {
            hidden if hidden.is_empty() => hidden,
            hidden => format!("; of these, --since and --until hide {hidden}"),
        }
    }
}

/// The heading above each file's part, where there are several files.
pub(crate) fn heading(file: &str, styling: Styling) -> String {
    styling.paint(style::STRONG, format_args!("==> {file} <=="))
}
