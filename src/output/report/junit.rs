//! JUnit XML: a suite for each file, and a case for each rule, so that a clean run has passing cases.

use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::results::{AuditResults, FileReport, omission, outside_window};
use crate::audit::{Finding, Rule, Severity};
use crate::session::SessionState;
use crate::wire::Dialect;

pub(crate) struct Case {
    pub name: String,
    pub outcome: Outcome,
    pub text: String,
}

pub(crate) enum Outcome {
    Passed,
    Skipped(String),
    Failed {
        kind: String,
        message: String,
    },
    /// The run could not do its work.
    Error {
        kind: &'static str,
        message: String,
    },
}

fn rule_case(rule: &'static Rule, file: &FileReport, results: &AuditResults) -> Case {
    let findings = file.audit.listed().filter(|finding| finding.rule == rule);
    let unlisted = |list: &[(&Rule, Severity, u64)], describe: fn(&Rule, u64) -> String| {
        let own = list.iter().filter(|(other, ..)| *other == rule);
        Vec::from_iter(own.map(|&(_, severity, count)| (severity, describe(rule, count))))
    };
    let mut unlisted_lines = unlisted(&file.audit.omitted, omission);
    unlisted_lines.extend(unlisted(&file.audit.outside, outside_window));
    let mut text = text_of(findings.clone(), file);
    text += &Vec::from_iter(unlisted_lines.iter().map(|(_, line)| line.as_str())).join("\n");
    let headlines = findings.map(|finding| (finding.severity, finding.message.clone()));
    let worst = headlines
        .chain(unlisted_lines)
        .rev()
        .max_by_key(|&(severity, _)| severity);
    let outcome = match worst {
        Some((severity, message)) if results.fails(severity) => Outcome::Failed {
            kind: severity.to_string(),
            message,
        },
        // GitLab shows nothing of a case that passes, and does show the text of one that is skipped.
        Some((severity, message)) if severity >= Severity::Warning => {
            Outcome::Skipped(format!("{severity}: {message}"))
        }
        None if rule.needs_both_directions() && is_one_way(file) => {
            Outcome::Skipped("the capture has only one direction".into())
        }
        _ => Outcome::Passed,
    };
    Case {
        name: rule.name.into(),
        outcome,
        text,
    }
}

fn text_of<'a>(findings: impl Iterator<Item = &'a Finding>, file: &FileReport) -> String {
    let mut text = String::new();
    for finding in findings {
        text += &format!("{finding}\n");
        file.context(finding)
            .for_each(|line| text += &format!("  {line}\n"));
    }
    text
}

/// A rule's accepted findings skip its case. If it has others too, they get a second case.
fn rule_cases(rule: &'static Rule, file: &FileReport, results: &AuditResults) -> Vec<Case> {
    let case = rule_case(rule, file, results);
    if !file.audit.accepted_counts.contains_key(rule.name) {
        return vec![case];
    }
    let findings = file.audit.accepted().filter(|finding| finding.rule == rule);
    let first = findings
        .clone()
        .find_map(|finding| finding.acceptance.as_ref());
    let accepted = |name| Case {
        name,
        outcome: Outcome::Skipped(first.map_or("accepted".into(), ToString::to_string)),
        text: text_of(findings, file),
    };
    if case.text.is_empty() {
        vec![accepted(case.name)]
    } else {
        vec![case, accepted(format!("{} (accepted)", rule.name))]
    }
}

/// A case that passes, and names the settings file.
pub(crate) fn settings_case(note: String) -> Case {
    Case {
        name: "settings".into(),
        outcome: Outcome::Passed,
        text: note,
    }
}

fn is_one_way(file: &FileReport) -> bool {
    let mut states = file
        .sessions
        .iter()
        .filter(|session| session.dialect != Dialect::Plain)
        .map(|session| session.state);
    states.clone().next().is_some() && states.all(|state| state == SessionState::OneWay)
}

