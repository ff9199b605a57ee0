//! The tables of rules and fields, for `explain`, `fields` and the generated docs.

pub(crate) mod states;

use std::io::{self, Write};

use serde::Serialize;

use super::terminal::table::Column;
use super::terminal::{style, table};
use super::{Styling, json};
use crate::audit::{Cause, Rule, Severity, all_rules};
use crate::filter::Name;
use states::{STATES, State};

pub(crate) fn write_rule_list(out: &mut dyn Write, styling: Styling) -> io::Result<()> {
    let rows = all_rules().map(|rule| {
        vec![
            rule.name.into(),
            rule.severity.to_string(),
            rule.summary.into(),
        ]
    });
    table::write(
        out,
        &[
            Column::Left("Rule"),
            Column::Left("Severity"),
            Column::Wrapping("Summary"),
        ],
        rows,
        styling,
    )
}

pub(crate) fn write_cause_list(out: &mut dyn Write, styling: Styling) -> io::Result<()> {
    let rows = Cause::ALL
        .into_iter()
        .map(|cause| vec![cause.code.into(), cause.summary.into()]);
    table::write(
        out,
        &[Column::Left("Cause"), Column::Wrapping("Summary")],
        rows,
        styling,
    )
}

pub(crate) fn write_state_list(out: &mut dyn Write, styling: Styling) -> io::Result<()> {
    let rows = STATES
        .iter()
        .map(|state| vec![state.name.into(), state.of.into(), state.meaning.into()]);
    table::write(
        out,
        &[
            Column::Left("State"),
            Column::Left("Of a"),
            Column::Wrapping("Meaning"),
        ],
        rows,
        styling,
    )
}

pub(crate) fn write_state(out: &mut dyn Write, state: &State, styling: Styling) -> io::Result<()> {
    let label = styling.paint(
        style::STRONG,
        format_args!("{} state ({})", state.of, state.name),
    );
    writeln!(out, "{label}\n{}.", styling.wrap("", state.meaning))
}

pub(crate) fn write_cause(out: &mut dyn Write, cause: &Cause, styling: Styling) -> io::Result<()> {
    let label = styling.paint(style::STRONG, format_args!("cause ({})", cause.code));
    writeln!(
        out,
        "{label}\n{}.\n\n{}",
        cause.summary,
        styling.wrap("", cause.meaning)
    )?;
    writeln!(
        out,
        "\n{}\n{}",
        styling.paint(style::STRONG, "What to try"),
        styling.wrap("  ", cause.advice)
    )
}

pub(crate) fn write_rule(out: &mut dyn Write, rule: &Rule, styling: Styling) -> io::Result<()> {
    let label = styling.paint(
        style::of(rule.severity),
        format_args!("{}[{}]", rule.severity, rule.name),
    );
    writeln!(
        out,
        "{label}\n{}.\n\n{}",
        rule.summary,
        styling.wrap("", rule.meaning)
    )?;
    writeln!(out, "\n{}", styling.paint(style::STRONG, "Likely causes"))?;
    rule.causes
        .iter()
        .try_for_each(|cause| writeln!(out, "{}", styling.wrap("  - ", cause)))?;
    writeln!(
        out,
        "\n{}\n{}",
        styling.paint(style::STRONG, "What to try"),
        styling.wrap("  ", rule.advice)
    )?;
    if !rule.references.is_empty() {
        writeln!(
            out,
            "\n{}\n{}",
            styling.paint(style::STRONG, "Reference"),
            styling.wrap("  ", &rule.references.join(", "))
        )?;
    }
    Ok(())
}

pub(crate) fn write_rule_json(out: &mut dyn Write, rule: &Rule) -> io::Result<()> {
    #[derive(Serialize)]
    struct Json<'a> {
        rule: &'a str,
        severity: Severity,
        group: &'a str,
        summary: &'a str,
        meaning: &'a str,
        causes: &'a [&'a str],
        advice: &'a str,
        references: &'a [&'a str],
    }
    let Rule {
        name,
        severity,
        summary,
        meaning,
        causes,
        advice,
        references,
        ..
    } = *rule;
    json::line(
        out,
        &Json {
            rule: name,
            severity,
            group: rule.group(),
            summary,
            meaning,
            causes,
            advice,
            references,
        },
    )
}

/// Gives a field's name, kind and description.
fn describe(name: Name) -> [String; 3] {
    let (kind, description) = name.field.map_or(("protocol", name.layer.title), |field| {
        (field.kind.name(), field.label)
    });
    [name.to_string(), kind.into(), description.into()]
}

pub(crate) fn write_fields(out: &mut dyn Write, styling: Styling) -> io::Result<()> {
    let columns = [
        Column::Left("Field"),
        Column::Left("Type"),
        Column::Wrapping("Description"),
    ];
    table::write(
        out,
        &columns,
        Name::all().map(|name| describe(name).into()),
        styling,
    )
}

pub(crate) fn write_fields_json(out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Json {
        name: String,
        r#type: String,
        description: String,
    }
    Name::all()
        .map(describe)
        .try_for_each(|[name, r#type, description]| {
            json::line(
                out,
                &Json {
                    name,
                    r#type,
                    description,
                },
            )
        })
}
