//! `audit --annotate`: the capture again, with comments.
//!
//! A finding may be about a frame long past, and a pipe cannot be read twice. So frames go to a
//! temporary file with their summaries, and are copied from there once the findings are known.

use std::fs::File;
use std::io::{self, BufWriter, Seek};
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::Context;

use crate::capture::{FileFormat, Frame, FrameNumber, Reader, Source, Writer};
use crate::cli::output_file::{OutputFile, temporary_beside};
use crate::extract::{PasswordSearch, Passwords};
use crate::output::listing::summary;
use crate::output::report::diagnoses::comment;
use crate::output::report::results::FileReport;
use crate::replay::{Observation, Observer};
use crate::session::Tracker;
use crate::wire::RipPorts;

pub(crate) struct Annotator {
    output: OutputFile,
    spool: Writer<BufWriter<File>>,
    /// The summaries of the messages in the frame that is being read.
    summaries: Vec<String>,
    failure: Option<io::Error>,
}

impl Annotator {
    pub(crate) fn new(path: &Path) -> anyhow::Result<Self> {
        let output = OutputFile::create_binary(path)?;
        let spool = temporary_beside(path)?;
        Ok(Self {
            output,
            spool: Writer::new(BufWriter::new(spool), FileFormat::Pcapng)?,
            summaries: Vec::new(),
            failure: None,
        })
    }

    /// Writes the copy, and gives the passwords that are in it.
    pub(crate) fn finish(self, report: &FileReport, ports: &RipPorts) -> anyhow::Result<Passwords> {
        let spool = self
            .failure
            .map_or_else(|| self.spool.finish(), Err)
            .and_then(|spool| Ok(spool.into_inner()?));
        let mut spool = spool.context("cannot write the temporary copy for --annotate")?;
        spool.rewind()?;
        let mut writer = Writer::new(self.output, FileFormat::Pcapng)?;
        let mut result = Ok(());
        let mut passwords = PasswordSearch::new(ports);
        Reader::new(spool)?.read_all(|frame| {
            passwords.add(frame);
            // Findings about the whole file come last, and go on its first frame.
            let about_file =
                report.audit.findings.iter().rev().take_while(|finding| {
                    frame.number == FrameNumber(1) && finding.frame.is_none()
                });
            result = writer.write(
                frame,
                &report
                    .findings_at(frame.number.into())
                    .chain(about_file)
                    .filter(|finding| finding.is_in_window)
                    .map(comment)
                    .collect::<Vec<_>>(),
            );
            if result.is_ok() {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })?;
        result.and_then(|()| writer.finish()?.commit())?;
        Ok(passwords.found)
    }
}

impl Observer for Annotator {
    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        let message = &observation.packet.message;
        let protocol = message.protocol.title(message.version);
        // Comments cite a merged capture's frames by their own files, so each says which it is.
        let frame = observation.packet.stamp.frame;
        let source = frame
            .source()
            .map_or(String::new(), |_| format!("{frame}: "));
        self.summaries
            .push(format!("{source}{protocol} {}", summary(observation)));
        ControlFlow::Continue(())
    }

    fn wants_frames(&self) -> bool {
        true
    }

    fn frame(&mut self, frame: &Frame<'_>) -> ControlFlow<()> {
        self.failure = self
            .spool
            .write(frame, &std::mem::take(&mut self.summaries))
            .err();
        if self.failure.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}
