//! JUnit XML: a suite for each file, and a case for each rule, so that a clean run has passing cases.

use std::io::{self, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};

use super::report::{FileReport, Run, notes, omission};
use crate::audit::Rule;

struct Case {
    name: &'static str,
    /// The element that makes it fail, with its type and message.
    problem: Option<(&'static str, String, String)>,
    text: String,
}

fn rule_case(rule: &'static Rule, file: &FileReport, run: &Run) -> Case {
    let findings = file.audit.findings.iter().filter(|finding| finding.rule == rule);
    let omitted = file.audit.omitted.iter().find(|(omitted, ..)| *omitted == rule);
    let mut text = String::new();
    for finding in findings.clone() {
        text += &format!("{finding}\n");
        let place = file.place(finding);
        place.as_deref().into_iter().chain(notes(finding)).for_each(|line| text += &format!("  {line}\n"));
    }
    text.extend(omitted.map(|&(_, _, count)| omission(rule, count)));
    let first = findings.map(|finding| (finding.severity, finding.message.clone())).next();
    let first = first.or(omitted.map(|&(_, severity, count)| (severity, omission(rule, count))));
    let problem = first
        .filter(|&(severity, _)| run.fails(severity))
        .map(|(severity, message)| ("failure", severity.to_string(), message));
    Case { name: rule.name, problem, text }
}

/// A rule cannot be said to pass on a file of which nothing was read.
fn cases(file: &FileReport, run: &Run) -> Vec<Case> {
    let unreadable = file.failure.as_ref().map(|failure| format!("{} {failure}", file.name));
    let rules =
        run.rules.iter().filter(|_| unreadable.is_none() || file.frames > 0).map(|rule| rule_case(rule, file, run));
    let problem = unreadable.clone().map(|message| ("error", "unreadable".into(), message));
    std::iter::once(Case { name: "readable", problem, text: unreadable.clone().unwrap_or_default() })
        .chain(rules)
        .collect()
}

fn counts<'a>(cases: impl Iterator<Item = &'a Case> + Clone) -> [(&'static str, String); 3] {
    let count = |element| {
        cases.clone().filter(|case| case.problem.as_ref().is_some_and(|problem| problem.0 == element)).count()
    };
    [("tests", cases.clone().count()), ("failures", count("failure")), ("errors", count("error"))]
        .map(|(name, count)| (name, count.to_string()))
}

pub(crate) fn write(out: &mut dyn Write, run: &Run) -> io::Result<()> {
    let suites: Vec<_> = run.files.iter().map(|file| (file.name.as_str(), cases(file, run))).collect();
    let mut xml = Writer::new_with_indent(&mut *out, b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    write_group(&mut xml, ("testsuites", "trig-rip"), suites.iter().flat_map(|(_, cases)| cases), |xml| {
        suites.iter().try_for_each(|(file, cases)| {
            write_group(xml, ("testsuite", file), cases.iter(), |xml| {
                cases.iter().try_for_each(|case| write_case(xml, file, case))
            })
        })
    })?;
    writeln!(out)
}

fn write_group<'a, W: Write>(
    xml: &mut Writer<W>,
    (element, name): (&str, &str),
    cases: impl Iterator<Item = &'a Case> + Clone,
    content: impl FnOnce(&mut Writer<W>) -> io::Result<()>,
) -> io::Result<()> {
    let counts = counts(cases);
    let counts = counts.iter().map(|(name, count)| (*name, count.as_str()));
    xml.create_element(element)
        .with_attribute(("name", name))
        .with_attributes(counts)
        .write_inner_content(content)
        .map(drop)
}

fn write_case<W: Write>(xml: &mut Writer<W>, file: &str, case: &Case) -> io::Result<()> {
    let element =
        xml.create_element("testcase").with_attributes([("name", case.name), ("classname", file), ("time", "0")]);
    if case.text.is_empty() {
        return element.write_empty().map(drop);
    }
    let content = |xml: &mut Writer<W>| {
        let inner = match &case.problem {
            Some((element, kind, message)) => {
                xml.create_element(*element).with_attributes([("type", kind.as_str()), ("message", message)])
            }
            None => xml.create_element("system-out"),
        };
        inner.write_text_content(BytesText::new(&case.text)).map(drop)
    };
    element.write_inner_content(content).map(drop)
}
