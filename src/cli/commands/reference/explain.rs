//! `explain`: what does this finding mean?

use std::ffi::OsStr;
use std::io::{self, Write};

use clap::builder::{PossibleValue, TypedValueParser};
use indexmap::IndexSet;

use crate::audit::{Cause, all_rules, rule_named};
use crate::cli::console::Console;
use crate::output::reference::states::{STATES, State};
use crate::output::{Styling, json, reference};
use crate::words::nearest_name;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  trig-rip explain\n  trig-rip explain missing-ack\n  trig-rip explain one-way"
)]
pub(crate) struct Args {
    /// The name of a rule, a cause or a state; without one, all are listed
    #[arg(value_name = "RULE", value_parser = Topic, hide_possible_values = true)]
    name: Option<&'static str>,

    /// Print one JSON object a rule, or for what is named
    #[arg(long)]
    json: bool,
}

/// Parses the name of anything that can be explained.
#[derive(Clone)]
struct Topic;

fn names() -> impl Iterator<Item = &'static str> {
    let causes = Cause::ALL.into_iter().map(|cause| cause.code);
    let all = all_rules()
        .map(|rule| rule.name)
        .chain(causes)
        .chain(STATES.iter().map(|state| state.name));
    IndexSet::<_>::from_iter(all).into_iter()
}

fn topic(typed: &str) -> Result<&'static str, String> {
    names()
        .find(|&name| name == typed.trim())
        .ok_or_else(|| match nearest_name(typed, names()) {
            Some(nearest) => {
                format!("there is no such rule, cause or state; did you mean `{nearest}`?")
            }
            None => "there is no such rule, cause or state; `trig-rip explain` lists them".into(),
        })
}

impl TypedValueParser for Topic {
    type Value = &'static str;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Self::Value, clap::Error> {
        topic.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(names().map(PossibleValue::new)))
    }
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    let out = &mut console.out;
    match args.name {
        Some(name) if args.json => write_json(out, name)?,
        Some(name) => write_text(out, name, console.styling)?,
        None if args.json => {
            all_rules().try_for_each(|rule| reference::write_rule_json(out, rule))?
        }
        None => {
            reference::write_rule_list(out, console.styling)?;
            writeln!(out)?;
            reference::write_cause_list(out, console.styling)?;
            writeln!(out)?;
            reference::write_state_list(out, console.styling)?;
        }
    }
    Ok(())
}

fn state_named(name: &str) -> Option<&'static State> {
    STATES.iter().find(|state| state.name == name)
}

fn write_json(out: &mut dyn Write, name: &str) -> io::Result<()> {
    match (rule_named(name), Cause::named(name)) {
        (Some(rule), _) => reference::write_rule_json(out, rule),
        (None, Some(cause)) => json::line(out, cause),
        (None, None) => json::line(out, &state_named(name)),
    }
}

/// One name may be that of a cause, and also of a rule or a state.
fn write_text(out: &mut dyn Write, name: &str, styling: Styling) -> io::Result<()> {
    let mut parts = [Vec::new(), Vec::new(), Vec::new()];
    rule_named(name).map_or(Ok(()), |rule| {
        reference::write_rule(&mut parts[0], rule, styling)
    })?;
    Cause::named(name).map_or(Ok(()), |cause| {
        reference::write_cause(&mut parts[1], cause, styling)
    })?;
    state_named(name).map_or(Ok(()), |state| {
        reference::write_state(&mut parts[2], state, styling)
    })?;
    out.write_all(&Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(&b'\n'))
}
