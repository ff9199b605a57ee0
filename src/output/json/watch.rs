//! `watch --json`.

use std::io::{self, Write};

use serde::Serialize;
use serde_with::skip_serializing_none;

use super::report::Finding;
use super::seconds;
use crate::audit::Tally;
use crate::capture::Timestamp;
use crate::output::report::results::{FileReport, Verdict};
use crate::output::values::time::rfc3339;
use crate::watch::{Change, ChangeKind, Cleared, ForgottenSoFar};

/// One line of `trig-rip watch --json`. A key that does not apply is left out.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "event", rename_all = "kebab-case")]
pub(crate) enum Event<'a> {
    /// A finding has opened. If its `id` is open already, it replaces that finding.
    Open(Told<'a>),
    /// A finding is no longer open.
    Clear(Told<'a>),
    /// The last line.
    Summary(Summary<'a>),
}

#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Told<'a> {
    /// The version of this format.
    schema: u32,
    id: u64,
    /// When it opened or cleared: RFC 3339, in UTC. `time` is that of the finding's frame.
    at: String,
    /// The trouble goes on until something mends it. Otherwise the finding is about something that is past.
    lasting: bool,
    /// How often it has opened with no 15 quiet minutes between. From the third time on it stays open.
    openings: u32,
    /// For `clear`: why.
    cleared: Option<Cleared>,
    /// For `clear`: the seconds from the start of the trouble to its end.
    lasted: Option<f64>,
    #[serde(flatten)]
    finding: Finding<'a>,
}

#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Summary<'a> {
    /// The version of this format.
    schema: u32,
    /// When the capture ended, if it had a frame.
    at: Option<String>,
    frames: u64,
    messages: u64,
    /// The findings that are left open.
    errors: u64,
    warnings: u64,
    notes: u64,
    /// The sessions that were forgotten at a limit.
    forgotten: u64,
    /// The errors that were open in those sessions. They fail the verdict too.
    forgotten_errors: u64,
    /// `PASS`, `FAIL` or `INCOMPLETE`.
    verdict: &'static str,
    /// Why the capture was not read to its end.
    failure: Option<&'a str>,
}

pub(crate) fn write_change(
    out: &mut dyn Write,
    change: &Change,
    time: Timestamp,
    file: &FileReport,
) -> io::Result<()> {
    let clear = match change.kind {
        ChangeKind::Cleared { how, lasted } => Some((how, lasted)),
        ChangeKind::Opened | ChangeKind::Replaced => None,
    };
    let told = Told {
        schema: 1,
        id: change.open.id,
        at: rfc3339(time),
        lasting: change.open.is_lasting,
        openings: change.open.openings,
        cleared: clear.map(|(how, _)| how),
        lasted: seconds(clear.map(|(_, lasted)| lasted)),
        finding: Finding::new(file, &change.open.finding),
    };
    let event = match clear {
        Some(_) => Event::Clear(told),
        None => Event::Open(told),
    };
    super::line(out, &event)
}

pub(crate) fn write_summary(
    out: &mut dyn Write,
    verdict: Verdict,
    open: Tally,
    forgotten: ForgottenSoFar,
    file: &FileReport,
) -> io::Result<()> {
    let summary = Summary {
        schema: 1,
        at: file.end.map(rfc3339),
        frames: file.frames,
        messages: file.messages,
        errors: open.errors,
        warnings: open.warnings,
        notes: open.notes,
        forgotten: forgotten.sessions,
        forgotten_errors: forgotten.errors,
        verdict: verdict.word(),
        failure: file.failure.as_deref(),
    };
    super::line(out, &Event::Summary(summary))
}
