//! A line when a finding opens, and one when it clears.

use std::io::{self, Write};

use foldhash::{HashMap, HashSet};

use crate::audit::{Finding, Severity, Tally};
use crate::capture::Timestamp;
use crate::output::report::results::{FileReport, Verdict};
use crate::output::terminal::style::{self, Styling};
use crate::output::values::strings::printable;
use crate::output::values::time::{TimeFormat, calendar, length};
use crate::replay::Zone;
use crate::session::SessionId;
use crate::watch::{Change, ChangeKind, Cleared, ForgottenSoFar, OpenFinding};
use crate::words::counted;

/// A broken link has an error for each direction and rule. They make one line.
struct BrokenLink {
    told: OpenFinding,
    ids: Vec<u64>,
    /// The outage has left an error that stays open when the link is mended.
    has_left_error: bool,
}

/// A change that is told.
struct Line {
    change: Change,
    has_left_error: bool,
}

impl From<Change> for Line {
    fn from(change: Change) -> Self {
        Self {
            change,
            has_left_error: false,
        }
    }
}

pub(crate) struct Lines {
    styling: Styling,
    /// `None` stands for the local date and time, to the second.
    time_format: Option<TimeFormat>,
    broken: HashMap<SessionId, BrokenLink>,
    /// The ids of the errors that outages have left, which have had no line of their own.
    untold: HashSet<u64>,
}

impl Lines {
    pub(crate) fn new(styling: Styling, time_format: Option<TimeFormat>) -> Self {
        Self {
            styling,
            time_format,
            broken: HashMap::default(),
            untold: HashSet::default(),
        }
    }

    pub(crate) fn write(
        &mut self,
        out: &mut dyn Write,
        changes: &[&Change],
        time: Timestamp,
        file: &FileReport,
    ) -> io::Result<()> {
        // An error that takes over from another in one audit must not seem to mend the link.
        let (clears, opens): (Vec<&Change>, Vec<_>) = changes
            .iter()
            .partition(|change| matches!(change.kind, ChangeKind::Cleared { .. }));
        let opens = Vec::from_iter(opens.into_iter().filter_map(|change| self.fold(change)));
        let clears = Vec::from_iter(clears.into_iter().filter_map(|change| self.fold(change)));
        let time = self.time(time, file);
        for line in clears.iter().chain(&opens) {
            writeln!(out, "{time}  {}", self.text(line, file))?;
        }
        Ok(())
    }

    pub(crate) fn write_summary(
        &self,
        out: &mut dyn Write,
        verdict: Verdict,
        open: Tally,
        forgotten: ForgottenSoFar,
        time: Timestamp,
        file: &FileReport,
    ) -> io::Result<()> {
        let style = match verdict {
            Verdict::Pass => style::GOOD,
            Verdict::Fail | Verdict::Incomplete => style::of(Severity::Error),
        };
        let time = file
            .start
            .map_or(String::new(), |_| self.time(time, file) + "  ");
        let forgotten = match forgotten.sessions {
            0 => String::new(),
            sessions => format!(
                "; {} forgotten, with {}",
                counted(sessions, "session"),
                counted(forgotten.errors, "error")
            ),
        };
        writeln!(
            out,
            "{time}{}: {} and {} open after {} ({}){forgotten}",
            self.styling.paint(style, verdict.word()),
            counted(open.errors, "error"),
            counted(open.warnings, "warning"),
            counted(file.messages, "message"),
            counted(file.frames, "frame"),
        )
    }

