//! `simulate`: what should an exchange look like?

use std::path::PathBuf;

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ValueEnum, ValueHint, value_parser};

use crate::capture::{FileFormat, Frame, FrameNumber, Interface, LinkType, Writer};
use crate::cli::console;
use crate::cli::output_file::{OutputFile, capture_format};
use crate::simulate::{
    CapturePoint, Encoding, Ending, FAULTS, Fault, Impairments, Implementation, ResendStyle,
    Scenario, Side, simulate,
};
use crate::wire::{self, Sequence};

const EXAMPLES: &str = "\
Examples:
  trig-rip simulate -w good.pcap
  trig-rip simulate --dialect demand --protocol ipx-sap --loss 0.2 -w lossy.pcap
  trig-rip simulate --implementation bird --delay 650 -w slow.pcap
  trig-rip simulate --fault stale-retransmission -w - | trig-rip flow -";

const MINUTE_IN_MS: u64 = 60_000;
const MONTH: u64 = 31 * 24 * 3600;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The capture to write: pcapng if OUT ends in .pcapng, else pcap; - for standard output
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    write: PathBuf,

    /// RFC 2091 or RFC 1582 [default: triggered, or the one that --fault needs]
    #[arg(long)]
    dialect: Option<Dialect>,

    /// Whose behaviour the routers have: the RFCs', or BIRD's
    #[arg(long, value_name = "NAME", default_value = "rfc")]
    implementation: Behaviour,

    /// What the dialect runs over
    #[arg(long, default_value = "ripv2")]
    protocol: Protocol,

    /// The first router's routes; the second has a quarter as many
    #[arg(long, value_name = "N", default_value_t = Scenario::default().routes)]
    #[arg(value_parser = value_parser!(u32).range(..=1_000_000))]
    routes: u32,

    /// For how long routes change and the link loses packets
    #[arg(long, value_name = "SECONDS", default_value_t = Scenario::default().duration)]
    #[arg(value_parser = value_parser!(u64).range(..=MONTH))]
    duration: u64,

    /// The share of packets that the link loses
    #[arg(long, value_name = "FRACTION", default_value = "0", value_parser = fraction)]
    loss: f64,

    /// The link's delay each way [default: 10 to 80, by the seed]
    #[arg(long, value_name = "MS", value_parser = value_parser!(u64).range(1..=MINUTE_IN_MS))]
    delay: Option<u64>,

    /// Delay each packet by up to this much more, without reordering
    #[arg(long, value_name = "MS", default_value = "0", value_parser = value_parser!(u64).range(..=MINUTE_IN_MS))]
    jitter: u64,

    /// The share of packets that the link holds back while later ones pass
    #[arg(long, value_name = "FRACTION", default_value = "0", value_parser = fraction)]
    reorder: f64,

    /// The longest that --reorder holds a packet back
    #[arg(long, value_name = "MS", default_value_t = Impairments::NONE.reorder_delay, requires = "reorder")]
    #[arg(value_parser = value_parser!(u64).range(1..=MINUTE_IN_MS))]
    reorder_delay: u64,

    /// The share of packets that arrive twice
    #[arg(long, value_name = "FRACTION", default_value = "0", value_parser = fraction)]
    duplicate: f64,

    /// The same seed gives the same capture
    #[arg(long, value_name = "N", default_value_t = Scenario::default().seed)]
    seed: u64,

    /// One router misbehaves so as to earn this finding
    #[arg(long, value_name = "RULE", value_parser = fault_parser())]
    fault: Option<&'static Fault>,

    /// How an RFC 2091 router resends: the same packet, a subset, or under a new number [default: subset]
    #[arg(long, value_name = "STYLE")]
    resend: Option<Resend>,

    /// The packets that an RFC 2091 router has in flight
    #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u8).range(1..=64))]
    in_flight: u8,

    /// Where the capture is made, which decides the losses that it sees
    #[arg(long, value_name = "PLACE", default_value = "first")]
    capture_at: CaptureAt,

    /// Send everything to the group address
    #[arg(long)]
    multicast: bool,

    /// The first router's first sequence number [default: by the seed]
    #[arg(long, value_name = "N")]
    first_sequence: Option<u16>,

    /// How often a router restarts
    #[arg(long, value_name = "N", default_value = "0", value_parser = value_parser!(u32).range(..=1000))]
    restarts: u32,

    /// How often the circuit goes down
    #[arg(long, value_name = "N", default_value = "0", value_parser = value_parser!(u32).range(..=1000))]
    outages: u32,

    /// For how long it goes down
    #[arg(long, value_name = "SECONDS", default_value_t = Scenario::default().outage_length)]
    #[arg(value_parser = value_parser!(u64).range(..=MONTH))]
    outage_length: u64,

    /// Keep losing packets even if a router gives up, and stop at --duration
    #[arg(long)]
    no_recovery: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Dialect {
    Triggered,
    Demand,
}

