//! The options that choose rules, and what fails a run.

use clap::ValueEnum;

use super::args::Reading;
use crate::audit::{Policy, Rule, Severity};
use crate::cli::options::values::RuleName;
use crate::output::report::results::FailOn;
use crate::replay::Settings;

#[derive(clap::Args)]
pub(crate) struct RuleOptions {
    /// Exit with status 1 for a finding of this severity or above; an error fails the verdict even so
    #[arg(long, value_name = "SEVERITY", default_value = "error")]
    fail_on: Threshold,

    /// Report only these rules; `trig-rip explain` lists them
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = RuleName, hide_possible_values = true)]
    select: Vec<&'static Rule>,

    /// Do not report these rules
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = RuleName, hide_possible_values = true)]
    ignore: Vec<&'static Rule>,

    /// Raise these rules to errors
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = RuleName, hide_possible_values = true)]
    deny: Vec<&'static Rule>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Threshold {
    Error,
    Warning,
    Note,
    Never,
}

impl RuleOptions {
    pub(crate) fn settings(&self, reading: &Reading) -> anyhow::Result<Settings> {
        let mut settings = reading.settings()?;
        let mut named = self.select.iter().chain(&self.deny);
        settings.verify_checksums |= named.any(|rule| rule.needs_checksums());
        Ok(settings)
    }

    pub(crate) fn policy(&self, reading: &Reading) -> Policy {
        Policy {
            select: self.select.clone(),
            ignore: self.ignore.clone(),
            deny: self.deny.clone(),
            ..reading.policy()
        }
    }

    pub(crate) fn fail_on(&self) -> FailOn {
        match self.fail_on {
            Threshold::Error => FailOn::AtLeast(Severity::Error),
            Threshold::Warning => FailOn::AtLeast(Severity::Warning),
            Threshold::Note => FailOn::AtLeast(Severity::Note),
            Threshold::Never => FailOn::Never,
        }
    }
}
