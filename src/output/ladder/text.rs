//! Ladder diagrams for the terminal.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Arrow, CallEdge, Ladder, Row};
use crate::audit::Severity;
use crate::link::Address;
use crate::output::Styling;
use crate::output::report::results::FileReport;
use crate::output::summaries::sessions;
use crate::output::terminal::style;
use crate::session::SessionState;

/// The columns between the two vertical lines. With the usual margin, a row takes 80 columns.
const USUAL_SPAN: usize = 58;
const NARROWEST_SPAN: usize = 24;
/// The columns that an arrow needs beside its label: a tail of two, a head, and a space on each
/// side.
const SHAFT: usize = 5;

/// The widths of one ladder's columns.
struct Layout<'a> {
    file: &'a FileReport,
    styling: Styling,
    frame: usize,
    time: usize,
    span: usize,
}

pub(crate) fn write_text(
    out: &mut dyn Write,
    file: &FileReport,
    ladder: &Ladder<'_>,
    styling: Styling,
) -> io::Result<()> {
    let session = ladder.session;
    let title = format!(
        "Session {}: {}, {}",
        session.id,
        sessions::kind(session),
        session.state.name()
    );
    let style = if matches!(session.state, SessionState::Stalled | SessionState::Down) {
        style::of(Severity::Error)
    } else {
        style::STRONG
    };
    writeln!(out, "{}", styling.paint(style, title))?;
    let layout = Layout::new(file, ladder, styling);
    layout.write_heading(out, ladder)?;
    ladder.rows.iter().try_for_each(|row| match row {
        Row::Arrow(arrow) => layout.write_arrow(out, arrow),
        Row::Call(edge, _) => layout.write_call(out, edge),
        Row::Fold(fold) => layout.lines("", &fold.label()).iter().try_for_each(|line| {
            let line = styling.paint(
                style::FAINT,
                format_args!(":{line:^span$}:", span = layout.span),
            );
            writeln!(out, "{:margin$}{line}", "", margin = layout.margin())
        }),
    })
}

fn full_label(arrow: &Arrow) -> String {
    match arrow.remarks() {
        remarks if remarks.is_empty() => arrow.label(),
        remarks => format!("{} [{}]", arrow.label(), remarks.join(", ")),
    }
}

impl<'a> Layout<'a> {
    /// On a terminal the ladder fits the width. In a pipe it grows, so that each message is one
    /// line.
    fn new(file: &'a FileReport, ladder: &Ladder<'_>, styling: Styling) -> Self {
        let longest = |len: &dyn Fn(&Row) -> usize| ladder.rows.iter().map(len).max().unwrap_or(0);
        let needed = longest(&|row| match row {
            Row::Arrow(arrow) => full_label(arrow).len() + SHAFT,
            Row::Fold(fold) => fold.label().len(),
            Row::Call(edge, _) => edge.label().len(),
        });
        let frame = longest(&|row| match row {
            Row::Arrow(arrow) => arrow.frame.to_string().len(),
            Row::Call(edge, _) => edge.at.frame.to_string().len(),
            Row::Fold(_) => 0,
        })
        .max(6);
        let mut layout = Self {
            file,
            styling,
            frame,
            time: file.time_format.width(),
            span: needed.max(USUAL_SPAN),
        };
        if styling.is_terminal {
            let arrivals = if file.both_ends.is_some() {
                frame.max("Arrives".len()) + 1
            } else {
                0
            };
            let room = usize::from(styling.width).saturating_sub(layout.margin() + 2 + arrivals);
            layout.span = layout.span.min(room.max(NARROWEST_SPAN));
        }
        layout
    }

    fn margin(&self) -> usize {
        self.frame + 1 + self.time + 2
    }

    fn lines(&self, start: &str, text: &str) -> Vec<String> {
        let narrow = Styling {
            width: self.span.min(u16::MAX.into()) as u16,
            ..self.styling
        };
        narrow.wrap(start, text).lines().map(String::from).collect()
    }

