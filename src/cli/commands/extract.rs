//! `extract`: what can I send to the vendor?

use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail, ensure};
use clap::ValueHint;

use crate::audit::Policy;
use crate::capture::{Drops, FileFormat, Reader, Writer};
use crate::cli::console::Console;
use crate::cli::input::open::{Capture, ProgressDisplay, is_standard_stream, name_of};
use crate::cli::output_file::{OutputFile, capture_format, protect_inputs, temporary_beside};
use crate::cli::reading::args::Reading;
use crate::cli::reading::gaps::report_gaps;
use crate::extract::{Error, Request, cut};
use crate::output::extract::{comments, summary, warnings};
use crate::replay::Settings;

const EXAMPLES: &str = "\
Examples:
  trig-rip extract --peer 192.0.2.6 -w ticket.pcapng hub.pcap
  trig-rip extract --session 3 --since 14:00 --until 14:10 -w ticket.pcapng hub.pcap
  trig-rip extract --merge -w rip-only.pcapng wan0.pcap*";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("both_ends", |arg| arg.hide(true)))]
#[command(mut_arg("show_secrets", |arg| arg.help("Leave passwords, digests and CHAP responses in the cut")))]
pub(crate) struct Args {
    /// Write the cut here: as pcapng, or as pcap without comments if OUT ends in .pcap
    #[arg(short, long, value_name = "OUT", value_hint = ValueHint::FilePath)]
    write: PathBuf,

    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(args: &Args, console: &mut Console) -> anyhow::Result<()> {
    let reading = &args.reading;
    ensure!(
        !reading.both_ends,
        "extract cuts one capture, so it cannot go with --both-ends; cut each file by itself"
    );
    ensure!(
        !reading.has_several_captures(),
        "extract cuts one capture; name one file, or add --merge"
    );
    protect_inputs(&args.write, reading)?;
    let settings = reading.settings()?;
    let mut output = Some(OutputFile::create_binary(&args.write)?);
    reading.each_capture(console, ProgressDisplay::Hidden, |capture, console| {
        output.take().map_or(Ok(()), |output| {
            extract(args, &settings, capture, output, console)
        })
    })?;
    Ok(())
}

fn extract(
    args: &Args,
    settings: &Settings,
    capture: Capture,
    output: OutputFile,
    console: &mut Console,
) -> anyhow::Result<()> {
    let reading = &args.reading;
    let name = capture.name.clone();
    let named = |error: Error| match error {
        Error::Io(error) => error.into(),
        error => anyhow!("{name} {error}"),
    };
    let (file, drops) = match Vec::from_iter(reading.paths())[..] {
        [path] if !is_standard_stream(path) && !capture.is_live => {
            let file = Reader::open_file(path).map_err(|error| named(error.into()))?;
            (file, Drops::default())
        }
        _ => temporary_copy(capture, &args.write)?,
    };
    let (outcome, cut) = cut(&Request {
        capture: &file,
        drops,
        settings,
        // Whoever gets the cut has not accepted any finding.
        policy: &Policy {
            accepts: Vec::new(),
            ..reading.policy()
        },
        keeps_secrets: reading.show_secrets,
        new_temporary_file: &|| temporary_beside(&args.write),
    })
    .map_err(named)?;
    report_gaps(&name, &outcome, reading, console);
    let Some(cut) = cut else {
        bail!("{name} has no message that was chosen, so nothing is written");
    };
    let format = capture_format(&args.write).unwrap_or(FileFormat::Pcapng);
    cut.write(output, format, &comments(&cut))
        .map_err(named)?
        .commit()?;
    let is_piped = is_standard_stream(&args.write);
    let target = if is_piped {
        "standard output".into()
    } else {
        name_of(&args.write)
    };
    let summary = summary(&cut, &outcome, &target, reading.show_secrets).join("\n");
    if is_piped {
        console.warn(summary);
    } else {
        writeln!(console.out, "{summary}")?;
    }
    for warning in warnings(&cut) {
        console.warn(warning);
    }
    if format == FileFormat::Pcap {
        console.warn("warning: a pcap has no comments, directions or drop counts; end the name in .pcapng to keep them");
    }
    Ok(())
}

/// A pipe cannot be read twice, and several files must be merged only once.
fn temporary_copy(capture: Capture, output: &Path) -> anyhow::Result<(File, Drops)> {
    let name = capture.name.clone();
    let file = BufWriter::new(temporary_beside(output)?);
    let mut writer = Writer::new(file, FileFormat::Pcapng)?;
    let mut written = Ok(());
    let drops = capture.read_all(|frame| {
        written = writer.write(frame, &[]);
        if written.is_ok() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    });
    let drops = drops.map_err(|error| anyhow!("{name} {error}"))?;
    let file = written.and_then(|()| Ok(writer.finish()?.into_inner()?));
    Ok((
        file.context("cannot write a temporary copy of the capture")?,
        drops,
    ))
}
