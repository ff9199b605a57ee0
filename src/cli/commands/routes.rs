//! `routes`: what did each router hold?

use crate::audit::{Auditor, Policy};
use crate::cli::console::Console;
use crate::cli::reading::args::Reading;
use crate::cli::reading::as_of::AsOf;
use crate::cli::reading::replay_each::{Headings, Replayed};
use crate::output::summaries::history::History;
use crate::output::summaries::routes::RouteWriter;
use crate::output::{Format, both_ends};
use crate::replay::{Outcome, RecordedTimes};
use crate::wire::Selection;

const EXAMPLES: &str = "\
Examples:
  trig-rip routes wan0.pcap
  trig-rip routes --at 120 --peer 192.0.2.6 wan0.pcap
  trig-rip routes --at 14:02 -t l wan0.pcap
  trig-rip routes --history 10.1.0.0/24 wan0.pcap
  trig-rip routes --changes wan0.pcap";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    as_of: AsOf,

    /// Follow a destination: a prefix and all within it, a host, 00a44c01 or 0004:FS_1
    #[arg(long, value_name = "DEST", value_parser = Selection::parse)]
    history: Option<Selection>,

    /// The changes to all destinations, in order of time
    #[arg(long, conflicts_with = "history")]
    changes: bool,

    /// Print one JSON object a route
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    let mut settings = args.as_of.settings(&args.reading)?;
    args.reading.clock.format_of_report()?;
    let selection = args
        .history
        .clone()
        .or(args.changes.then_some(Selection::All));
    settings.tracker.watch = selection.clone();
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
        || {
            (
                (History::default(), RecordedTimes::default()),
                selection.as_ref().map(|_| Auditor::new(&policy)),
            )
        },
        |observer, outcome, name, console| {
            report(
                args,
                &policy,
                selection.as_ref(),
                Replayed {
                    name: name.into(),
                    observer,
                    outcome,
                },
                console,
            )
        },
    )
}

fn report(
    args: &Args,
    policy: &Policy,
    selection: Option<&Selection>,
    replayed: Replayed<((History, RecordedTimes), Option<Auditor<'_>>)>,
    console: &mut Console,
) -> anyhow::Result<Outcome> {
    let Replayed {
        ref name,
        observer: ((history, times), auditor),
        outcome,
    } = replayed;
    report_missing(args, name, &outcome, &history, console);
    if let Some(ends) = outcome.both_ends.as_ref().filter(|_| !args.json) {
        writeln!(console.out, "{}\n", both_ends::describe(ends).join("\n"))?;
    }
    let clock = &args.reading.clock;
    let writer = RouteWriter {
        file: name,
        outcome: &outcome,
        policy,
        times: &times,
        time_format: clock.wants_times().then_some(clock.format()),
        bounds: policy.window.in_capture(outcome.start),
        format: if args.json {
            Format::Json
        } else {
            Format::Text(console.styling)
        },
    };
    match selection.zip(auditor) {
        Some((selection, auditor)) => history.write(
            &mut console.out,
            &writer,
            selection,
            &auditor.finish(&outcome).findings,
        )?,
        None => writer.write_tables(&mut console.out)?,
    }
    Ok(outcome)
}

/// Warns where the output is not all that was asked for.
fn report_missing(
    args: &Args,
    name: &str,
    outcome: &Outcome,
    history: &History,
    console: &mut Console,
) {
    args.as_of.report(&args.reading, name, outcome, console);
    let is_of_the_end = args.as_of.at.is_none() && args.history.is_none() && !args.changes;
    if is_of_the_end && args.reading.clock.window().until.is_some() {
        console.warn("note: --until picks rows of the tables at the capture's end; --at gives the tables as they stood");
    }
    if history.forgotten > 0 {
        console.warn(format_args!(
            "warning: the first {} changes are left out; see them with --at",
            history.forgotten
        ));
    }
}
