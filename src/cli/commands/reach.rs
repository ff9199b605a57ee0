//! `reach`: who lacks this route, and since when?

use std::io::{self, Write};

use crate::audit::{Auditor, Policy};
use crate::cli::console::Console;
use crate::cli::reading::args::Reading;
use crate::cli::reading::as_of::AsOf;
use crate::cli::reading::replay_each::Headings;
use crate::network::Journal;
use crate::output::json;
use crate::output::network::reach::ReachWriter;
use crate::output::network::survey::Survey;
use crate::output::network::text::Extent;
use crate::output::report::results::FileReport;
use crate::replay::{Observer, RecordedTimes};
use crate::session::{Event, Tracker};
use crate::wire::Selection;

const EXAMPLES: &str = "\
DEST is a prefix and all within it, a host, 00a44c01 or 0004:FS_1. Without one, only what is not
everywhere is listed. A router's filters, and links that were not captured, are not seen.

Examples:
  trig-rip reach hub.pcap
  trig-rip reach 10.1.0.0/24 hub.pcap
  trig-rip reach -t l --name leeds=192.0.2.2 --peer leeds hub.pcap
  trig-rip reach --json 10.0.0.0/8 hub.pcap | jq 'select(.state == \"lacks\") | .router'";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, override_usage = "trig-rip reach [OPTIONS] [DEST] <FILE>...")]
pub(crate) struct Args {
    /// Print one JSON object for each destination and router
    #[arg(long)]
    json: bool,

    /// List every destination, router and change, however many there are
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    as_of: AsOf,

    #[command(flatten)]
    reading: Reading,
}

impl Observer for Journal {
    fn event(&mut self, event: &Event, tracker: &Tracker) {
        self.on_event(event, tracker);
    }
}

/// Takes the first argument for the destination, unless it is a file or looks like one.
fn take_destination(reading: &mut Reading) -> anyhow::Result<Option<Selection>> {
    let first = reading.files.first().filter(|path| !path.exists());
    let Some(text) = first.and_then(|path| path.to_str()).map(String::from) else {
        return Ok(None);
    };
    let is_of_an_address = |c: char| c.is_ascii_hexdigit() || ".:/".contains(c);
    let selection = match Selection::parse(&text) {
        Ok(selection) => selection,
        Err(remedy) if text.chars().all(is_of_an_address) => {
            anyhow::bail!("`{text}` is no destination and no file; {remedy}")
        }
        Err(_) => return Ok(None),
    };
    reading.files.remove(0);
    anyhow::ensure!(
        reading.paths().next().is_some() || reading.live.is_live(),
        "`{text}` is taken for the destination, so name a capture after it"
    );
    Ok(Some(selection))
}

pub(crate) fn run(mut args: Args, console: &mut Console) -> anyhow::Result<()> {
    let selection = take_destination(&mut args.reading)?;
    let mut settings = args.as_of.settings(&args.reading)?;
    settings.tracker.watch = Some(selection.clone().unwrap_or(Selection::All));
    let time_format = args.reading.clock.format_of_report()?;
    let policy = args.reading.policy();
    let of_every_session = Policy {
        peers: Vec::new(),
        session: None,
        ..policy.clone()
    };
    let extent = if args.all {
        Extent::All
    } else {
        Extent::Folded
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
        || (Auditor::new(&of_every_session), (Journal::default(), RecordedTimes::default())),
        |(auditor, (journal, times)), outcome, name, console| {
            args.as_of.report(&args.reading, name, &outcome, console);
            let file = FileReport {
                time_format,
                ..FileReport::new(name, auditor.finish(&outcome), &of_every_session, &outcome)
            };
            if journal.forgotten > 0 && (args.json || selection.is_some()) {
                console.warn(format_args!(
                    "warning: the first {} changes are left out, so a time may be that of a later advertisement; ask for fewer destinations",
                    journal.forgotten
                ));
            }
            let survey = Survey::new(&file, &outcome, (&journal, &times), &policy);
            if args.json {
                write_json(&mut console.out, &survey, selection.as_ref())?;
            } else {
                let writer = ReachWriter { survey: &survey, extent, styling: console.styling };
                writer.write(&mut console.out, selection.as_ref())?;
            }
            Ok(outcome)
        },
    )
}

fn write_json(
    out: &mut dyn Write,
    survey: &Survey<'_>,
    selection: Option<&Selection>,
) -> io::Result<()> {
    let mut destinations = survey
        .reach
        .destinations(selection.unwrap_or(&Selection::All));
    destinations.retain(|&destination| selection.is_some() || survey.is_uneven(destination));
    for destination in destinations {
        let standings = survey.reach.standings(destination);
        for standing in standings
            .iter()
            .filter(|standing| survey.is_shown(standing))
        {
            json::line(
                out,
                &json::network::Reach::new(survey, destination, standing),
            )?;
        }
    }
    Ok(())
}
