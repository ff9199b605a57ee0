//! `mib`: what would SNMP have shown?

use std::net::Ipv4Addr;

use clap::ValueEnum;

use crate::capture::Timestamp;
use crate::cli::console::Console;
use crate::cli::reading::args::Reading;
use crate::cli::reading::replay_each::Headings;
use crate::limits::{self, Exceeded};
use crate::link::Address;
use crate::mib::{Counters, Router, Routers};
use crate::output::summaries::mib;
use crate::replay::{Failure, Outcome, Place};
use crate::session::Stream;

const EXAMPLES: &str = "\
Examples:
  trig-rip mib wan0.pcap
  trig-rip mib --router 192.0.2.1 --format walk wan0.pcap";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("both_ends", |arg| arg.hide(true)))]
#[command(mut_arg("session", |arg| arg.hide(true)))]
pub(crate) struct Args {
    /// Only this router
    #[arg(long, value_name = "ADDR")]
    router: Option<Ipv4Addr>,

    /// Tables, one JSON object a router, or the lines of `snmpwalk -On`
    #[arg(long, default_value = "text")]
    format: Format,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    Walk,
}

impl Args {
    fn format(&self) -> Format {
        if self.json { Format::Json } else { self.format }
    }
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    args.reading.refuse_both_ends("mib")?;
    anyhow::ensure!(
        args.reading.session.is_none(),
        "the MIB is a router's, not a session's; name one with --router"
    );
    args.reading.clock.format_of_report()?;
    let settings = args.reading.settings()?;
    let headings = match args.format() {
        Format::Text => Headings::Shown,
        Format::Json | Format::Walk => Headings::Hidden,
    };
    args.reading.report_each(
        console,
        headings,
        &settings,
        || Counters::new(args.reading.max_sessions),
        |counters, outcome, name, console| report(args, &counters, outcome, name, console),
    )
}

fn report(
    args: &Args,
    counters: &Counters,
    mut outcome: Outcome,
    name: &str,
    console: &mut Console,
) -> anyhow::Result<Outcome> {
    if let Some(frame) = counters.overflow {
        let exceeded = Exceeded::Sessions(args.reading.max_sessions);
        outcome.failure = Some(Failure::Limit(frame, exceeded));
    }
    let routers = Routers::new(counters, &outcome);
    let wanted = wanted(args, &outcome);
    let addresses: Vec<_> = routers
        .addresses()
        .filter(|&address| wanted(address))
        .collect();
    // Every router on a link is every other's peer, so the tables grow with the square of their
    // number.
    let most = limits::MIB_ROUTERS;
    if addresses.is_empty() {
        report_no_router(args, name, &outcome, console);
    } else if addresses.len() > most && routers.most_on_a_link() > most {
        console.fail(format_args!(
            "{name} has over {most} routers on one link; choose one with --router"
        ));
    } else {
        let routers = addresses.iter().map(|&address| routers.router(address));
        write(args, name, routers, outcome.start, console)?;
    }
    Ok(outcome)
}

fn report_no_router(args: &Args, name: &str, outcome: &Outcome, console: &mut Console) {
    if !args.reading.clock.window().is_whole() {
        console.warn(format_args!(
            "warning: {name} has no such router in that time"
        ));
    } else if let Some(router) = args.router {
        console.fail(format_args!(
            "{name} has no RIP from {router}; `trig-rip sessions` lists its routers"
        ));
    } else if outcome.messages > 0 {
        console.warn(format_args!(
            "warning: {name} has no such router: the MIB is for RIP over IPv4"
        ));
    }
}

/// The routers of `--router`, and of `--peer`'s sessions, whose messages span some of the window.
fn wanted<'a>(args: &'a Args, outcome: &Outcome) -> impl Fn(Ipv4Addr) -> bool + use<'a> {
    let tracker = &outcome.tracker;
    let peers = &args.reading.routers.peers;
    let bounds = args.reading.clock.window().in_capture(outcome.start);
    let is_in_window = |stream: &Stream| {
        bounds.overlaps(
            Place::from(&stream.first),
            Some(Place::from(&stream.latest())),
        )
    };
    let senders: foldhash::HashSet<_> = tracker
        .ids()
        .filter(|&id| tracker.involves(id, peers) && is_in_window(tracker.stream(id)))
        .map(|id| tracker.sender(id))
        .collect();
    move |address| {
        args.router.is_none_or(|router| router == address)
            && senders.contains(&Address::V4(address))
    }
}

fn write(
    args: &Args,
    file: &str,
    routers: impl ExactSizeIterator<Item = Router>,
    start: Option<Timestamp>,
    console: &mut Console,
) -> std::io::Result<()> {
    let out = &mut console.out;
    let has_several = routers.len() > 1 || args.reading.has_several_captures();
    for (index, router) in routers.enumerate() {
        match args.format() {
            Format::Text => {
                if index > 0 {
                    writeln!(out)?;
                }
                mib::write_text(out, &router, console.styling)?;
                let clock = &args.reading.clock;
                if clock.wants_times() {
                    mib::write_last_updates(out, &router, clock.format(), start)?;
                }
            }
            Format::Json => mib::write_json(out, file, &router)?,
            Format::Walk => {
                if has_several {
                    writeln!(out, "# {} in {file}", router.address)?;
                }
                mib::write_walk(out, &router)?;
            }
        }
    }
    Ok(())
}
