//! `audit`: is anything wrong?

mod annotate;

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::ensure;
use clap::{ValueEnum, ValueHint};

use crate::audit::{Auditor, Policy, Rule, add_unmatched, all_rules};
use crate::cli::console::{Console, Status};
use crate::cli::input::open::{Refusal, is_standard_stream};
use crate::cli::output_file::{OutputFile, extension, protect_inputs, resolve};
use crate::cli::reading::args::Reading;
use crate::cli::reading::gaps::report_failure;
use crate::cli::reading::replay_each::Replayed;
use crate::cli::reading::rules::RuleOptions;
use crate::limits;
use crate::output::ladder::Arrows;
use crate::output::report::results::{AuditResults, FailOn, FileReport, Verdict};
use crate::output::report::{github, html, junit, text};
use crate::output::values::time::TimeFormat;
use crate::output::{Styling, extract, json};
use crate::replay::{Failure, Settings};
use annotate::Annotator;

const EXAMPLES: &str = "\
Examples:
  trig-rip audit wan0.pcap
  trig-rip audit --fail-on warning -o rip.xml captures/*.pcap
  trig-rip audit --both-ends hub.pcap spoke.pcap
  trig-rip audit -o report.html wan0.pcap
  trig-rip audit --annotate commented.pcapng wan0.pcap
  trig-rip audit -i wan0    (Ctrl-C gives the report)";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    rules: RuleOptions,

    /// List this many findings of each rule in each file, and only count the rest
    #[arg(long, value_name = "N", default_value_t = limits::FINDINGS_PER_RULE)]
    max_findings: usize,

    /// The form of the report [default: by the extension of -o, else text]
    #[arg(long)]
    format: Option<Format>,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// Write the report to a file; the text form still goes to standard output
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Copy the capture, with findings and summaries as packet comments for Wireshark
    #[arg(long, value_name = "OUT.pcapng", value_hint = ValueHint::FilePath)]
    annotate: Option<PathBuf>,

    /// Print only the verdict; -o still gets the whole report
    #[arg(short, long)]
    quiet: bool,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    Junit,
    Github,
    Html,
}

impl Args {
    fn check_outputs(&self) -> anyhow::Result<()> {
        ensure!(
            !self.quiet || self.output.is_some() || self.format() == Format::Text,
            "-q prints only the verdict; add -o PATH for the report"
        );
        self.output
            .iter()
            .chain(&self.annotate)
            .try_for_each(|path| protect_inputs(path, &self.reading))?;
        if let Some(path) = &self.annotate {
            ensure!(
                !is_standard_stream(path),
                "--annotate needs a file, since the report goes to standard output"
            );
            ensure!(
                !self.reading.both_ends,
                "--annotate copies one capture, so it cannot go with --both-ends; annotate each file by itself"
            );
            ensure!(
                !self.reading.has_several_captures(),
                "--annotate copies one capture; name one file, or add --merge"
            );
            ensure!(
                self.output.as_deref().map(resolve) != Some(resolve(path)),
                "-o and --annotate name the same file"
            );
        }
        Ok(())
    }

    fn format(&self) -> Format {
        let by_name = match self.output.as_deref().and_then(extension).as_deref() {
            Some("json") => Format::Json,
            Some("xml") => Format::Junit,
            Some("html" | "htm") => Format::Html,
            _ => Format::Text,
        };
        self.format
            .or(self.json.then_some(Format::Json))
            .unwrap_or(by_name)
    }

    fn policy(&self) -> Policy {
        Policy {
            max_findings: self.max_findings,
            expectations: self.reading.in_force.expectations.clone(),
            ..self.rules.policy(&self.reading)
        }
    }
}

/// What watches each replay: the auditor, and what the HTML report and `--annotate` need.
type Observers<'a> = (Auditor<'a>, (Option<Arrows>, Option<Annotator>));

/// Audits one capture after another, and keeps what the report needs.
struct Job<'a> {
    settings: &'a Settings,
    policy: &'a Policy,
    time_format: TimeFormat,
    files: Vec<FileReport>,
    /// The HTML report's part for each file. It is empty for other formats.
    parts: Vec<html::Part>,
}

impl Job<'_> {
    fn add(
        &mut self,
        replayed: Replayed<Observers<'_>>,
        reading: &Reading,
        console: &mut Console,
    ) -> anyhow::Result<()> {
        let Replayed {
            name,
            observer: (auditor, (arrows, annotator)),
            outcome,
        } = replayed;
        let mut file = FileReport::new(&name, auditor.finish(&outcome), self.policy, &outcome);
        file.time_format = self.time_format;
        reading.report_window(&name, &outcome, console);
        report_failure(&name, &outcome, console);
        if let Some(lack) = reading.missing_session(&outcome) {
            console.fail(format_args!("{name} {lack}"));
            file.failure.get_or_insert(lack);
        }
        if let Some(arrows) = arrows {
            self.parts.push(html::Part::new(&file, &outcome, arrows)?);
        }
        // A copy that stops at a limit would pass for the whole capture.
        if let Some(annotator) = annotator
            && !matches!(outcome.failure, Some(Failure::Limit(..)))
        {
            let passwords = annotator.finish(&file, &self.settings.tracker.ports)?;
            if let Some(warning) = extract::password_warning("--annotate", passwords) {
                console.warn(warning);
            }
        }
        self.files.push(file);
        Ok(())
    }

    fn add_unreadable(&mut self, refusal: Refusal) {
        self.files.push(FileReport {
            name: refusal.name,
            failure: Some(refusal.reason),
            ..FileReport::default()
        });
        self.parts.push(html::Part::default());
    }

    /// What a capture that was not read to its end would have matched is not known.
    fn add_unmatched(&mut self) {
        if self.files.iter().any(|file| file.failure.is_some()) {
            return;
        }
        let findings = add_unmatched(
            self.policy,
            self.files.iter_mut().map(|file| &mut file.audit),
        );
        if let Some((part, file)) = self.parts.last_mut().zip(self.files.last()) {
            part.add(file, &findings);
        }
    }

    fn rules_in_force(&self) -> Vec<&'static Rule> {
        all_rules()
            .filter(|rule| self.policy.severity(rule).is_some())
            .filter(|rule| self.settings.verify_checksums || !rule.needs_checksums())
            .collect()
    }
}

pub(crate) fn run(args: Args, console: &mut Console) -> anyhow::Result<()> {
    args.check_outputs()?;
    let settings = args.rules.settings(&args.reading)?;
    let format = args.format();
    let path = args
        .output
        .as_deref()
        .filter(|path| !is_standard_stream(path));
    let output = path.map(OutputFile::create).transpose()?;
    let policy = args.policy();
    let mut job = Job {
        settings: &settings,
        policy: &policy,
        time_format: args.reading.clock.format_of_report()?,
        files: Vec::new(),
        parts: Vec::new(),
    };
    let mut annotator = args.annotate.as_deref().map(Annotator::new).transpose()?;
    let new_observers = || {
        (
            Auditor::new(&policy),
            ((format == Format::Html).then(Arrows::new), annotator.take()),
        )
    };
    let refusals =
        args.reading
            .replay_each(console, &settings, new_observers, |replayed, console| {
                job.add(replayed, &args.reading, console)
            })?;
    // A CI server shows only the report, so it must have one that says what went wrong.
    if job.files.is_empty() && !matches!(format, Format::Junit | Format::Github) {
        return Ok(());
    }
    for refusal in refusals {
        job.add_unreadable(refusal);
    }
    job.add_unmatched();
    let results = AuditResults {
        rules: job.rules_in_force(),
        files: job.files,
        fail_on: args.rules.fail_on(),
        settings_file: args.reading.in_force.file(),
    };
    if results.verdict() == Verdict::Fail && results.fail_on != FailOn::Never {
        console.raise(Status::Found);
    }
    deliver(&args, output, &results, &job.parts, console)
}

/// With a file for the report, the console gets the text form.
fn deliver(
    args: &Args,
    output: Option<OutputFile>,
    results: &AuditResults,
    parts: &[html::Part],
    console: &mut Console,
) -> anyhow::Result<()> {
    let format = args.format();
    let on_console = match output {
        Some(mut output) => {
            write(&mut output, results, parts, format, Styling::PLAIN)?;
            output.commit()?;
            Format::Text
        }
        None => format,
    };
    if args.quiet {
        return Ok(text::write_verdict(
            &mut console.out,
            results,
            console.styling,
        )?);
    }
    Ok(write(
        &mut console.out,
        results,
        parts,
        on_console,
        console.styling,
    )?)
}

fn write(
    out: &mut dyn Write,
    results: &AuditResults,
    parts: &[html::Part],
    format: Format,
    styling: Styling,
) -> io::Result<()> {
    match format {
        Format::Text => text::write(out, results, styling),
        Format::Json => json::report::write(out, results),
        Format::Junit => junit::write(out, results),
        Format::Github => github::write(out, results),
        Format::Html => html::write(out, results, parts),
    }
}
