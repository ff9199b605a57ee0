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
use crate::session::SessionId;
use crate::wire::{Role, Sequence};

/// The frame and time columns.
const MARGIN: usize = 20;
/// Between the two uprights, so that a row takes 80 columns.
const SPAN: usize = 58;

pub(crate) fn write_text(
    out: &mut dyn Write,
    file: &FileReport,
    ladder: &Ladder<'_>,
    look: Look,
) -> io::Result<()> {
    let (session, (left, right)) = (ladder.session, ladder.ends);
    let title = format!(
        "Session {}: {}, {}",
        session.id,
        sessions::kind(session),
        session.state.name()
    );
    writeln!(out, "{}", look.paint(style::STRONG, title))?;
    let (left, right) = (left.to_string(), right.to_string());
    writeln!(
        out,
        "{:>6} {:>11}  {left} {right:>width$}",
        "Frame",
        "Time",
        width = (SPAN + 1).saturating_sub(left.len())
    )?;
    for row in &ladder.rows {
        let arrow = match row {
            Row::Arrow(arrow) => arrow,
            Row::Fold(fold) => {
                writeln!(
                    out,
                    "{:MARGIN$}{}",
                    "",
                    look.paint(style::FAINT, format_args!(":{:^SPAN$}:", fold.label()))
                )?;
                continue;
            }
        };
        writeln!(
            out,
            "{:>6} {:>11}  |{}|",
            arrow.frame,
            relative(arrow.time),
            shaft(arrow, look)
        )?;
        for finding in file.findings_at(arrow.frame) {
            let narrow = Look {
                width: SPAN as u16 - 1,
                ..look
            };
            for line in narrow.wrap(" ^ ", &finding.to_string()).lines() {
                writeln!(
                    out,
                    "{:MARGIN$}|{}|",
                    "",
                    look.paint(style::of(finding.severity), format_args!("{line:SPAN$}"))
                )?;
            }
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
    let (tail, rest) = (
        line.repeat(2),
        line.repeat(SPAN.saturating_sub(label.len() + 3)),
    );
    let shaft = match (arrow.is_from_left, arrow.lacks_ack || arrow.is_discarded) {
        (true, is_lost) => format!("{tail}{label}{rest}{}", if is_lost { 'x' } else { '>' }),
        (false, is_lost) => format!("{}{rest}{label}{tail}", if is_lost { 'x' } else { '<' }),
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
    findings: Vec<&'static str>,
}

#[derive(Serialize)]
struct FoldJson<'a> {
    file: &'a str,
    session: SessionId,
    kind: &'static str,
    first_frame: FrameNumber,
    last_frame: FrameNumber,
    messages: u64,
}

pub(crate) fn write_json(
    out: &mut dyn Write,
    report: &FileReport,
    ladder: &Ladder<'_>,
) -> io::Result<()> {
    let (file, session, (left, right)) = (report.name.as_str(), ladder.session.id, ladder.ends);
    ladder.rows.iter().try_for_each(|row| match row {
        Row::Fold(fold) => json::line(
            out,
            &FoldJson {
                file,
                session,
                kind: "fold",
                first_frame: fold.first,
                last_frame: fold.last,
                messages: fold.messages,
            },
        ),
        Row::Arrow(arrow) => {
            let (from, to) = if arrow.is_from_left {
                (left, right)
            } else {
                (right, left)
            };
            let row = ArrowJson {
                file,
                session,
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
                findings: report
                    .findings_at(arrow.frame)
                    .map(|finding| finding.rule.name)
                    .collect(),
            };
            json::line(out, &row)
        }
    })
}
