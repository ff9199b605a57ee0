//! `explain`: what does this finding mean?

use super::console::Console;
use super::options::RuleName;
use crate::audit::{Rule, all_rules};
use crate::output::reference;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  trig-rip explain\n  trig-rip explain missing-ack")]
pub(crate) struct Args {
    /// A rule's name; without one, all are listed
    #[arg(value_parser = RuleName, hide_possible_values = true)]
    rule: Option<&'static Rule>,

    /// Print one JSON object a rule
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    let out = &mut console.out;
    match args.rule {
        Some(rule) if args.json => reference::write_rule_json(out, rule)?,
        Some(rule) => reference::write_rule(out, rule, console.look)?,
        None if args.json => {
            all_rules().try_for_each(|rule| reference::write_rule_json(out, rule))?
        }
        None => reference::write_rule_list(out, console.look)?,
    }
    Ok(())
}
