//! `audit --json` and `sessions --json`.

use std::io::{self, Write};

use serde::Serialize;
use serde_with::skip_serializing_none;

use super::both_ends::EndFile;
use super::session::Session;
use super::{Source, Text, seconds};
use crate::audit::{self, Severity};
use crate::capture::{FrameId, SourceFrames};
use crate::link::Address;
use crate::output::report::results::{AuditResults, FileReport};
use crate::output::values::time::rfc3339;
use crate::session::SessionId;
use crate::wire::{Destination, Protocol};

/// The output of `trig-rip audit --json`. A key that does not apply is left out.
#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Report<'a> {
    /// The version of this format.
    schema: u32,
    findings: Vec<Finding<'a>>,
    /// The findings that the settings file accepts. They fail nothing.
    accepted: Option<Vec<Finding<'a>>>,
    sessions: Vec<Session<'a>>,
    summary: Summary<'a>,
}

#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Finding<'a> {
    rule: &'static str,
    severity: Severity,
    /// With `--both-ends`, the file that `frame` is in.
    file: &'a str,
    frame: Option<FrameId>,
    #[serde(flatten)]
    source: Option<Source>,
    /// RFC 3339, in UTC.
    time: Option<String>,
    /// Seconds since the capture's first frame.
    time_relative: Option<f64>,
    protocol: Option<Protocol>,
    /// The source of `frame`.
    src: Option<Text<Address>>,
    /// What `--name` calls `src`.
    src_name: Option<&'static str>,
    /// The destination of `frame`.
    dst: Option<Text<Address>>,
    /// What `--name` calls `dst`.
    dst_name: Option<&'static str>,
    /// The router that broke the protocol, or whose ack or answer is missing. Left out if that is not known, or the cause lies in the link or in both routers.
    at_fault: Option<Text<Address>>,
    /// What `--name` calls `at_fault`.
    at_fault_name: Option<&'static str>,
    /// How many times the request or update that it is about was sent.
    sendings: Option<u32>,
    /// Seconds from the first of those sendings to the last, or the length of a silence or of a route's flapping.
    duration: Option<f64>,
    /// The `id` of a session of the same file.
    session: Option<SessionId>,
    /// Further sessions that it bears on, such as those that a flapping route keeps busy.
    other_sessions: Option<&'a [SessionId]>,
    /// For people. Its wording may change.
    message: &'a str,
    /// For people, a line each.
    details: &'a [String],
    /// The other frames that bear on it.
    related: &'a [FrameId],
    /// With `--both-ends`: the file that each of `related` is in.
    related_files: Option<Vec<&'a str>>,
    /// With `--merge`: where each of `related` came from.
    related_sources: Option<Vec<Source>>,
    /// The routes or services that it is about, up to 25.
    destinations: Option<Vec<Text<&'a Destination>>>,
    /// How many of them there are in all.
    destination_count: Option<usize>,
    /// Why a router got no answer or made no progress, if the capture shows that. `trig-rip explain` lists the codes.
    cause: Option<&'static str>,
    /// For people: what shows the cause.
    evidence: Option<&'a str>,
    /// For people: the one thing to try about the cause.
    advice: Option<&'static str>,
    /// The section of the RFC.
    reference: Option<&'static str>,
    /// For a rule that is reported once: how many packets, frames or sessions it stands for.
    count: Option<u64>,
    /// The line of the settings file that it is about.
    config_line: Option<usize>,
    /// Why it fails nothing, if the settings file accepts it.
    accepted: Option<Acceptance<'a>>,
}

