//! `flow --json`.

use std::io::{self, Write};

use serde::Serialize;
use serde_with::skip_serializing_none;

use super::{Source, Text, line, seconds};
use crate::capture::FrameId;
use crate::circuit::CallOutcome;
use crate::link::Address;
use crate::output::ladder::{Arrow, Ladder, Row};
use crate::output::report::results::FileReport;
use crate::output::values::time::rfc3339;
use crate::session::{SessionId, Sighting};
use crate::wire::{Role, Sequence};

#[skip_serializing_none]
#[derive(Serialize)]
struct ArrowJson<'a> {
    file: &'a str,
    session: SessionId,
    frame: FrameId,
    #[serde(flatten)]
    source: Option<Source>,
    time: Option<String>,
    time_relative: Option<f64>,
    from: Text<Address>,
    /// What `--name` calls `from`.
    from_name: Option<&'static str>,
    to: Text<Address>,
    /// What `--name` calls `to`.
    to_name: Option<&'static str>,
    kind: Role,
    sequence: Option<Sequence>,
    label: String,
    acks: Option<FrameId>,
    resends: Option<FrameId>,
    unacknowledged: bool,
    /// Whether the link lost the packet. It is known only with `--both-ends`.
    lost: Option<bool>,
    arrival: Option<FrameJson<'a>>,
    /// The frame that sent the packet, in the row of a late arrival or a copy.
    sending: Option<FrameJson<'a>>,
    findings: Vec<&'static str>,
}

#[derive(Serialize)]
struct FrameJson<'a> {
    file: &'a str,
    frame: FrameId,
}

#[skip_serializing_none]
#[derive(Serialize)]
struct FoldJson<'a> {
    file: &'a str,
    session: SessionId,
    kind: &'static str,
    first_frame: FrameId,
    last_frame: FrameId,
    first_source: Option<Source>,
    last_source: Option<Source>,
    first_frame_file: Option<&'a str>,
    last_frame_file: Option<&'a str>,
    messages: u64,
}

#[skip_serializing_none]
#[derive(Serialize)]
struct CallJson<'a> {
    file: &'a str,
    session: SessionId,
    frame: FrameId,
    time: Option<String>,
    time_relative: Option<f64>,
    kind: &'static str,
    label: String,
    outcome: Option<CallOutcome>,
}

impl<'a> ArrowJson<'a> {
    fn new(report: &'a FileReport, ladder: &Ladder<'_>, arrow: &Arrow) -> Self {
        let (left, right) = ladder.peers;
        let [from, to] = if arrow.is_from_left {
            [left, right]
        } else {
            [right, left]
        };
        let in_file = |frame| FrameJson {
            file: report.file_of(Some(frame)),
            frame,
        };
        Self {
            file: report.file_of(Some(arrow.frame)),
            session: ladder.session.id,
            frame: arrow.frame,
            source: Source::of(arrow.frame),
            time: report.time_at(arrow.time).map(rfc3339),
            time_relative: seconds(arrow.time),
            from: Text(from),
            from_name: from.name(),
            to: Text(to),
            to_name: to.name(),
            kind: arrow.role,
            sequence: arrow.sequence,
            label: arrow.label(),
            acks: arrow.acks,
            resends: arrow.resends,
            unacknowledged: arrow.lacks_ack,
            lost: arrow.sighting.fate().map(|_| arrow.is_lost()),
            arrival: arrow.arrival().map(in_file),
            sending: match arrow.sighting {
                Sighting::Received(receipt) => Some(in_file(receipt.sent_in)),
                _ => None,
            },
            findings: report
                .findings_at(arrow.frame)
                .map(|finding| finding.rule.name)
                .collect(),
        }
    }
}

pub(crate) fn write(
    out: &mut dyn Write,
    report: &FileReport,
    ladder: &Ladder<'_>,
) -> io::Result<()> {
    ladder.rows.iter().try_for_each(|row| match row {
        Row::Arrow(arrow) => line(out, &ArrowJson::new(report, ladder, arrow)),
        Row::Call(edge, _) => {
            let row = CallJson {
                file: report.file_of(Some(edge.at.frame)),
                session: ladder.session.id,
                frame: edge.at.frame,
                time: edge.at.time().map(rfc3339),
                time_relative: seconds(report.since_start(edge.at.time())),
                kind: edge.end.map_or("call-begins", |_| "call-ends"),
                label: edge.label(),
                outcome: edge.end.map(|(outcome, _)| outcome),
            };
            line(out, &row)
        }
        Row::Fold(fold) => {
            let row = FoldJson {
                file: &report.name,
                session: ladder.session.id,
                kind: "fold",
                first_frame: fold.first,
                last_frame: fold.last,
                first_source: Source::of(fold.first),
                last_source: Source::of(fold.last),
                first_frame_file: report.both_ends_file_of(fold.first),
                last_frame_file: report.both_ends_file_of(fold.last),
                messages: fold.messages,
            };
            line(out, &row)
        }
    })
}