#[derive(Clone, Copy, ValueEnum)]
enum Behaviour {
    Rfc,
    Bird,
}

#[derive(Clone, Copy, ValueEnum)]
enum Protocol {
    Ripv1,
    Ripv2,
    Ripng,
    IpxRip,
    IpxSap,
}

#[derive(Clone, Copy, ValueEnum)]
enum Resend {
    Same,
    Subset,
    Renumber,
}

#[derive(Clone, Copy, ValueEnum)]
enum CaptureAt {
    First,
    Middle,
    Second,
}

impl Protocol {
    fn encoding(self) -> Encoding {
        match self {
            Self::Ripv1 => Encoding::RipV1,
            Self::Ripv2 => Encoding::RipV2,
            Self::Ripng => Encoding::Ripng,
            Self::IpxRip => Encoding::IpxRip,
            Self::IpxSap => Encoding::IpxSap,
        }
    }
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|fraction| (0.0..=1.0).contains(fraction))
        .ok_or("write a fraction from 0 to 1, such as 0.2")
}

fn fault_parser() -> impl TypedValueParser<Value = &'static Fault> {
    let find = |rule: String| {
        FAULTS
            .iter()
            .find(|fault| fault.rule == rule)
            .ok_or("no such fault")
    };
    PossibleValuesParser::new(FAULTS.iter().map(|fault| fault.rule)).try_map(find)
}

impl Args {
    fn dialect(&self) -> anyhow::Result<wire::Dialect> {
        let chosen = self.dialect.map(|dialect| match dialect {
            Dialect::Triggered => wire::Dialect::Triggered,
            Dialect::Demand => wire::Dialect::Demand,
        });
        let dialect = chosen
            .or(self.fault.and_then(|fault| fault.dialect))
            .unwrap_or(wire::Dialect::Triggered);
        if let Some(Fault {
            rule,
            dialect: Some(needed),
            ..
        }) = self.fault
        {
            ensure!(
                dialect == *needed,
                "{rule} cannot happen in the {dialect} dialect; use --dialect {needed}"
            );
        }
        Ok(dialect)
    }

    /// Refuses options that contradict each other.
    fn check(&self, scenario: &Scenario) -> anyhow::Result<()> {
        if scenario.implementation == Implementation::Bird {
            ensure!(
                scenario.dialect == wire::Dialect::Triggered
                    && !scenario.encoding.protocol().is_ipx(),
                "BIRD speaks only the triggered dialect, over ripv1, ripv2 or ripng"
            );
            ensure!(
                self.resend.is_none() && self.in_flight == 1,
                "BIRD renumbers its resends and has one packet in flight; leave out --resend and --in-flight"
            );
        }
        ensure!(
            scenario.dialect == wire::Dialect::Triggered
                || self.resend.is_none() && self.in_flight == 1,
            "--resend and --in-flight are for the triggered dialect; leave them out"
        );
        ensure!(
            !self.fault.is_some_and(Fault::sets_counter)
                || self.restarts == 0 && self.first_sequence.is_none(),
            "this fault sets the sequence counter itself; leave out --restarts and --first-sequence"
        );
        ensure!(
            !self.fault.is_some_and(Fault::overfills)
                || scenario.encoding.protocol().most_entries().is_some(),
            "only the MTU limits RIPng's entries, so this fault cannot happen; use another --protocol"
        );
        ensure!(
            self.fault.is_none() || !scenario.is_adverse(),
            "--fault needs the default routers and link; leave out --implementation, --delay, --jitter, --reorder and --duplicate"
        );
        ensure!(
            scenario.resend_style != ResendStyle::Same || self.in_flight == 1,
            "--resend same is safe only with one packet in flight"
        );
        ensure!(
            scenario.fits(),
            "both routers' routes must fit RFC 1582's 255 fragments; lower --routes"
        );
        Ok(())
    }

