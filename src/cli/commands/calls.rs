//! `calls`: why does this line cost so much?

use crate::audit::Audit;
use crate::calls::{Bill, CallLog};
use crate::capture::Span;
use crate::cli::console::Console;
use crate::cli::options::values::seconds;
use crate::cli::reading::args::Reading;
use crate::cli::reading::replay_each::Headings;
use crate::limits;
use crate::output::json;
use crate::output::report::results::FileReport;
use crate::output::summaries::calls;
use crate::replay::Settings;
use crate::words::counted;

const EXAMPLES: &str = "\
RIP and Other are octets, from the IP or IPX header on. Capture without a filter, so that
the line's control and its other traffic are there.

Examples:
  trig-rip calls isdn0.pcap
  trig-rip calls --idle-timeout 60 lte0.pcap
  trig-rip calls --json isdn0.pcap | jq 'select(.dialled_for == \"other\")'";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Say what kept such a timer from running out; without circuit control, work out its calls
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    idle_timeout: Option<Span>,

    /// Print one JSON object a call
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    args.reading.refuse_both_ends("calls")?;
    let settings = Settings {
        reads_other_traffic: true,
        ..args.reading.settings()?
    };
    let policy = args.reading.policy();
    let time_format = args.reading.clock.format_of_report()?;
    let headings = if args.json {
        Headings::Hidden
    } else {
        Headings::Shown
    };
    args.reading.report_each(
        console,
        headings,
        &settings,
        || CallLog::new(args.idle_timeout),
        |log, outcome, name, console| {
            let file = FileReport {
                time_format,
                ..FileReport::new(name, Audit::default(), &policy, &outcome)
            };
            let mut bill = Bill::new(log, &outcome, &policy);
            if args.json {
                write_json(&file, &mut bill, console)?;
            } else {
                calls::write(&mut console.out, &file, &mut bill, console.styling)?;
            }
            if bill.uncounted > 0 {
                console.warn(format_args!(
                    "warning: {name} has more than {} links without a call, and {} on the others are not counted; \
                     filter the capture down to the line in question",
                    limits::LINES,
                    counted(bill.uncounted, "datagram")
                ));
            }
            drop(bill);
            Ok(outcome)
        },
    )
}

fn write_json(
    file: &FileReport,
    bill: &mut Bill<'_>,
    console: &mut Console,
) -> std::io::Result<()> {
    bill.each_call(|call, blamer| {
        if !file.shows_call(call) {
            return Ok(());
        }
        let line = json::call::Call::new(file, call, blamer.of_call(call));
        json::line(&mut console.out, &line)
    })?;
    if let Some(note) = calls::without_control(bill).filter(|_| bill.idle_timeout.is_none()) {
        console.warn(format_args!("note: {}: {note}", file.name));
    }
    Ok(())
}
