//! An audit's report as text.

use std::io::{self, Write};

use super::diagnoses::notes;
use super::repeats;
use super::repeats::Item;
use super::results::{AuditResults, FileReport, Verdict, heading, omission};
use crate::audit::Severity;
use crate::limits;
use crate::output::summaries::sessions;
use crate::output::terminal::style;
use crate::output::{Styling, both_ends};

pub(crate) fn write(
    out: &mut dyn Write,
    results: &AuditResults,
    styling: Styling,
) -> io::Result<()> {
    for ends in results
        .files
        .iter()
        .filter_map(|file| file.both_ends.as_ref())
    {
        writeln!(out, "{}\n", both_ends::describe(ends).join("\n"))?;
    }
    for group in repeats::of(&results.files) {
        group
            .iter()
            .try_for_each(|item| write_finding(out, item, styling))?;
        writeln!(out)?;
    }
    for file in &results.files {
        for &(rule, severity, count) in &file.audit.omitted {
            writeln!(
                out,
                "{}: {}\n",
                styling.paint(style::of(severity), severity),
                omission(rule, count)
            )?;
        }
    }
    for file in results
        .files
        .iter()
        .filter(|file| file.sessions_in_window().next().is_some())
    {
        if results.files.len() > 1 {
            writeln!(out, "{}", heading(&file.name, styling))?;
        }
        write_sessions(out, file, styling)?;
    }
    let worst = results
        .files
        .iter()
        .flat_map(|file| file.audit.listed())
        .rev()
        .max_by_key(|finding| finding.severity);
    if let Some(worst) = worst.filter(|worst| worst.severity > Severity::Note) {
        writeln!(
            out,
            "For causes and remedies, run `trig-rip explain {}`.",
            worst.cause().unwrap_or(worst.rule.name)
        )?;
    }
    if let Some(note) = results.settings_note() {
        writeln!(out, "{note}")?;
    }
    write_verdict(out, results, styling)
}

pub(crate) fn write_verdict(
    out: &mut dyn Write,
    results: &AuditResults,
    styling: Styling,
) -> io::Result<()> {
    let style = if results.verdict() == Verdict::Pass {
        style::GOOD
    } else {
        style::of(Severity::Error)
    };
    writeln!(
        out,
        "{}: {}",
        styling.paint(style, results.verdict().word()),
        results.totals()
    )
}

fn write_sessions(out: &mut dyn Write, file: &FileReport, styling: Styling) -> io::Result<()> {
    let sessions = file.sessions_by_concern();
    let (shown, rest) = sessions.split_at(sessions.len().min(limits::TEXT_SESSIONS));
    if !shown.is_empty() {
        sessions::write_overview(out, file, shown, styling)?;
    }
    if !rest.is_empty() {
        writeln!(
            out,
            "and {} more; `trig-rip sessions` lists them all",
            rest.len()
        )?;
    }
    if let Some(askers) = sessions::askers(&file.sessions) {
        writeln!(out, "{askers}")?;
    }
    if file.both_ends.is_some() {
        writeln!(out)?;
        both_ends::write_deliveries(out, shown, styling)?;
    }
    writeln!(out)
}

fn write_finding(out: &mut dyn Write, item: &Item<'_>, styling: Styling) -> io::Result<()> {
    let Item {
        file,
        finding,
        diagnosed,
        ..
    } = *item;
    let label = styling.paint(
        style::of_finding(finding),
        format_args!("{}[{}]", finding.label(), finding.rule.name),
    );
    writeln!(
        out,
        "{label}: {}",
        styling.paint(style::STRONG, &finding.message)
    )?;
    writeln!(
        out,
        "  {} {}",
        styling.paint(style::FAINT, "-->"),
        file.location(finding)
    )?;
    item.repetition()
        .into_iter()
        .chain(notes(finding, diagnosed))
        .try_for_each(|line| writeln!(out, "  {} {line}", styling.paint(style::FAINT, " =")))
}