    fn scenario(&self) -> anyhow::Result<Scenario> {
        let dialect = self.dialect()?;
        let scenario = Scenario {
            implementation: match self.implementation {
                Behaviour::Rfc => Implementation::Rfc,
                Behaviour::Bird => Implementation::Bird,
            },
            dialect,
            encoding: self.protocol.encoding(),
            routes: self.routes,
            duration: self.duration,
            loss: self.loss,
            delay: self.delay,
            impairments: Impairments {
                jitter: self.jitter,
                reorder: self.reorder,
                reorder_delay: self.reorder_delay,
                duplicate: self.duplicate,
            },
            seed: self.seed,
            resend_style: match self.resend.unwrap_or(Resend::Subset) {
                Resend::Same => ResendStyle::Same,
                Resend::Subset => ResendStyle::Subset,
                Resend::Renumber => ResendStyle::Renumber,
            },
            in_flight: self.in_flight.into(),
            capture_point: match self.capture_at {
                CaptureAt::First => CapturePoint::First,
                CaptureAt::Middle => CapturePoint::Middle,
                CaptureAt::Second => CapturePoint::Second,
            },
            multicast: self.multicast,
            restarts: self.restarts,
            outages: self.outages,
            outage_length: self.outage_length,
            recovers: !self.no_recovery,
            first_sequence: self.first_sequence.map(Sequence),
            fault: self.fault,
        };
        self.check(&scenario)?;
        Ok(scenario)
    }
}

pub(crate) fn run(args: &Args) -> anyhow::Result<()> {
    let scenario = args.scenario()?;
    let mut writer = Writer::new(
        OutputFile::create_binary(&args.write)?,
        capture_format(&args.write).unwrap_or(FileFormat::Pcap),
    )?;
    let interface = Interface::new(LinkType::ETHERNET);
    let mut count = FrameNumber(0);
    let mut result = Ok(());
    let ending = simulate(&scenario, |time, data| {
        if result.is_ok() {
            result = writer.write(&Frame::new(count.advance(), time, &interface, data), &[]);
        }
    });
    result?;
    writer.finish()?.commit()?;
    if scenario.has_requests_that_bird_ignores() {
        console::warn(
            "note: the requests have no entry, as RFC 2091 draws them, and BIRD ignores such a request; \
             see `trig-rip explain empty-request`, or use --implementation bird",
        );
    }
    if scenario.is_adverse() && scenario.recovers {
        report(&ending, scenario.encoding);
    }
    Ok(())
}

/// Says what went wrong for the routers, which is what an audit of the capture should find.
fn report(ending: &Ending, encoding: Encoding) {
    if !ending.is_settled {
        console::warn("note: the routers never settled");
    }
    for side in Side::BOTH {
        if ending.heard_false_ack[side] {
            console::warn(format_args!(
                "note: {} lost a response, and heard an ack of that number from before its restart",
                encoding.address(side)
            ));
        }
        if let Some(route) = ending.wrong_route(side) {
            console::warn(format_args!(
                "note: {} ends with metric {} for {}, and its peer last sent {}",
                encoding.address(side),
                route.held,
                route.target,
                route.sent
            ));
        }
    }
}
