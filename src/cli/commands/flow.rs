//! `flow`: in what order?

use anyhow::Context;

use crate::audit::Auditor;
use crate::cli::console::Console;
use crate::cli::reading::args::Reading;
use crate::cli::reading::replay_each::Headings;
use crate::limits;
use crate::output::ladder::{Arrows, Detail, Ladders, text};
use crate::output::report::results::FileReport;
use crate::output::summaries::sessions;
use crate::output::{both_ends, json};

const EXAMPLES: &str = "\
A resend is drawn with =, and a response that no ack matched ends in x.
With --both-ends, a packet that the link lost stops short.

Examples:
  trig-rip flow wan0.pcap
  trig-rip flow --both-ends hub.pcap spoke.pcap
  trig-rip flow --all --peer 192.0.2.6 hub.pcap";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Draw every message, and fold nothing
    #[arg(long)]
    all: bool,

    /// Print one JSON object a row
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    let settings = args.reading.settings()?;
    let policy = args.reading.policy();
    let time_format = args.reading.clock.format_of_report()?;
    let detail = if args.all {
        Detail::Everything
    } else {
        Detail::Folded(limits::FLOW_ROWS)
    };
    let headings = if args.json {
        Headings::Hidden
    } else {
        Headings::Shown
    };
    args.reading.report_each(
        console,
        headings,
        &settings,
        || (Auditor::new(&policy), Arrows::new()),
        |(auditor, arrows), outcome, name, console| {
            let file = FileReport {
                time_format,
                ..FileReport::new(name, auditor.finish(&outcome), &policy, &outcome)
            };
            let sessions = Vec::from_iter(file.sessions.iter().filter(|session| {
                args.all || args.json || policy.session.is_some() || !session.only_asks()
            }));
            let findings = Vec::from_iter(&file.audit.findings);
            let ladders = Ladders::new(
                arrows,
                &outcome.tracker,
                &file,
                &sessions,
                &findings,
                detail,
            )
            .context("cannot use a temporary file")?;
            if let Some(ends) = file.both_ends.as_ref().filter(|_| !args.json) {
                writeln!(console.out, "{}\n", both_ends::describe(ends).join("\n"))?;
            }
            let drawn = ladders
                .ladders
                .iter()
                .filter(|ladder| file.bounds.is_whole() || !ladder.rows.is_empty());
            for (index, ladder) in drawn.enumerate() {
                if args.json {
                    json::flow::write(&mut console.out, &file, ladder)?;
                } else {
                    console.out.write_all(if index > 0 { b"\n" } else { b"" })?;
                    text::write_text(&mut console.out, &file, ladder, console.styling)?;
                }
            }
            if let Some(askers) =
                sessions::askers(&file.sessions).filter(|_| sessions.len() < file.sessions.len())
            {
                writeln!(console.out, "\n{askers} --all draws them.")?;
            }
            Ok(outcome)
        },
    )
}
