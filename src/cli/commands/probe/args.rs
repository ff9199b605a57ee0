//! The arguments of `probe`.

use std::net::{IpAddr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ValueEnum, ValueHint};

use crate::capture::Span;
use crate::cli::options::keys;
use crate::cli::options::values::seconds;
use crate::cli::output_file::extension;
use crate::cli::settings::in_force::InForce;
use crate::probe::{CHECKS, Check, Level, Plan};
use crate::speaker::{Codec, Encoding, Millis, Timers};
use crate::wire::{self, Algorithm, Scheme, Sequence};

const HELP: &str = "\
This is for a router that you run, in a lab. It changes that router's table: it announces
documentation prefixes at metric 12, and withdraws them at the end, on failure and on Ctrl-C.
Its flush also ages any route that the router has learned from this host's address.

Examples:
  trig-rip probe 192.0.2.1
  trig-rip probe --key 7:SECRET -w probe.pcap -o probe.xml 192.0.2.1
  trig-rip probe --select resend,late-ack fe80::1%wan0";

/// The first sequence number is high, so that `ack-wrap`'s step to 65535 is a step forward.
const FIRST_SEQUENCES: Range<u16> = 40_000..60_000;

#[derive(clap::Args)]
#[command(after_help = HELP)]
pub(crate) struct Args {
    /// The router's unicast address on the link: 192.0.2.1, or fe80::1%wan0
    #[arg(value_name = "ROUTER")]
    router: String,

    /// RFC 2091 or RFC 1582
    #[arg(long, default_value = "triggered")]
    dialect: Dialect,

    /// [default: ripv2, or ripng for an IPv6 address]
    #[arg(long)]
    protocol: Option<Protocol>,

    /// The router's UDP port [default: 520, or 521 for RIPng]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    port: Option<u16>,

    /// Our UDP port [default: the router's, or on the router's own address any free one]
    #[arg(long, value_name = "N")]
    pub local_port: Option<u16>,

    /// Run only these checks
    #[arg(long, value_name = "CHECK", value_delimiter = ',', value_parser = check_name())]
    select: Vec<&'static Check>,

    /// Do not run these checks
    #[arg(long, value_name = "CHECK", value_delimiter = ',', value_parser = check_name(), hide_possible_values = true)]
    ignore: Vec<&'static Check>,

    /// Exit with status 1 for a failed check of this level or above; a MUST fails the verdict even so
    #[arg(long, value_name = "LEVEL", default_value = "must")]
    pub fail_on: FailOn,

    /// The report's form [default: text, or by the extension of -o]
    #[arg(long, help_heading = "Output")]
    format: Option<Format>,

    /// The same as --format json
    #[arg(long, conflicts_with = "format", help_heading = "Output")]
    json: bool,

    /// Write the report to this file
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath, help_heading = "Output")]
    pub output: Option<PathBuf>,

    /// Keep the exchange as a capture: pcapng if OUT ends in .pcapng, else pcap
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath, help_heading = "Output")]
    pub write: Option<PathBuf>,

    /// The longest that the router takes to answer or to resend
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = timer, help_heading = "Timers")]
    retransmit_timer: Millis,

    /// How long the router keeps a route after a flush
    #[arg(long, value_name = "SECONDS", default_value = "180", value_parser = timer, help_heading = "Timers")]
    database_timer: Millis,

    /// How long the router keeps an unreachable route
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = timer, help_heading = "Timers")]
    hold_down: Millis,

    /// Authenticate with this key; TRIG_RIP_KEY keeps it out of the process list
    #[arg(
        long = "key",
        value_name = "[ID:]SECRET",
        allow_hyphen_values = true,
        help_heading = "Keys"
    )]
    keys: Vec<String>,

    /// Read keys from a file, one a line
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath, help_heading = "Keys")]
    pub key_file: Option<PathBuf>,

    /// How the key is used [default: as the router is heard to use it, or any digest that it takes]
    #[arg(long, value_name = "KIND", help_heading = "Keys")]
    auth: Option<Auth>,

    #[command(flatten)]
    pub in_force: InForce,
}

/// The aliases are the words that `audit` takes.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum FailOn {
    #[value(alias = "error")]
    Must,
    #[value(aliases = ["warning", "note"])]
    Should,
    Never,
}

