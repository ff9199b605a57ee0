//! The options of every command that reads captures.

use std::path::PathBuf;

use clap::ValueHint;

use crate::audit::Policy;
use crate::capture::{Span, Timestamp};
use crate::cli::options::interfaces::InterfaceOptions;
use crate::cli::options::keys;
use crate::cli::options::routers::RouterOptions;
use crate::cli::options::time::ClockOptions;
use crate::cli::options::values::seconds;
use crate::cli::settings::in_force::InForce;
use crate::limits;
use crate::replay::{Moment, Settings};
use crate::session::{Config, SessionId, Timers};
use crate::wire::RipPorts;

#[derive(clap::Args)]
pub(crate) struct Reading {
    /// Captures: pcap or pcapng, plain or compressed; - for standard input
    #[arg(value_name = "FILE", required_unless_present_any = ["read", "interfaces"], value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// A capture, named as for tshark
    #[arg(short, value_name = "FILE", help_heading = "Input", value_hint = ValueHint::FilePath)]
    read: Vec<PathBuf>,

    #[command(flatten)]
    pub live: InterfaceOptions,

    /// Read the files as one capture, in time order
    #[arg(long, conflicts_with = "interfaces", help_heading = "Input")]
    pub merge: bool,

    /// Read two files as captures of one link, one from each end
    #[arg(long, conflicts_with_all = ["merge", "interfaces"], help_heading = "Input")]
    pub both_ends: bool,

    #[command(flatten)]
    pub routers: RouterOptions,

    /// Keep only this session, by the number that `sessions` gives it
    #[arg(long, value_name = "N", value_parser = |text: &str| text.parse().map(SessionId), help_heading = "Input")]
    pub session: Option<SessionId>,

    /// Take this UDP port for RIP as well
    #[arg(
        long = "port",
        value_name = "N",
        value_delimiter = ',',
        help_heading = "Input"
    )]
    ports: Vec<u16>,

    /// Check IPv4 and UDP checksums
    #[arg(long, help_heading = "Input")]
    verify_checksums: bool,

    /// Follow this many sessions at most
    #[arg(long, value_name = "N", default_value_t = limits::SESSIONS, help_heading = "Input")]
    pub max_sessions: usize,

    /// Follow this many routes at most
    #[arg(long, value_name = "N", default_value_t = limits::ROUTES, help_heading = "Input")]
    max_routes: usize,

    #[command(flatten)]
    pub clock: ClockOptions,

    /// How long a router waits before it resends; reassembly takes four of these
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds, help_heading = "Timers")]
    retransmit_timer: Span,

    /// How long an RFC 2091 router resends before it gives up [default: 180, or until it stops]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Timers")]
    give_up: Option<Span>,

    /// How long a route lasts after a flush, or in plain RIP
    #[arg(long, value_name = "SECONDS", default_value = "180", value_parser = seconds, help_heading = "Timers")]
    database_timer: Span,

    /// How long an unreachable route is kept
    #[arg(long, value_name = "SECONDS", default_value = "120", value_parser = seconds, help_heading = "Timers")]
    hold_down: Span,

    /// Check authentication with this key; TRIG_RIP_KEY keeps it out of the process list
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

    /// Show passwords instead of masking them
    #[arg(long, help_heading = "Keys")]
    pub show_secrets: bool,

    #[command(flatten)]
    pub in_force: InForce,
}

impl Reading {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &PathBuf> + Clone {
        self.read.iter().chain(&self.files)
    }

    pub(crate) fn policy(&self) -> Policy {
        Policy {
            peers: self.routers.peers.clone(),
            session: self.session,
            window: self.clock.window(),
            accepts: self.in_force.accepts.clone(),
            ..Policy::default()
        }
    }

    pub(crate) fn has_several_captures(&self) -> bool {
        !self.merge && !self.both_ends && self.paths().count() > 1
    }

    /// Also puts the names in force, since every command asks for this before it reads.
    pub(crate) fn settings(&self) -> anyhow::Result<Settings> {
        self.routers.names.show();
        self.check_interfaces()?;
        self.check_window()?;
        self.clock.warn_of_zone();
        Ok(Settings {
            tracker: self.tracker_config(),
            keys: keys::gather(&self.keys, self.key_file.as_deref())?,
            verify_checksums: self.verify_checksums,
            reads_other_traffic: false,
            as_of: None,
        })
    }

    fn check_interfaces(&self) -> anyhow::Result<()> {
        if !self.live.is_live() {
            anyhow::ensure!(
                self.live.capture_filter.is_none(),
                "-f filters a capture with -i; for a file, give a display filter to `trig-rip dump -Y`, or a router to --peer"
            );
        } else if let Some(path) = self.paths().next() {
            anyhow::bail!(
                "-i cannot go with a file, and `{}` is taken for one; a capture filter goes after -f, in quotes",
                path.display()
            );
        }
        Ok(())
    }

    fn check_window(&self) -> anyhow::Result<()> {
        anyhow::ensure!(
            !self.both_ends || !self.clock.moments().any(Moment::is_frame),
            "a frame number is of one capture; with --both-ends, give --since and --until a time"
        );
        // The order may depend on the capture's start, so an early and a late one are tried.
        let window = self.clock.window();
        let is_reversed = |start| window.in_capture(Some(start)).is_reversed();
        anyhow::ensure!(
            ![Timestamp(0), Timestamp(i64::MAX / 2)]
                .into_iter()
                .all(is_reversed),
            "--since is after --until, so nothing would be shown; swap them"
        );
        Ok(())
    }

    pub(crate) fn tracker_config(&self) -> Config {
        let timers = Timers {
            retransmit: self.retransmit_timer,
            give_up: self.give_up.unwrap_or(Timers::default().give_up),
            is_give_up_stated: self.give_up.is_some(),
            database: self.database_timer,
            hold_down: self.hold_down,
        };
        Config {
            timers,
            ports: RipPorts {
                extra: self.ports.clone(),
            },
            max_sessions: self.max_sessions,
            max_routes: self.max_routes,
            names: self.routers.names.clone(),
            watch: None,
        }
    }
}