    fn write_heading(&self, out: &mut dyn Write, ladder: &Ladder<'_>) -> io::Result<()> {
        let Self { frame, time, .. } = *self;
        let [left, right] = [ladder.peers.0, ladder.peers.1].map(Address::with_number);
        let arrives = if self.file.both_ends.is_some() {
            " Arrives"
        } else {
            ""
        };
        write!(out, "{:>frame$} {:>time$}  {left}", "Frame", "Time")?;
        match (self.span + 1)
            .checked_sub(left.width())
            .filter(|&room| room >= right.width())
        {
            Some(room) => writeln!(out, " {right:>room$}{arrives}"),
            None => writeln!(
                out,
                "\n{right:>end$}{arrives}",
                end = self.margin() + self.span + 2
            ),
        }
    }

    fn write_call(&self, out: &mut dyn Write, edge: &CallEdge) -> io::Result<()> {
        let Self {
            frame, time, span, ..
        } = *self;
        let style = if edge.is_failure() {
            style::of(Severity::Warning)
        } else {
            style::FAINT
        };
        let label = format!(" {} ", edge.label());
        let line = self.styling.paint(style, format_args!("+{label:.^span$}+"));
        let when = self.file.time(edge.at.time());
        writeln!(out, "{:>frame$} {when:>time$}  {line}", edge.at.frame)
    }

    /// Splits a label into the part that fits on the arrow, and the rest.
    fn split_label<'l>(&self, label: &'l str) -> (&'l str, &'l str) {
        let span = self.span;
        let fits = |&(end, _): &(usize, &str)| end + SHAFT <= span;
        let ends = label
            .match_indices([' '])
            .chain([(label.len(), "")])
            .filter(fits);
        // A label is better cut before a bracket than inside one.
        let end = ends.max_by_key(|&(end, _)| {
            (
                label[end..].is_empty()
                    || label[end..].starts_with(" [")
                    || label[end..].starts_with(" ("),
                end,
            )
        });
        label.split_at(end.map_or(0, |(end, _)| end))
    }

    /// Writes an arrow, and under it the rest of its label and its frame's findings.
    fn write_arrow(&self, out: &mut dyn Write, arrow: &Arrow) -> io::Result<()> {
        let Self {
            file,
            styling,
            frame,
            time,
            span,
        } = *self;
        let label = full_label(arrow);
        let (shown, rest) = self.split_label(&label);
        let when = file.time(file.time_at(arrow.time));
        let arrival = arrow
            .arrival()
            .map_or(String::new(), |frame| format!(" {frame}"));
        writeln!(
            out,
            "{:>frame$} {when:>time$}  |{}|{arrival}",
            arrow.frame,
            self.shaft(arrow, shown)
        )?;
        let overflow = self
            .lines("   ", rest.trim_start())
            .into_iter()
            .filter(|_| !rest.is_empty())
            .map(|line| (line, style::FAINT));
        let findings = file.findings_at(arrow.frame).flat_map(|finding| {
            let lines = self.lines(" ^ ", &finding.to_string());
            lines
                .into_iter()
                .map(|line| (line, style::of_finding(finding)))
        });
        overflow.chain(findings).try_for_each(|(line, style)| {
            writeln!(
                out,
                "{:margin$}|{}|",
                "",
                styling.paint(style, format_args!("{line:span$}")),
                margin = self.margin()
            )
        })
    }

    /// A resend is drawn with `=`, and a response without an ack ends in `x`.
    fn shaft(&self, arrow: &Arrow, label: &str) -> String {
        let span = self.span;
        let line = if arrow.resends.is_some() { "=" } else { "-" };
        let tail = line.repeat(2);
        let room = span.saturating_sub(label.len() + SHAFT);
        // A lost packet stops short of the other end.
        let rest = line.repeat(if arrow.is_lost() { room.min(2) } else { room });
        let [left_head, right_head] = if arrow.ends_in_cross() {
            ['x'; 2]
        } else {
            ['<', '>']
        };
        let shaft = if arrow.is_from_left {
            format!("{:span$}", format!("{tail} {label} {rest}{right_head}"))
        } else {
            format!("{:>span$}", format!("{left_head}{rest} {label} {tail}"))
        };
        if arrow.remarks().is_empty() {
            shaft
        } else {
            self.styling.paint(style::of(Severity::Warning), shaft)
        }
    }
}
