//! Parsers for the values of options: seconds, and the names of rules.

use std::ffi::OsStr;
use std::time::Duration;

use clap::builder::{PossibleValue, TypedValueParser};

use crate::audit::{Rule, all_rules, rule_named};
use crate::capture::Span;
use crate::words::nearest_name;

pub(crate) fn seconds(text: &str) -> Result<Span, &'static str> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .map(Span::from)
        .filter(|&span| span > Span::ZERO)
        .ok_or("write a number of seconds above zero, such as 5 or 0.5")
}

/// Parses a rule's name, suggests one for a mistake, and lists them for completions.
#[derive(Clone)]
pub(crate) struct RuleName;

pub(crate) fn rule(name: &str) -> Result<&'static Rule, String> {
    rule_named(name.trim()).ok_or_else(|| {
        match nearest_name(name, all_rules().map(|rule| rule.name)) {
            Some(nearest) => format!("there is no such rule; did you mean `{nearest}`?"),
            None => "there is no such rule; `trig-rip explain` lists them".into(),
        }
    })
}

impl TypedValueParser for RuleName {
    type Value = &'static Rule;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<Self::Value, clap::Error> {
        rule.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(
            all_rules().map(|rule| PossibleValue::new(rule.name)),
        ))
    }
}