/// A rule cannot be said to pass on a file of which nothing was read.
fn cases(file: &FileReport, results: &AuditResults) -> Vec<Case> {
    let unreadable = file
        .failure
        .as_ref()
        .map(|failure| format!("{} {failure}", file.name));
    let rules = results
        .rules
        .iter()
        .filter(|_| unreadable.is_none() || file.frames > 0)
        .flat_map(|rule| rule_cases(rule, file, results));
    let outcome = unreadable
        .clone()
        .map_or(Outcome::Passed, |message| Outcome::Error {
            kind: "unreadable",
            message,
        });
    let readable = Case {
        name: "readable".into(),
        outcome,
        text: unreadable.clone().unwrap_or_default(),
    };
    let settings = results.settings_note().map(settings_case);
    std::iter::once(readable)
        .chain(settings)
        .chain(rules)
        .collect()
}

fn counts<'a>(cases: impl Iterator<Item = &'a Case> + Clone) -> [(&'static str, String); 4] {
    let count = |is_counted: fn(&Outcome) -> bool| {
        cases
            .clone()
            .filter(|case| is_counted(&case.outcome))
            .count()
    };
    [
        ("tests", count(|_| true)),
        (
            "failures",
            count(|outcome| matches!(outcome, Outcome::Failed { .. })),
        ),
        (
            "errors",
            count(|outcome| matches!(outcome, Outcome::Error { .. })),
        ),
        (
            "skipped",
            count(|outcome| matches!(outcome, Outcome::Skipped(_))),
        ),
    ]
    .map(|(name, count)| (name, count.to_string()))
}

pub(crate) fn write(out: &mut dyn Write, results: &AuditResults) -> io::Result<()> {
    let suites: Vec<_> = results
        .files
        .iter()
        .map(|file| (file.name.as_str(), cases(file, results)))
        .collect();
    write_suites(out, &suites)
}

pub(crate) fn write_suites(out: &mut dyn Write, suites: &[(&str, Vec<Case>)]) -> io::Result<()> {
    let mut xml = Writer::new_with_indent(&mut *out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    write_group(
        &mut xml,
        ("testsuites", "trig-rip"),
        suites.iter().flat_map(|(_, cases)| cases),
        |xml| {
            suites.iter().try_for_each(|(file, cases)| {
                write_group(xml, ("testsuite", file), cases.iter(), |xml| {
                    cases
                        .iter()
                        .try_for_each(|case| write_case(xml, file, case))
                })
            })
        },
    )?;
    writeln!(out)
}

fn write_group<'a, W: Write>(
    xml: &mut Writer<W>,
    (element, name): (&str, &str),
    cases: impl Iterator<Item = &'a Case> + Clone,
    content: impl FnOnce(&mut Writer<W>) -> io::Result<()>,
) -> io::Result<()> {
    let counts = counts(cases);
    // The schema of Jenkins's xUnit plugin allows `skipped` only on a suite.
    let counts = counts
        .iter()
        .filter(|(name, _)| (element, *name) != ("testsuites", "skipped"))
        .map(|(name, count)| (*name, count.as_str()));
    xml.create_element(element)
        .with_attribute(("name", name))
        .with_attributes(counts)
        .write_inner_content(content)
        .map(drop)
}

fn write_case<W: Write>(xml: &mut Writer<W>, file: &str, case: &Case) -> io::Result<()> {
    let element = xml.create_element("testcase").with_attributes([
        ("name", case.name.as_str()),
        ("classname", file),
        ("time", "0"),
    ]);
    let (inner, attributes) = match &case.outcome {
        Outcome::Passed if case.text.is_empty() => return element.write_empty().map(drop),
        Outcome::Passed => ("system-out", vec![]),
        Outcome::Skipped(message) => ("skipped", vec![("message", message.as_str())]),
        Outcome::Failed { kind, message } => (
            "failure",
            vec![("type", kind.as_str()), ("message", message)],
        ),
        Outcome::Error { kind, message } => ("error", vec![("type", *kind), ("message", message)]),
    };
    let content = |xml: &mut Writer<W>| {
        xml.create_element(inner)
            .with_attributes(attributes)
            .write_text_content(BytesText::new(&case.text))
            .map(drop)
    };
    element.write_inner_content(content).map(drop)
}
