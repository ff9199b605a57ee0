//! `watch`: what is going wrong now?

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::ensure;
use clap::ValueHint;

use crate::audit::{Auditor, Policy, Severity, Tally};
use crate::capture::FrameNumber;
use crate::cli::console::{Console, Status};
use crate::cli::input::open::{ProgressDisplay, is_standard_stream};
use crate::cli::output_file::{OutputFile, protect_inputs};
use crate::cli::reading::args::Reading;
use crate::cli::reading::gaps::report_failure;
use crate::cli::reading::rules::RuleOptions;
use crate::limits::{self, Exceeded};
use crate::output::json;
use crate::output::report::results::{FailOn, FileReport, Verdict};
use crate::output::values::time::length;
use crate::output::watch::lines::Lines;
use crate::output::watch::prometheus::{self, Standing};
use crate::replay::Place;
use crate::session::Tracker;
use crate::watch::{Change, Forgetting, ForgottenSoFar, Listener, Look, Watcher};
use crate::words::counted;

const EXAMPLES: &str = "\
Examples:
  trig-rip watch -i wan0
  trig-rip watch -i any --prometheus /var/lib/prometheus/node-exporter/rip.prom
  trig-rip watch --json last-night.pcap";

/// The file for Prometheus is written no more often than this, unless a finding opens or clears on a live input.
const BETWEEN_WRITES: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    mut_arg("max_sessions", |arg| arg.default_value(&*limits::SESSIONS_WATCHED.to_string().leak())),
)]
pub(crate) struct Args {
    #[command(flatten)]
    rules: RuleOptions,

    /// Show notes too
    #[arg(long)]
    notes: bool,

    /// One JSON object a line for each event
    #[arg(long)]
    json: bool,

    /// Keep metrics in this file, for node_exporter's textfile collector
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    prometheus: Option<PathBuf>,

    #[command(flatten)]
    reading: Reading,
}

/// Tells the user of each look.
struct Teller<'a> {
    args: &'a Args,
    name: &'a str,
    policy: &'a Policy,
    console: &'a mut Console,
    lines: Lines,
    is_live: bool,
    last_write: Option<Instant>,
    /// The last try to write the file for Prometheus failed, and that has been told.
    is_unwritable: bool,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    let reading = &args.reading;
    reading.refuse_both_ends("watch")?;
    ensure!(
        !reading.has_several_captures(),
        "watch follows one capture; name one file, or add --merge"
    );
    let settings = args.rules.settings(reading)?;
    let time_format = reading.clock.chosen_format()?;
    let policy = Policy {
        max_findings: usize::MAX,
        ..args.rules.policy(reading)
    };
    if let Some(path) = &args.prometheus {
        ensure!(
            !is_standard_stream(path),
            "--prometheus needs a file, since the findings go to standard output"
        );
        protect_inputs(path, reading)?;
        let nothing_yet = Standing {
            file: &FileReport::default(),
            tracker: &Tracker::default(),
            open: &[],
            latest_frame: None,
            forgotten: 0,
        };
        replace(path, &prometheus::text(&nothing_yet))?;
    }
    reading.each_capture(console, ProgressDisplay::Hidden, |capture, console| {
        let name = capture.name.clone();
        let teller = Teller {
            args,
            name: &name,
            policy: &policy,
            lines: Lines::new(console.styling, time_format),
            console,
            is_live: capture.is_live,
            last_write: None,
            is_unwritable: false,
        };
        let mut watcher = Watcher::new(teller, capture.is_live);
        let mut auditor = Auditor::new(&policy);
        let outcome = capture.monitor(&settings, &mut auditor, &mut watcher)?;
        let teller = watcher.finish(auditor, &outcome)?;
        report_failure(&name, &outcome, teller.console);
        Ok(())
    })?;
    Ok(())
}

fn replace(path: &Path, text: &str) -> anyhow::Result<()> {
    let mut file = OutputFile::create(path)?;
    file.write_all(text.as_bytes())?;
    Ok(file.commit()?)
}

