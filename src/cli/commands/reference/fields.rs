//! `fields`: the names that `-Y` and `-e` take.

use crate::cli::console::Console;
use crate::output::reference;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  trig-rip fields | grep analysis")]
pub(crate) struct Args {
    /// Print one JSON object a field
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    let out = &mut console.out;
    Ok(if args.json {
        reference::write_fields_json(out)
    } else {
        reference::write_fields(out, console.styling)
    }?)
}
