//! Workflow commands, which GitHub Actions shows as annotations.

use std::io::{self, Write};

use super::repeats;
use super::repeats::Item;
use super::results::{AuditResults, omission, outside_window};
use crate::audit::{SettingsLine, Severity};

/// The percent sign goes first, so that nothing is escaped twice.
fn escape_data(text: &str) -> String {
    text.replace('%', "%25")
        .replace('\r', "%0D")
        .replace('\n', "%0A")
}

fn escape_property(text: &str) -> String {
    escape_data(text).replace(':', "%3A").replace(',', "%2C")
}

/// What an annotation is shown on.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Job,
    File(&'a str),
    Setting(&'a SettingsLine),
}

pub(crate) fn annotate(
    out: &mut dyn Write,
    severity: Severity,
    subject: Subject<'_>,
    title: &str,
    message: &str,
) -> io::Result<()> {
    let command = match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "notice",
    };
    let place = match subject {
        Subject::Job => String::new(),
        Subject::File(file) => format!("file={},", escape_property(file)),
        Subject::Setting(line) => {
            format!("file={},line={},", escape_property(&line.file), line.number)
        }
    };
    writeln!(
        out,
        "::{command} {place}title={}::{}",
        escape_property(title),
        escape_data(message)
    )
}

pub(crate) fn write(out: &mut dyn Write, results: &AuditResults) -> io::Result<()> {
    for file in &results.files {
        if let Some(failure) = &file.failure {
            annotate(
                out,
                Severity::Error,
                Subject::File(&file.name),
                "unreadable capture",
                &format!("{} {failure}", file.name),
            )?;
        }
    }
    // GitHub shows only the first ten of each kind.
    for item in repeats::of(&results.files).iter().flatten() {
        let Item { file, finding, .. } = *item;
        let lines: Vec<_> = std::iter::once(finding.message.clone())
            .chain(file.context(finding))
            .chain(item.repetition())
            .collect();
        let capture = Subject::File(file.file_to_open(finding.frame));
        let subject = finding.setting.as_ref().map_or(capture, Subject::Setting);
        let (severity, title) = match finding.concern() {
            Some(severity) => (severity, finding.rule.name.into()),
            None => (Severity::Note, format!("{} (accepted)", finding.rule.name)),
        };
        annotate(out, severity, subject, &title, &lines.join("\n"))?;
    }
    for file in &results.files {
        // A failed job must have an annotation that says why.
        for &(rule, severity, count) in &file.audit.outside {
            if results.fails(severity) {
                annotate(
                    out,
                    severity,
                    Subject::File(&file.name),
                    rule.name,
                    &outside_window(rule, count),
                )?;
            }
        }
        for &(rule, severity, count) in &file.audit.omitted {
            annotate(
                out,
                severity,
                Subject::File(&file.name),
                rule.name,
                &omission(rule, count),
            )?;
        }
    }
    if let Some(note) = results.settings_note() {
        writeln!(out, "{note}")?;
    }
    writeln!(out, "{}: {}", results.verdict().word(), results.totals())
}
