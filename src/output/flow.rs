//! Ladder diagrams for the terminal, and their rows as JSON.

use std::io::{self, Write};

use serde::Serialize;
use serde_with::skip_serializing_none;

use super::json::{self, Text, seconds};
use super::ladder::{Arrow, Ladder, Row};
use super::report::FileReport;
use super::text::relative;
use super::{Look, sessions, style};
use crate::audit::Severity;
use crate::capture::FrameNumber;
use crate::link::Address;
use crate::session::{SessionId, Sighting};
use crate::wire::{Role, Sequence};

/// The frame and time columns.
const MARGIN: usize = 20;
/// Between the two vertical lines, so that a row takes 80 columns.
const SPAN: usize = 58;

pub(crate) fn write_text(
    out: &mut dyn Write,
    file: &FileReport,
    ladder: &Ladder<'_>,
    look: Look,
) -> io::Result<()> {
    let session = ladder.session;
    let (left, right) = ladder.ends;
    let title = format!(
        "Session {}: {}, {}",
        session.id,
        sessions::kind(session),
        session.state.name()
    );
    writeln!(out, "{}", look.paint(style::STRONG, title))?;
    let left = left.to_string();
    let right = right.to_string();
    writeln!(
        out,
        "{:>6} {:>11}  {left} {right:>width$}{}",
        "Frame",
        "Time",
        if file.ends.is_some() { " Arrives" } else { "" },
        width = (SPAN + 1).saturating_sub(left.len())
    )?;
    for row in &ladder.rows {
        match row {
            Row::Arrow(arrow) => write_arrow(out, file, arrow, look)?,
            Row::Fold(fold) => {
                let label = look.paint(style::FAINT, format_args!(":{:^SPAN$}:", fold.label()));
                writeln!(out, "{:MARGIN$}{label}", "")?;
            }
        }
    }
    Ok(())
}

/// An arrow, with its frame's findings under it.
fn write_arrow(
    out: &mut dyn Write,
    file: &FileReport,
    arrow: &Arrow,
    look: Look,
) -> io::Result<()> {
    let time = relative(arrow.time);
    writeln!(
        out,
        "{:>6} {time:>11}  |{}|{}",
        arrow.frame,
        shaft(arrow, look),
        arrow
            .arrival()
            .map_or(String::new(), |frame| format!(" {frame}"))
    )?;
    let narrow = Look {
        width: SPAN as u16 - 1,
        ..look
    };
    for finding in file.findings_at(arrow.frame) {
        for line in narrow.wrap(" ^ ", &finding.to_string()).lines() {
            let line = look.paint(style::of(finding.severity), format_args!("{line:SPAN$}"));
            writeln!(out, "{:MARGIN$}|{line}|", "")?;
        }
    }
    Ok(())
}

/// A resend is drawn with `=`, and a response without an ack ends in `x`.
fn shaft(arrow: &Arrow, look: Look) -> String {
    let remarks = arrow.remarks();
    let label = if remarks.is_empty() {
        format!(" {} ", arrow.label())
    } else {
        format!(" {} [{}] ", arrow.label(), remarks.join(", "))
    };
    let line = if arrow.resends.is_some() { "=" } else { "-" };
    let tail = line.repeat(2);
    let room = SPAN.saturating_sub(label.len() + 3);
    // A lost packet stops short of the other end.
    let rest = line.repeat(if arrow.is_lost() { room.min(2) } else { room });
    let shaft = if arrow.is_from_left {
        format!(
            "{:SPAN$}",
            format!(
                "{tail}{label}{rest}{}",
                if arrow.ends_in_cross() { 'x' } else { '>' }
            )
        )
    } else {
        format!(
            "{:>SPAN$}",
            format!(
                "{}{rest}{label}{tail}",
                if arrow.ends_in_cross() { 'x' } else { '<' }
            )
        )
    };
    if remarks.is_empty() {
        shaft
    } else {
        look.paint(style::of(Severity::Warning), shaft)
    }
}

#[skip_serializing_none]
#[derive(Serialize)]
struct ArrowJson<'a> {
    file: &'a str,
    session: SessionId,
    frame: FrameNumber,
    time_relative: Option<f64>,
    from: Text<Address>,
    to: Text<Address>,
    kind: Role,
    sequence: Option<Sequence>,
    label: String,
    acks: Option<FrameNumber>,
    resends: Option<FrameNumber>,
    unacknowledged: bool,
    /// These need a capture at each end.
    lost: Option<bool>,
    arrival: Option<FrameJson<'a>>,
    /// For the row of a late arrival or a copy.
    sending: Option<FrameJson<'a>>,
    findings: Vec<&'static str>,
}

#[derive(Serialize)]
struct FrameJson<'a> {
    file: &'a str,
    frame: FrameNumber,
}

#[skip_serializing_none]
#[derive(Serialize)]
struct FoldJson<'a> {
    file: &'a str,
    session: SessionId,
    kind: &'static str,
    first_frame: FrameNumber,
    last_frame: FrameNumber,
    first_frame_file: Option<&'a str>,
    last_frame_file: Option<&'a str>,
    messages: u64,
}

impl<'a> ArrowJson<'a> {
    fn new(report: &'a FileReport, ladder: &Ladder<'_>, arrow: &Arrow) -> Self {
        let (left, right) = ladder.ends;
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
            time_relative: seconds(arrow.time),
            from: Text(from),
            to: Text(to),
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

pub(crate) fn write_json(
    out: &mut dyn Write,
    report: &FileReport,
    ladder: &Ladder<'_>,
) -> io::Result<()> {
    ladder.rows.iter().try_for_each(|row| match row {
        Row::Arrow(arrow) => json::line(out, &ArrowJson::new(report, ladder, arrow)),
        Row::Fold(fold) => {
            let row = FoldJson {
                file: &report.name,
                session: ladder.session.id,
                kind: "fold",
                first_frame: fold.first,
                last_frame: fold.last,
                first_frame_file: report.end_of(fold.first),
                last_frame_file: report.end_of(fold.last),
                messages: fold.messages,
            };
            json::line(out, &row)
        }
    })
}