#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Acceptance<'a> {
    reason: &'a str,
    /// The line of the `[[accept]]` in the settings file.
    config_line: usize,
    /// The rule of the accepted finding that explains it, if no `[[accept]]` matches it itself.
    follows: Option<&'static str>,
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
    /// Findings that the settings file accepts. They are not counted above.
    accepted: Option<u64>,
    /// The settings file that was used.
    config: Option<&'a str>,
    /// Findings that are counted above and not listed, being past `--max-findings`.
    omitted: Option<u64>,
    /// Findings that are counted above and not listed, being outside `--since` and `--until`.
    outside: Option<u64>,
    /// `PASS`, `FAIL` or `INCOMPLETE`.
    verdict: &'static str,
    /// The messages that have a digest, if there are any.
    digests: Option<u64>,
    /// Those of them that fit a key.
    digests_verified: Option<u64>,
    /// The files that could not be read to their end.
    failures: Option<Vec<Failure<'a>>>,
    /// With `--both-ends`: the two captures.
    ends: Option<[EndFile<'a>; 2]>,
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
            file: file.file_of(finding.frame),
            frame: finding.frame,
            source: finding.frame.and_then(Source::of),
            time: finding.time.map(rfc3339),
            time_relative: seconds(file.relative_time(finding)),
            protocol: finding.protocol,
            src: finding.src().map(Text),
            src_name: finding.src().and_then(Address::name),
            dst: finding.dst().map(Text),
            dst_name: finding.dst().and_then(Address::name),
            at_fault: finding.at_fault.map(Text),
            at_fault_name: finding.at_fault.and_then(Address::name),
            sendings: finding.sendings,
            duration: seconds(finding.duration),
            session: finding.session,
            other_sessions: Some(&finding.other_sessions[..]).filter(|others| !others.is_empty()),
            message: &finding.message,
            details: &finding.details,
            related: &finding.related,
            related_sources: SourceFrames::cited()
                .and_then(|_| finding.related.iter().copied().map(Source::of).collect()),
            related_files: file.both_ends.as_ref().map(|_| {
                finding
                    .related
                    .iter()
                    .map(|&frame| file.file_of(Some(frame)))
                    .collect()
            }),
            destinations: (finding.destination_count > 0)
                .then(|| finding.destinations.iter().map(Text).collect()),
            destination_count: Some(finding.destination_count).filter(|&count| count > 0),
            cause: finding.cause(),
            evidence: finding
                .diagnosis
                .as_ref()
                .map(|diagnosis| &*diagnosis.evidence),
            advice: finding.diagnosis.as_ref().map(|diagnosis| diagnosis.advice),
            reference: finding.reference,
            count: finding.count,
            config_line: finding.setting.as_ref().map(|line| line.number),
            accepted: finding.acceptance.as_ref().map(|acceptance| Acceptance {
                reason: &acceptance.reason,
                config_line: acceptance.line.number,
                follows: acceptance.follows.map(|rule| rule.name),
            }),
        }
    }
}

pub(crate) fn write(out: &mut dyn Write, results: &AuditResults) -> io::Result<()> {
    let files = results.files.iter();
    let report = Report {
        schema: 1,
        findings: files
            .clone()
            .flat_map(|file| {
                file.audit
                    .listed()
                    .map(|finding| Finding::new(file, finding))
            })
            .collect(),
        accepted: (results.accepted() > 0).then(|| {
            let files = files.clone();
            files
                .flat_map(|file| {
                    file.audit
                        .accepted()
                        .map(|finding| Finding::new(file, finding))
                })
                .collect()
        }),
        sessions: files
            .clone()
            .flat_map(|file| {
                file.sessions_in_window()
                    .map(|session| Session::new(file, session))
            })
            .collect(),
        summary: summary(results),
    };
    super::line(out, &report)
}

fn summary(results: &AuditResults) -> Summary<'_> {
    let files = results.files.iter();
    let tally = results.tally();
    let digests = Some(results.digests()).filter(|&(_, all)| all > 0);
    let failures: Vec<_> = files
        .clone()
        .filter_map(|file| {
            Some(Failure {
                file: &file.name,
                message: file.failure.as_ref()?,
            })
        })
        .collect();
    Summary {
        files: results.file_count(),
        ends: files
            .clone()
            .find_map(|file| file.both_ends.as_ref())
            .map(EndFile::both),
        frames: results.frames(),
        messages: results.messages(),
        verdict: results.verdict().word(),
        digests: digests.map(|(_, all)| all),
        digests_verified: digests.map(|(verified, _)| verified),
        errors: tally.errors,
        warnings: tally.warnings,
        notes: tally.notes,
        accepted: Some(results.accepted()).filter(|&count| count > 0),
        config: results.settings_file.as_deref(),
        omitted: files
            .flat_map(|file| &file.audit.omitted)
            .map(|&(.., count)| count)
            .reduce(|sum, count| sum + count),
        outside: Some(results.outside().total()).filter(|&count| count > 0),
        failures: (!failures.is_empty()).then_some(failures),
    }
}
