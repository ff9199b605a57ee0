//! `network`: which routers are there, and how are their links?

use clap::ValueEnum;

use crate::audit::Auditor;
use crate::cli::console::Console;
use crate::cli::reading::args::Reading;
use crate::cli::reading::as_of::AsOf;
use crate::cli::reading::replay_each::Headings;
use crate::limits;
use crate::output::json;
use crate::output::network::graphs;
use crate::output::network::overview::Overview;
use crate::output::network::picture::Picture;
use crate::output::network::text::{self, Extent};
use crate::output::report::results::FileReport;

const EXAMPLES: &str = "\
Examples:
  trig-rip network hub.pcap
  trig-rip network --name hub=192.0.2.1 --name leeds=192.0.2.2 hub.pcap
  trig-rip network --format dot hub.pcap | dot -Tsvg > network.svg
  trig-rip network --json hub.pcap | jq '.links[] | select(.state == \"down\") | .routers'";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Tables, JSON, or a drawing for Graphviz or Mermaid
    #[arg(long, default_value = "text")]
    format: Format,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// List or draw every router, link and route, however many are in good order
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    as_of: AsOf,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    Dot,
    Mermaid,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    let format = if args.json { Format::Json } else { args.format };
    anyhow::ensure!(
        format != Format::Mermaid || !args.reading.has_several_captures(),
        "a Mermaid drawing is of one capture; name one file, or add --merge"
    );
    let settings = args.as_of.settings(&args.reading)?;
    let time_format = args.reading.clock.format_of_report()?;
    let policy = args.reading.policy();
    let extent = if args.all {
        Extent::All
    } else {
        Extent::Folded
    };
    let headings = if format == Format::Text {
        Headings::Shown
    } else {
        Headings::Hidden
    };
    args.reading.report_each(
        console,
        headings,
        &settings,
        || Auditor::new(&policy),
        |auditor, outcome, name, console| {
            args.as_of.report(&args.reading, name, &outcome, console);
            let file = FileReport {
                time_format,
                ..FileReport::new(name, auditor.finish(&outcome), &policy, &outcome)
            };
            let overview = Overview::new(&file, &outcome);
            let picture = || Picture::new(&overview, extent, limits::GRAPH_BOXES);
            let out = &mut console.out;
            match format {
                Format::Text => text::write(out, &overview, extent, console.styling)?,
                Format::Json => json::line(out, &json::network::Network::new(&overview))?,
                Format::Dot => graphs::write_dot(out, &picture())?,
                Format::Mermaid => graphs::write_mermaid(out, &picture())?,
            }
            Ok(outcome)
        },
    )
}
