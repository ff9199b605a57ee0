//! `sessions`: who spoke to whom, and how well?

use crate::audit::Auditor;
use crate::cli::console::Console;
use crate::cli::reading::args::Reading;
use crate::cli::reading::replay_each::Headings;
use crate::output::json;
use crate::output::report::results::FileReport;
use crate::output::summaries::sessions;

const EXAMPLES: &str = "\
Examples:
  trig-rip sessions hub.pcap
  trig-rip sessions --json hub.pcap | jq 'select(.resends > 0) | .peers'";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Print one JSON object a session
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    let settings = args.reading.settings()?;
    let time_format = args.reading.clock.format_of_report()?;
    // Only the rules can tell that a session in which all is acknowledged has stalled.
    let policy = args.reading.policy();
    let headings = if args.json {
        Headings::Hidden
    } else {
        Headings::Shown
    };
    args.reading.report_each(
        console,
        headings,
        &settings,
        || Auditor::new(&policy),
        |auditor, outcome, name, console| {
            let file = FileReport {
                time_format,
                ..FileReport::new(name, auditor.finish(&outcome), &policy, &outcome)
            };
            if args.json {
                file.sessions_in_window().try_for_each(|session| {
                    json::line(
                        &mut console.out,
                        &json::session::Session::new(&file, session),
                    )
                })?;
            } else {
                sessions::write_full(&mut console.out, &file, console.styling)?;
            }
            Ok(outcome)
        },
    )
}
