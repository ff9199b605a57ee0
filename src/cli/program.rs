//! The top of the command line: its commands, and the exit status.

use std::io;
use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand};

use super::commands::reference::{completions, explain, fields, man, wireshark};
use super::commands::{
    audit, calls, dump, extract, flow, mib, network, probe, reach, routes, sessions, simulate,
    watch,
};
use super::console::{self, Console, Status};
use super::input::live::launcher;
use super::settings::choice::Choice;
use super::settings::load::with_settings;
use super::tips;

const EXAMPLES: &str = "\
Examples:
  trig-rip audit wan0.pcap                  Is anything wrong?
  trig-rip dump -Y analysis.resends a.pcap  What was resent?
  trig-rip routes --at 120 wan0.pcap        What did each router hold at frame 120?
  trig-rip dump -i wan0                     What is being sent now?

Exit status:
  0  Done; for audit, nothing at or above --fail-on
  1  audit found something, or a router failed a MUST in probe
  2  Bad usage, an unreadable file, a limit, or a router that did not answer";

/// Dissect and audit RIP on demand circuits
///
/// Reads Triggered RIP (RFC 2091) and Demand RIP (RFC 1582) over RIPv1, RIPv2, RIPng, IPX RIP and
/// IPX SAP from pcap and pcapng captures, replays each conversation, and reports what went wrong.
#[derive(Parser)]
#[command(name = "trig-rip", version, after_help = EXAMPLES, max_term_width = 100)]
pub(super) struct Cli {
    /// When to use colour; auto means on a terminal, unless NO_COLOR is set
    #[arg(
        long,
        global = true,
        value_name = "WHEN",
        default_value = "auto",
        display_order = 900
    )]
    color: ColorChoice,

    #[command(flatten)]
    _settings_file: Choice,

    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// What was sent? One line a message
    Dump(dump::Args),
    /// Is anything wrong? Findings, a table of sessions, a verdict
    Audit(audit::Args),
    /// What is going wrong now? A line when a finding opens, and one when it clears
    Watch(watch::Args),
    /// Who spoke to whom, and how well?
    Sessions(sessions::Args),
    /// Which routers are there, and how are their links? A list or a drawing
    Network(network::Args),
    /// Who lacks a route, and since when?
    Reach(reach::Args),
    /// In what order? A ladder diagram for each session
    Flow(flow::Args),
    /// What did each router hold?
    Routes(routes::Args),
    /// Why does this line cost so much? Each call, and what kept it up
    Calls(calls::Args),
    /// What would SNMP have shown? RFC 1724's objects for each router
    Mib(mib::Args),
    /// What can I send to the vendor? A cut of the capture, without secrets
    Extract(extract::Args),
    /// What does this finding mean?
    Explain(explain::Args),
    /// The names that -Y and -e take
    Fields(fields::Args),
    /// What should an exchange look like? Writes a capture of two routers
    Simulate(simulate::Args),
    /// Does this router keep the rules? Plays its peer on a lab link
    Probe(probe::Args),
    /// Print a Lua dissector that lets Wireshark read these packets
    #[command(after_help = wireshark::HELP)]
    WiresharkPlugin,
    /// Print completions for a shell
    Completions(completions::Args),
    /// Print the manual page
    Man,
}

impl Command {
    fn run(self, console: &mut Console) -> anyhow::Result<()> {
        match self {
            Self::Dump(args) => dump::run(args, console),
            Self::Audit(args) => audit::run(args, console),
            Self::Watch(args) => watch::run(&args, console),
            Self::Sessions(args) => sessions::run(&args, console),
            Self::Network(args) => network::run(&args, console),
            Self::Reach(args) => reach::run(args, console),
            Self::Flow(args) => flow::run(&args, console),
            Self::Routes(args) => routes::run(&args, console),
            Self::Calls(args) => calls::run(&args, console),
            Self::Mib(args) => mib::run(&args, console),
            Self::Extract(args) => extract::run(&args, console),
            Self::Explain(args) => explain::run(&args, console),
            Self::Fields(args) => fields::run(&args, console),
            Self::Simulate(args) => simulate::run(&args),
            Self::Probe(args) => probe::run(&args, console),
            Self::Completions(args) => completions::run(&args, Cli::command(), console),
            Self::WiresharkPlugin => wireshark::run(console),
            Self::Man => man::run(Cli::command(), console),
        }
    }
}

/// The command line is parsed by itself, and then again over the settings file. Only a mistake in that file is returned.
fn parse() -> anyhow::Result<Cli> {
    fn or_exit<T>(result: Result<T, clap::Error>) -> T {
        result.unwrap_or_else(|error| tips::improve(error).exit())
    }
    let program = Cli::command();
    let typed = or_exit(program.clone().try_get_matches());
    let matches = with_settings(&program, &typed)?
        .map_or(typed, |program| or_exit(program.try_get_matches()));
    let cli = Cli::from_arg_matches(&matches);
    Ok(or_exit(
        cli.map_err(|error| error.format(&mut Cli::command())),
    ))
}

/// Runs the `trig-rip` command with this process's arguments, and gives its exit status.
pub fn run_command_line() -> ExitCode {
    launcher::launch_if_asked();
    let cli = match parse() {
        Ok(cli) => cli,
        Err(error) => {
            console::warn(format_args!("{error:#}"));
            return ExitCode::from(Status::Trouble as u8);
        }
    };
    let mut console = Console::new(cli.color);
    let result = cli.command.run(&mut console);
    let flushed = console.out.flush();
    // A closed pipe is quiet, and leaves the status as it stood.
    if let Err(error) = result.and(flushed.map_err(Into::into))
        && error
            .downcast_ref::<io::Error>()
            .is_none_or(|error| error.kind() != io::ErrorKind::BrokenPipe)
    {
        console.fail(format_args!("{error:#}"));
    }
    ExitCode::from(console.status as u8)
}