impl Listener for Teller<'_> {
    fn on_look(&mut self, look: Look<'_>) -> io::Result<()> {
        let is_write_due = self.args.prometheus.is_some()
            && (look.is_last
                || (self.is_live && !look.changes.is_empty())
                || self
                    .last_write
                    .is_none_or(|last| last.elapsed() >= BETWEEN_WRITES));
        if look.changes.is_empty() && !look.is_last && !is_write_due {
            return Ok(());
        }
        let file = FileReport::new(self.name, look.audit, self.policy, look.outcome);
        if is_write_due {
            self.write_metrics(&Standing {
                file: &file,
                tracker: &look.outcome.tracker,
                open: &look.open,
                latest_frame: look.latest_frame,
                forgotten: look.forgotten.sessions,
            });
        }
        let now = Place {
            frame: FrameNumber(file.frames).into(),
            time: Some(look.time),
        };
        let is_shown = |change: &&Change| {
            (self.args.notes || change.open.finding.severity > Severity::Note)
                && file.bounds.overlaps(now, Some(now))
        };
        let changes = Vec::from_iter(look.changes.iter().filter(is_shown));
        let out = &mut self.console.out;
        if self.args.json {
            for change in changes {
                json::watch::write_change(out, change, look.time, &file)?;
                out.flush()?;
            }
        } else {
            self.lines.write(out, &changes, look.time, &file)?;
        }
        if look.is_last {
            let mut open = Tally::default();
            look.open
                .iter()
                .for_each(|found| open.add(found.finding.severity, 1));
            let verdict = self.judge(open, look.forgotten, &file);
            let out = &mut self.console.out;
            if self.args.json {
                json::watch::write_summary(out, verdict, open, look.forgotten, &file)?;
            } else {
                self.lines
                    .write_summary(out, verdict, open, look.forgotten, look.time, &file)?;
            }
        }
        self.console.out.flush()
    }

    fn on_limit(&mut self, exceeded: Exceeded, forgetting: Option<Forgetting>) {
        let done = match forgetting {
            None => "The frame is skipped".into(),
            Some(Forgetting {
                longest_idle,
                idle_for,
                sessions,
            }) => {
                let (router, peer) = longest_idle.routers;
                let others = match sessions - 1 {
                    0 => String::new(),
                    others => format!(", and {}", counted(others, "other")),
                };
                let idle_for = length(idle_for);
                format!(
                    "The longest idle session is forgotten ({router} and {peer}, idle for {idle_for}){others}"
                )
            }
        };
        self.console.warn(format_args!(
            "warning: {}: {exceeded}. {done}. This is said once a day",
            self.name
        ));
    }
}

impl Teller<'_> {
    /// A full disk must not end the watch.
    fn write_metrics(&mut self, standing: &Standing<'_>) {
        let Some(path) = &self.args.prometheus else {
            return;
        };
        self.last_write = Some(Instant::now());
        let written = replace(path, &prometheus::text(standing));
        let was_unwritable = std::mem::replace(&mut self.is_unwritable, written.is_err());
        if let Err(error) = written
            && !was_unwritable
        {
            self.console.fail(format_args!("{error:#}"));
        }
    }

    fn judge(&mut self, mut found: Tally, forgotten: ForgottenSoFar, file: &FileReport) -> Verdict {
        found.add(Severity::Error, forgotten.errors);
        let is_unjudged = forgotten.unjudged > 0 && found.errors == 0;
        if is_unjudged {
            self.console.fail(format_args!(
                "{}: {} went unjudged, since an ack or an answer was pending when a limit was reached",
                self.name,
                counted(forgotten.unjudged, "session")
            ));
        }
        let fail_on = self.args.rules.fail_on();
        let verdict = Verdict::of(found, fail_on, file.failure.is_some() || is_unjudged);
        if verdict == Verdict::Fail && fail_on != FailOn::Never {
            self.console.raise(Status::Found);
        }
        verdict
    }
}
