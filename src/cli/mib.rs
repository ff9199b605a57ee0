//! `mib`: what would SNMP have shown?

use std::net::Ipv4Addr;

use clap::ValueEnum;

use super::console::Console;
use super::options::Reading;
use crate::limits::{self, Exceeded};
use crate::link::Address;
use crate::mib::{Counters, Router};
use crate::output::mib;
use crate::replay::{Failure, Outcome};

const EXAMPLES: &str = "\
Examples:
  trig-rip mib wan0.pcap
  trig-rip mib --router 192.0.2.1 --format walk wan0.pcap";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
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

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    let (settings, format) = (
        args.reading.settings()?,
        if args.json { Format::Json } else { args.format },
    );
    args.reading.report_each(
        console,
        format == Format::Text,
        true,
        |capture, name, console| {
            let mut counters = Counters::new(args.reading.max_sessions);
            let mut outcome = capture.replay(&settings, &mut counters);
            if let Some(frame) = counters.overflow {
                outcome.failure = Some(Failure::Limit(
                    frame,
                    Exceeded::Sessions(args.reading.max_sessions),
                ));
            }
            let (routers, wanted) = (counters.routers(&outcome), wanted(args, &outcome));
            let addresses: Vec<_> = routers
                .addresses()
                .filter(|&address| wanted(address))
                .collect();
            match args.router {
                Some(router) if addresses.is_empty() => {
                    console.fail(format_args!(
                        "{name} has no RIP from {router}; `trig-rip sessions` lists its routers"
                    ));
                }
                None if addresses.is_empty() && outcome.messages > 0 => {
                    console.warn(format_args!(
                        "warning: {name} has no such router: the MIB is for RIP over IPv4"
                    ));
                }
                // Every router on a link is every other's peer, so the tables grow as the square.
                _ if addresses.len() > limits::MULTICAST_PEERS
                    && routers.most_on_a_link() > limits::MULTICAST_PEERS =>
                {
                    console.fail(format_args!(
                        "{name} has over {} routers on one link; choose one with --router",
                        limits::MULTICAST_PEERS
                    ));
                    return Ok(outcome);
                }
                _ => {}
            }
            for (index, &address) in addresses.iter().enumerate() {
                let is_alone = addresses.len() == 1 && !args.reading.has_several_captures();
                write(
                    console,
                    name,
                    &routers.router(address),
                    format,
                    index,
                    is_alone,
                )?;
            }
            Ok(outcome)
        },
    )
}

/// The routers of `--router`, and of `--peer`'s sessions.
fn wanted<'a>(args: &'a Args, outcome: &Outcome) -> impl Fn(Ipv4Addr) -> bool + use<'a> {
    let (tracker, peers) = (&outcome.tracker, &args.reading.peers);
    let senders: foldhash::HashSet<_> = tracker
        .ids()
        .filter(|&id| tracker.involves(id, peers))
        .map(|id| tracker.sender(id))
        .collect();
    move |address| {
        args.router.is_none_or(|router| router == address)
            && senders.contains(&Address::V4(address))
    }
}

fn write(
    console: &mut Console,
    file: &str,
    router: &Router,
    format: Format,
    index: usize,
    is_alone: bool,
) -> std::io::Result<()> {
    let out = &mut console.out;
    match format {
        Format::Text if index > 0 => {
            writeln!(out).and_then(|()| mib::write_text(out, router, console.look))
        }
        Format::Text => mib::write_text(out, router, console.look),
        Format::Json => mib::write_json(out, file, router),
        Format::Walk if is_alone => mib::write_walk(out, router),
        Format::Walk => writeln!(out, "# {} in {file}", router.address)
            .and_then(|()| mib::write_walk(out, router)),
    }
}