impl FailOn {
    /// The least level whose failure fails the verdict.
    pub(super) fn level(self) -> Level {
        match self {
            Self::Should => Level::Should,
            Self::Must | Self::Never => Level::Must,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Dialect {
    Triggered,
    Demand,
}

#[derive(Clone, Copy, ValueEnum)]
enum Protocol {
    Ripv1,
    Ripv2,
    Ripng,
}

#[derive(Clone, Copy, ValueEnum)]
enum Auth {
    Password,
    Md5,
    Sha1,
    Sha224,
    Sha256,
    Sha384,
    Sha512,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
    Junit,
    Github,
}

fn check_name() -> impl TypedValueParser<Value = &'static Check> {
    let names = CHECKS
        .iter()
        .map(|check| PossibleValue::new(check.name).help(check.requirement));
    PossibleValuesParser::new(names).try_map(|name| {
        CHECKS
            .iter()
            .find(|check| check.name == name)
            .ok_or("there is no such check")
    })
}

fn timer(text: &str) -> Result<Millis, &'static str> {
    let span = seconds(text)?;
    (Span::millis(50)..=Span::seconds(3600))
        .contains(&span)
        .then_some((span.0 / Span::millis(1).0) as Millis)
        .ok_or("write from 0.05 to 3600 seconds")
}

impl Auth {
    fn scheme(self) -> Scheme {
        Scheme::Digest(match self {
            Self::Password => return Scheme::Password,
            Self::Md5 => Algorithm::KeyedMd5,
            Self::Sha1 => Algorithm::HmacSha1,
            Self::Sha224 => Algorithm::HmacSha224,
            Self::Sha256 => Algorithm::HmacSha256,
            Self::Sha384 => Algorithm::HmacSha384,
            Self::Sha512 => Algorithm::HmacSha512,
        })
    }
}

impl Args {
    pub(super) fn format(&self) -> Format {
        let by_name = match self.output.as_deref().and_then(extension).as_deref() {
            Some("json") => Format::Json,
            Some("xml") => Format::Junit,
            _ => Format::Text,
        };
        self.format
            .or(self.json.then_some(Format::Json))
            .unwrap_or(by_name)
    }

    /// No name is looked up, so that the probe cannot end up at a router that the user did not mean.
    pub(super) fn router(&self) -> anyhow::Result<SocketAddr> {
        let text = self.router.as_str();
        let port_for = |is_ipv6| {
            let protocol = if is_ipv6 {
                wire::Protocol::Ripng
            } else {
                wire::Protocol::Rip
            };
            self.port.unwrap_or(protocol.port())
        };
        if let Ok(address) = text.parse::<IpAddr>() {
            return Ok(SocketAddr::new(address, port_for(address.is_ipv6())));
        }
        match text.split_once('%') {
            Some((address, interface)) if address.parse::<Ipv6Addr>().is_ok() => {
                let found = (text, port_for(true))
                    .to_socket_addrs()
                    .ok()
                    .and_then(|mut found| found.next());
                found.with_context(|| {
                    format!(
                        "{address} cannot be on `{interface}`; \
                         name a link-local address and one of this host's interfaces"
                    )
                })
            }
            _ => bail!(
                "`{text}` is no address; write the router's as in 192.0.2.1 or fe80::1%wan0, and any port after --port"
            ),
        }
    }

    fn encoding(&self, router: IpAddr) -> anyhow::Result<Encoding> {
        Ok(match (self.protocol, router) {
            (Some(Protocol::Ripv1), IpAddr::V4(_)) => Encoding::RipV1,
            (Some(Protocol::Ripv2) | None, IpAddr::V4(_)) => Encoding::RipV2,
            (Some(Protocol::Ripng) | None, IpAddr::V6(_)) => Encoding::Ripng,
            _ => bail!("RIPv1 and RIPv2 need an IPv4 address, and RIPng an IPv6 one"),
        })
    }

    pub(super) fn plan(&self, router: IpAddr) -> anyhow::Result<Plan> {
        let encoding = self.encoding(router)?;
        let dialect = match self.dialect {
            Dialect::Triggered => wire::Dialect::Triggered,
            Dialect::Demand => wire::Dialect::Demand,
        };
        if let Some(check) = self
            .select
            .iter()
            .find(|check| check.reference(dialect).is_none())
        {
            bail!(
                "the check `{}` is not for the {dialect} dialect; see --dialect",
                check.name
            );
        }
        let is_left = |check: &Check| {
            let names = |list: &[&Check]| list.iter().any(|own| own.name == check.name);
            (self.select.is_empty() || names(&self.select)) && !names(&self.ignore)
        };
        ensure!(
            CHECKS.iter().any(is_left),
            "--ignore leaves no check to run; ignore fewer, or select more"
        );
        let mut keys = keys::gather(&self.keys, self.key_file.as_deref())?.0;
        if encoding != Encoding::RipV2 {
            ensure!(
                self.keys.is_empty() && self.key_file.is_none(),
                "only RIPv2 has keys"
            );
            keys.clear();
        }
        ensure!(
            self.auth.is_none() || !keys.is_empty(),
            "--auth needs a key; give --key, --key-file or TRIG_RIP_KEY"
        );
        Ok(Plan {
            router,
            codec: Codec::new(encoding, dialect),
            timers: Timers {
                retransmit: self.retransmit_timer,
                database: self.database_timer,
                hold_down: self.hold_down,
                ..Timers::SUGGESTED
            },
            keys,
            scheme: self.auth.map(Auth::scheme),
            first_sequence: Sequence(fastrand::u16(FIRST_SEQUENCES)),
            selected: self.select.clone(),
            ignored: self.ignore.clone(),
        })
    }
}
