//! `probe`: does this router keep the rules?

mod args;

use std::cell::RefCell;
use std::io::{self, Write};
use std::path::Path;

use anyhow::ensure;

use crate::capture::{FileFormat, Frame, FrameNumber, Interface, LinkType, Timestamp, Writer};
use crate::cli::console::{Console, Status};
use crate::cli::input::open::is_standard_stream;
use crate::cli::output_file::{OutputFile, capture_format, protect, resolve};
use crate::cli::{console, interrupt};
use crate::output::json::probe::Probe;
use crate::output::probe::Results;
use crate::output::{Styling, json, probe};
use crate::probe::{Outcome, Plan, Progress, Report, UdpTransport, probe};
use crate::speaker::{Millis, SECOND};
use crate::wire::AuthCounter;
pub(crate) use args::Args;
use args::{FailOn, Format};

/// Prints each outcome as it comes: as the report itself, or on standard error beside another form.
enum OutcomePrinter<'a> {
    Report(RefCell<&'a mut Console>),
    OnStandardError,
}

// The routes must be withdrawn whatever becomes of the output. The verdict's write reports any error.
impl Progress for OutcomePrinter<'_> {
    fn on_outcome(&self, outcome: &Outcome) {
        let _ = match self {
            Self::Report(console) => {
                let mut console = console.borrow_mut();
                let row = probe::row(outcome, console.styling);
                writeln!(console.out, "{row}").and_then(|()| console.out.flush())
            }
            Self::OnStandardError => {
                writeln!(io::stderr(), "{}", probe::row(outcome, Styling::PLAIN))
            }
        };
    }

    fn on_wait(&self, time: Millis, reason: &str) {
        if time >= SECOND {
            console::warn(format_args!("waiting {} s for {reason}", time / SECOND));
        }
    }
}

/// The capture of `-w`. An error in writing it does not stop the probe.
struct Recording {
    writer: io::Result<Writer<OutputFile>>,
    frames: FrameNumber,
}

impl Recording {
    fn create(path: &Path) -> anyhow::Result<Self> {
        let writer = Writer::new(
            OutputFile::create_binary(path)?,
            capture_format(path).unwrap_or(FileFormat::Pcap),
        )?;
        Ok(Self {
            writer: Ok(writer),
            frames: FrameNumber(0),
        })
    }

    fn write(&mut self, time: Timestamp, data: &[u8]) {
        let interface = Interface::new(LinkType::ETHERNET);
        let frame = Frame::new(self.frames.advance(), time, &interface, data);
        if let Ok(Err(error)) = self.writer.as_mut().map(|writer| writer.write(&frame, &[])) {
            self.writer = Err(error);
        }
    }
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    let router = args.router()?;
    let mut plan = args.plan(router.ip())?;
    check_outputs(args)?;
    let output = args
        .output
        .as_deref()
        .filter(|path| !is_standard_stream(path))
        .map(OutputFile::create)
        .transpose()?;
    let mut recording = args.write.as_deref().map(Recording::create).transpose()?;
    let mut transport = UdpTransport::open(router, args.local_port)?;
    interrupt::end_probe_on_first();
    transport.is_interrupted = Box::new(interrupt::has_come);
    if let Some(recording) = &mut recording {
        transport.record = Box::new(|time, data| recording.write(time, data));
    }
    // The counter starts from the clock, as a router's does, so that it never falls between probes.
    plan.codec.first_auth_counter = AuthCounter(transport.start_time().split().0 as u32);
    introduce(&plan, &transport);
    let is_text_on_console = output.is_some() || args.format() == Format::Text;
    let printer = if is_text_on_console {
        OutcomePrinter::Report(console.into())
    } else {
        OutcomePrinter::OnStandardError
    };
    let report = probe(&plan, &mut transport, &printer);
    drop(transport);
    let name = router.ip().to_string();
    raise_status(&name, &report, args.fail_on, console);
    let results = Results {
        router: &name,
        report: &report,
        fail_on: args.fail_on.level(),
        settings_file: args.in_force.file(),
    };
    if let Some(recording) = recording {
        recording.writer?.finish()?.commit()?;
    }
    if let Some(mut output) = output {
        write(&mut output, args.format(), &results)?;
        output.commit()?;
    }
    if is_text_on_console {
        return Ok(probe::write_verdict(
            &mut console.out,
            &results,
            console.styling,
        )?);
    }
    Ok(write(&mut console.out, args.format(), &results)?)
}

fn check_outputs(args: &Args) -> anyhow::Result<()> {
    for path in args.output.iter().chain(&args.write) {
        protect(path, args.key_file.iter().chain(&args.in_force.path))?;
    }
    let Some(capture) = &args.write else {
        return Ok(());
    };
    ensure!(
        !is_standard_stream(capture),
        "standard output has the report; give -w a file's name"
    );
    ensure!(
        args.output.as_deref().map(resolve) != Some(resolve(capture)),
        "-o and -w name the same file; choose another name"
    );
    Ok(())
}

fn introduce(plan: &Plan, transport: &UdpTransport<'_>) {
    let encoding = plan.codec.encoding;
    console::warn(format_args!(
        "probing {} from {}, in {} {}; the first result may take 30 s",
        plan.router,
        transport.local().ip(),
        encoding.protocol().title(Some(encoding.version())),
        plan.codec.dialect
    ));
}

fn raise_status(router: &str, report: &Report, fail_on: FailOn, console: &mut Console) {
    if fail_on != FailOn::Never && report.has_failed(fail_on.level()) {
        console.raise(Status::Found);
    }
    match &report.stop {
        Some(stop) => console.fail(format_args!("{router} {stop}")),
        None if !report.is_complete() => console.fail("every check was skipped"),
        None => {}
    }
    if !report.left_behind.is_empty() {
        let routes: Vec<_> = report.left_behind.iter().map(ToString::to_string).collect();
        console.warn(format_args!(
            "warning: {router} did not acknowledge the withdrawal of {}; \
             look for them in its table",
            routes.join(", ")
        ));
    }
}

fn write(out: &mut dyn Write, format: Format, results: &Results<'_>) -> io::Result<()> {
    match format {
        Format::Text => probe::write_text(out, results),
        Format::Json => json::line(out, &Probe::new(results)),
        Format::Junit => probe::write_junit(out, results),
        Format::Github => probe::write_github(out, results),
    }
}