    /// The change to tell, unless the line for its link stands.
    fn fold(&mut self, change: &Change) -> Option<Line> {
        let Change { kind, open } = change;
        let Some(session) = open.finding.session.filter(|_| open.breaks_link()) else {
            return self.fold_past(change).map(Line::from);
        };
        if let ChangeKind::Cleared { how, lasted } = *kind {
            let link = self.broken.get_mut(&session)?;
            link.ids.retain(|&id| id != open.id);
            if !link.ids.is_empty() {
                return None;
            }
            let BrokenLink {
                told,
                has_left_error,
                ..
            } = self.broken.remove(&session)?;
            let lasted = open.since + lasted - told.since.min(open.since);
            let openings = open.openings.max(told.openings);
            let change = Change {
                kind: ChangeKind::Cleared { how, lasted },
                open: OpenFinding { openings, ..told },
            };
            return Some(Line {
                change,
                has_left_error,
            });
        }
        let link = self.broken.entry(session).or_insert(BrokenLink {
            told: open.clone(),
            ids: Vec::new(),
            has_left_error: false,
        });
        let is_first = link.ids.is_empty();
        // The two directions may differ in their causes, and only the one that was told is followed.
        let has_new_cause =
            open.finding
                .cause()
                .is_some_and(|cause| match link.told.finding.cause() {
                    Some(told) => told != cause && open.id == link.told.id,
                    None => true,
                });
        link.ids
            .extend((!link.ids.contains(&open.id)).then_some(open.id));
        if has_new_cause {
            (link.told.id, link.told.finding) = (open.id, open.finding.clone());
        }
        let kind = if is_first {
            *kind
        } else {
            ChangeKind::Replaced
        };
        let open = open.clone();
        (is_first || has_new_cause).then(|| Change { kind, open }.into())
    }

    /// An answer that comes too late is an error for good. It must not look like a new outage.
    fn fold_past(&mut self, Change { kind, open }: &Change) -> Option<Change> {
        let finding = &open.finding;
        let is_of_exchange =
            finding.severity == Severity::Error && finding.rule.needs_both_directions();
        let session = finding.session.filter(|_| is_of_exchange);
        let kind = match (kind, session.and_then(|id| self.broken.get_mut(&id))) {
            (ChangeKind::Cleared { .. }, _) if self.untold.remove(&open.id) => return None,
            (ChangeKind::Opened | ChangeKind::Replaced, Some(link)) => {
                link.has_left_error = true;
                self.untold
                    .extend((*kind == ChangeKind::Opened).then_some(open.id));
                return None;
            }
            (ChangeKind::Replaced, None) if self.untold.remove(&open.id) => ChangeKind::Opened,
            _ => *kind,
        };
        let open = open.clone();
        Some(Change { kind, open })
    }

    fn time(&self, time: Timestamp, file: &FileReport) -> String {
        match self.time_format {
            Some(format) => format.in_report(Some(time), file.start),
            None => calendar(time, Zone::Local),
        }
    }

    fn text(&self, line: &Line, file: &FileReport) -> String {
        let Change { kind, open } = &line.change;
        let finding = &open.finding;
        let severity = style::of(finding.severity);
        let (word, style) = match kind {
            ChangeKind::Opened => ("OPEN ", severity),
            ChangeKind::Replaced => ("STILL", severity),
            ChangeKind::Cleared { .. } => ("CLEAR", style::GOOD),
        };
        let remarks = match *kind {
            ChangeKind::Cleared { how, lasted } => {
                let mut remarks = vec![ending(how, &length(lasted), open.openings)];
                remarks.extend(
                    line.has_left_error
                        .then(|| "it still counts as an error".into()),
                );
                remarks
            }
            ChangeKind::Opened | ChangeKind::Replaced => {
                let diagnosis = finding.diagnosis.iter();
                let cause = diagnosis
                    .map(|found| format!("cause ({}): {}", found.cause.code, found.evidence));
                let flap = open
                    .is_flapping()
                    .then(|| "it flaps, and stays open until it has been quiet for 15 min".into());
                cause.chain(flap).collect()
            }
        };
        let mut text = format!(
            "{finding}{}{}",
            address_clause(finding),
            file.link_clause(finding)
        );
        text.extend(remarks.iter().map(|remark| format!("; {remark}")));
        format!("{}  {}", self.styling.paint(style, word), printable(&text))
    }
}

/// A named router may speak plain RIP on several links, and only its address then tells which is meant.
fn address_clause(finding: &Finding) -> String {
    match finding.addresses {
        Some((src, _))
            if finding.rule.is_about_plain_speakers() && src.to_string() != format!("{src:#}") =>
        {
            format!(", at {src:#}")
        }
        _ => String::new(),
    }
}

fn ending(how: Cleared, lasted: &str, openings: u32) -> String {
    match how {
        Cleared::Forgotten => format!("its session was forgotten after {lasted}"),
        Cleared::Quiet if openings > 1 => {
            format!("it opened {openings} times, and has been quiet for 15 min")
        }
        Cleared::Quiet => "it has not happened for 15 min".into(),
        Cleared::Mended => format!("it lasted {lasted}"),
    }
}
