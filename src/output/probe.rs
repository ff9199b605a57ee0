//! A probe's outcomes, as text and as JUnit.

use std::io::{self, Write};

use super::Styling;
use super::report::junit;
use super::report::junit::Case;
use super::terminal::style;
use crate::audit::Severity;
use crate::probe::{CHECKS, Grade, Level, Outcome, Report};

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

pub(crate) fn verdict(report: &Report, styling: Styling) -> String {
    let word = if report.has_failed_must() {
        styling.paint(style::of(Severity::Error), "FAIL")
    } else if report.is_complete() {
        styling.paint(style::GOOD, "PASS")
    } else {
        styling.paint(style::of(Severity::Error), "INCOMPLETE")
    };
    let musts = report
        .outcomes
        .iter()
        .filter(|outcome| outcome.is_failed_must())
        .count();
    let shoulds = report.count(Grade::Fail) - musts;
    format!(
        "{word}: {} passed, {musts} MUST and {shoulds} SHOULD failed, {} skipped",
        report.count(Grade::Pass),
        report.count(Grade::Skip)
    )
}

pub(crate) fn write_text(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    for outcome in &report.outcomes {
        writeln!(out, "{}", row(outcome, Styling::PLAIN))?;
    }
    writeln!(out, "{}", verdict(report, Styling::PLAIN))
}

/// As with the exit status, only a MUST fails its case.
pub(crate) fn write_junit(out: &mut dyn Write, router: &str, report: &Report) -> io::Result<()> {
    let case = |outcome: &Outcome| {
        let message = outcome.judgement.message.clone();
        Case {
            name: outcome.check.name,
            outcome: match outcome.judgement.grade {
                Grade::Skip => junit::Outcome::Skipped(message),
                _ if outcome.is_failed_must() => junit::Outcome::Failed {
                    kind: Level::Must.to_string(),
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
        name: "complete",
        outcome: junit::Outcome::Error {
            kind: "incomplete",
            message: format!("{router} {stop}"),
        },
        text: String::new(),
    });
    let cases = report.outcomes.iter().map(case).chain(stopped).collect();
    junit::write_suites(out, &[(router, cases)])
}
