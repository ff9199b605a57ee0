//! `explain`: what does this finding mean?

use std::ffi::OsStr;

use clap::builder::{PossibleValue, TypedValueParser};

use super::console::Console;
use crate::audit::{Cause, all_rules, rule_named};
use crate::output::{json, reference};
use crate::words::nearest_name;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  trig-rip explain\n  trig-rip explain missing-ack\n  trig-rip explain one-way"
)]
pub(crate) struct Args {
    /// The name of a rule or a cause; without one, all are listed
    #[arg(value_name = "RULE", value_parser = Topic, hide_possible_values = true)]
    name: Option<&'static str>,

    /// Print one JSON object a rule, or the cause that is named
    #[arg(long)]
    json: bool,
}

/// Parses the name of anything that can be explained.
#[derive(Clone)]
struct Topic;

fn names() -> impl Iterator<Item = &'static str> {
    let causes = Cause::ALL
        .into_iter()
        .map(|cause| cause.code)
        .filter(|code| rule_named(code).is_none());
    all_rules().map(|rule| rule.name).chain(causes)
}

fn topic(typed: &str) -> Result<&'static str, String> {
    names()
        .find(|&name| name == typed.trim())
        .ok_or_else(|| match nearest_name(typed, names()) {
            Some(nearest) => format!("there is no such rule or cause; did you mean `{nearest}`?"),
            None => "there is no such rule or cause; `trig-rip explain` lists them".into(),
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
    let look = console.look;
    let rule = args.name.and_then(rule_named);
    match (rule, args.name.and_then(Cause::named)) {
        (Some(rule), _) if args.json => reference::write_rule_json(out, rule)?,
        (None, Some(cause)) if args.json => json::line(out, cause)?,
        (None, None) if args.json => {
            all_rules().try_for_each(|rule| reference::write_rule_json(out, rule))?
        }
        (Some(rule), None) => reference::write_rule(out, rule, look)?,
        (None, Some(cause)) => reference::write_cause(out, cause, look)?,
        (Some(rule), Some(cause)) => {
            reference::write_rule(out, rule, look)?;
            writeln!(out)?;
            reference::write_cause(out, cause, look)?;
        }
        (None, None) => {
            reference::write_rule_list(out, look)?;
            writeln!(out)?;
            reference::write_cause_list(out, look)?;
        }
    }
    Ok(())
}
