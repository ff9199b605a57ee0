//! A probe's outcomes, as text, as JUnit and as annotations for GitHub.

use std::io::{self, Write};

use super::Styling;
use super::report::github::{Subject, annotate};
use super::report::junit;
use super::report::junit::Case;
use super::report::results::settings_note;
use super::terminal::style;
use crate::audit::Severity;
use crate::probe::{CHECKS, Grade, Level, Outcome, Report};

pub(crate) struct Results<'a> {
    pub router: &'a str,
    pub report: &'a Report,
    /// The least level whose failure fails the verdict.
    pub fail_on: Level,
    pub settings_file: Option<String>,
}

/// Gives a check's line, and for a failure the requirement below it.
pub(crate) fn row(outcome: &Outcome, styling: Styling) -> String {
    let Outcome {
        check, judgement, ..
    } = outcome;
    let style = match (judgement.grade, check.level) {
        (Grade::Pass, _) => style::GOOD,
        (Grade::Skip, _) => style::FAINT,
        (Grade::Fail, Level::Must) => style::of(Severity::Error),
        (Grade::Fail, Level::Should) => style::of(Severity::Warning),
    };
    let width = CHECKS
        .iter()
        .map(|check| check.name.len())
        .max()
        .unwrap_or(0);
    let start = format!(
        "{}  {:6}  {:width$}  ",
        styling.paint(style, judgement.grade),
        check.level,
        check.name
    );
    let row = format!("{start}{}", evidence(outcome));
    match judgement.grade {
        Grade::Fail => format!("{row}\n      = {}", requirement(outcome)),
        Grade::Pass | Grade::Skip => row,
    }
}

fn evidence(outcome: &Outcome) -> String {
    let message = &outcome.judgement.message;
    let frames: Vec<_> = outcome
        .judgement
        .frames
        .iter()
        .map(ToString::to_string)
        .collect();
    match &frames[..] {
        [] => message.clone(),
        [frame] => format!("{message} (frame {frame})"),
        _ => format!("{message} (frames {})", frames.join(", ")),
    }
}

fn requirement(outcome: &Outcome) -> String {
    format!("{} ({})", outcome.check.requirement, outcome.reference)
}

pub(crate) fn write_verdict(
    out: &mut dyn Write,
    results: &Results<'_>,
    styling: Styling,
) -> io::Result<()> {
    let report = results.report;
    if let Some(file) = &results.settings_file {
        writeln!(out, "{}", settings_note(file))?;
    }
    let word = if report.has_failed(results.fail_on) {
        styling.paint(style::of(Severity::Error), "FAIL")
    } else if report.is_complete() {
        styling.paint(style::GOOD, "PASS")
    } else {
        styling.paint(style::of(Severity::Error), "INCOMPLETE")
    };
    let musts = report
        .outcomes
        .iter()
        .filter(|outcome| outcome.fails(Level::Must))
        .count();
    let shoulds = report.count(Grade::Fail) - musts;
    writeln!(
        out,
        "{word}: {} passed, {musts} MUST and {shoulds} SHOULD failed, {} skipped",
        report.count(Grade::Pass),
        report.count(Grade::Skip)
    )
}

pub(crate) fn write_text(out: &mut dyn Write, results: &Results<'_>) -> io::Result<()> {
    for outcome in &results.report.outcomes {
        writeln!(out, "{}", row(outcome, Styling::PLAIN))?;
    }
    write_verdict(out, results, Styling::PLAIN)
}

pub(crate) fn write_github(out: &mut dyn Write, results: &Results<'_>) -> io::Result<()> {
    let Results { router, report, .. } = results;
    if let Some(stop) = &report.stop {
        annotate(
            out,
            Severity::Error,
            Subject::Job,
            "incomplete probe",
            &format!("{router} {stop}"),
        )?;
    }
    for outcome in report
        .outcomes
        .iter()
        .filter(|outcome| outcome.fails(Level::Should))
    {
        let severity = match outcome.check.level {
            Level::Must => Severity::Error,
            Level::Should => Severity::Warning,
        };
        let message = format!(
            "{router}: {}\n{}: {}",
            evidence(outcome),
            outcome.check.level,
            requirement(outcome)
        );
        annotate(out, severity, Subject::Job, outcome.check.name, &message)?;
    }
    write_verdict(out, results, Styling::PLAIN)
}

/// A check fails its case only if it fails the verdict.
pub(crate) fn write_junit(out: &mut dyn Write, results: &Results<'_>) -> io::Result<()> {
    let Results { router, report, .. } = results;
    let case = |outcome: &Outcome| {
        let message = outcome.judgement.message.clone();
        Case {
            name: outcome.check.name.into(),
            outcome: match outcome.judgement.grade {
                Grade::Skip => junit::Outcome::Skipped(message),
                _ if outcome.fails(results.fail_on) => junit::Outcome::Failed {
                    kind: outcome.check.level.to_string(),
                    message,
                },
                // GitLab would show nothing of a failed SHOULD whose case passed.
                Grade::Fail => junit::Outcome::Skipped(format!("{}: {message}", Level::Should)),
                Grade::Pass => junit::Outcome::Passed,
            },
            text: format!(
                "{}: {}\n{}: {}\n",
                outcome.judgement.grade,
                evidence(outcome),
                outcome.check.level,
                requirement(outcome)
            ),
        }
    };
    let stopped = report.stop.as_ref().map(|stop| Case {
        name: "complete".into(),
        outcome: junit::Outcome::Error {
            kind: "incomplete",
            message: format!("{router} {stop}"),
        },
        text: String::new(),
    });
    let settings = results
        .settings_file
        .as_deref()
        .map(settings_note)
        .map(junit::settings_case);
    let cases = report
        .outcomes
        .iter()
        .map(case)
        .chain(stopped)
        .chain(settings)
        .collect();
    junit::write_suites(out, &[(router, cases)])
}
