//! `audit --json` and `sessions --json`.

use std::io::{self, Write};

use serde::Serialize;
use serde_with::skip_serializing_none;

use super::{Text, seconds};
use crate::audit::{self, Severity};
use crate::capture::FrameNumber;
use crate::link::{Address, Link};
use crate::output::report::{FileReport, Run};
use crate::output::text::rfc3339;
use crate::session::{self, SessionId, SessionState};
use crate::wire::{Dialect, Protocol};

/// The output of `trig-rip audit --json`. A key that does not apply is left out.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Report<'a> {
    /// The version of this format.
    schema: u32,
    findings: Vec<Finding<'a>>,
    sessions: Vec<Session<'a>>,
    summary: Summary<'a>,
}

#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Finding<'a> {
    rule: &'static str,
    severity: Severity,
    file: &'a str,
    frame: Option<FrameNumber>,
    /// RFC 3339, in UTC.
    time: Option<String>,
    /// Seconds since the capture's first frame.
    time_relative: Option<f64>,
    protocol: Option<Protocol>,
    /// The source of `frame`.
    src: Option<Text<Address>>,
    /// The destination of `frame`.
    dst: Option<Text<Address>>,
    /// The `id` of a session of the same file.
    session: Option<SessionId>,
    /// For people. Its wording may change.
    message: &'a str,
    /// For people, a line each.
    details: &'a [String],
    /// The other frames that bear on it.
    related: &'a [FrameNumber],
    /// The section of the RFC.
    reference: Option<&'static str>,
    /// For a rule that is reported once: how many packets, frames or sessions it stands for.
    count: Option<u64>,
}

/// A session of `audit --json`, and one line of `trig-rip sessions --json`.
#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Session<'a> {
    /// Unique within its file. Numbers may be skipped.
    id: SessionId,
    file: &'a str,
    protocol: Protocol,
    dialect: Dialect,
    /// Of RIP or RIPng.
    version: Option<u8>,
    /// The first to speak comes first. There is only one for plain RIP, or if no peer was seen or addressed.
    peers: Vec<Text<Address>>,
    /// The interface, VLAN, DLCI or tunnel, in words.
    link: Text<&'a Link>,
    first_frame: FrameNumber,
    last_frame: FrameNumber,
    requests: u64,
    responses: u64,
    acks: u64,
    /// The responses that sent something again.
    resends: u64,
    /// The packets that their receiver had to discard.
    discarded: u64,
    /// The median time from a sending to its resend, in seconds.
    resend_interval: Option<f64>,
    ack_time: Option<Spread>,
    state: SessionState,
}

/// In seconds.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Spread {
    min: f64,
    median: f64,
    max: f64,
}

#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Summary<'a> {
    files: usize,
    frames: u64,
    messages: u64,
    errors: u64,
    warnings: u64,
    notes: u64,
    /// Findings that are counted above and not listed, being past `--max-findings`.
    omitted: Option<u64>,
    /// The files that could not be read to their end.
    failures: Option<Vec<Failure<'a>>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Failure<'a> {
    file: &'a str,
    message: &'a str,
}

impl<'a> Finding<'a> {
    pub(crate) fn new(file: &'a FileReport, finding: &'a audit::Finding) -> Self {
        Self {
            rule: finding.rule.name,
            severity: finding.severity,
            file: &file.name,
            frame: finding.frame,
            time: finding.time.map(rfc3339),
            time_relative: seconds(file.relative_time(finding)),
            protocol: finding.protocol,
            src: finding.src().map(Text),
            dst: finding.dst().map(Text),
            session: finding.session,
            message: &finding.message,
            details: &finding.details,
            related: &finding.related,
            reference: finding.reference,
            count: finding.count,
        }
    }
}

impl<'a> Session<'a> {
    pub(crate) fn new(file: &'a str, session: &'a session::Session) -> Self {
        Self {
            id: session.id,
            file,
            protocol: session.protocol,
            dialect: session.dialect,
            version: session.version,
            peers: session.peers.iter().copied().map(Text).collect(),
            link: Text(&session.link),
            first_frame: session.frames.0,
            last_frame: session.frames.1,
            requests: session.requests,
            responses: session.responses,
            acks: session.acks,
            resends: session.resends,
            discarded: session.discarded,
            resend_interval: seconds(session.resend_interval.map(|spread| spread.median)),
            ack_time: session.ack_time.map(|spread| Spread {
                min: spread.min.as_seconds(),
                median: spread.median.as_seconds(),
                max: spread.max.as_seconds(),
            }),
            state: session.state,
        }
    }
}

pub(crate) fn write(out: &mut dyn Write, run: &Run) -> io::Result<()> {
    let files = run.files.iter();
    let tally = run.tally();
    let failures: Vec<_> = files
        .clone()
        .filter_map(|file| {
            Some(Failure {
                file: &file.name,
                message: file.failure.as_ref()?,
            })
        })
        .collect();
    let report = Report {
        schema: 1,
        findings: files
            .clone()
            .flat_map(|file| {
                file.audit
                    .findings
                    .iter()
                    .map(|finding| Finding::new(file, finding))
            })
            .collect(),
        sessions: files
            .clone()
            .flat_map(|file| {
                file.sessions
                    .iter()
                    .map(|session| Session::new(&file.name, session))
            })
            .collect(),
        summary: Summary {
            files: files.len(),
            frames: run.frames(),
            messages: run.messages(),
            errors: tally.errors,
            warnings: tally.warnings,
            notes: tally.notes,
            omitted: files
                .flat_map(|file| &file.audit.omitted)
                .map(|&(.., count)| count)
                .reduce(|sum, count| sum + count),
            failures: (!failures.is_empty()).then_some(failures),
        },
    };
    super::line(out, &report)
}
