//! The geometry of the report's SVG figures. `report.html` draws them.

use crate::audit::{Finding, Severity};
use crate::capture::{FrameNumber, Span};
use crate::output::ladder::{AckTimes, Arrow, Ladder, PERIODS, Row};
use crate::output::text::relative;

const HEAD: usize = 34;
const ROW: usize = 28;
const MARK: usize = 17;
/// Between the two vertical lines.
const WIDTH: usize = 508;

pub(crate) struct Diagram {
    pub height: usize,
    pub left: String,
    pub right: String,
    pub rows: Vec<DiagramRow>,
}

pub(crate) struct DiagramRow {
    pub top: usize,
    pub height: usize,
    /// `None` for a fold.
    pub frame: Option<FrameNumber>,
    pub time: String,
    pub label: String,
    pub remarks: String,
    pub is_from_left: bool,
    pub is_resend: bool,
    pub is_lost: bool,
    /// How far the arrow goes.
    pub length: usize,
    /// Its frame in the other end's capture.
    pub arrival: Option<FrameNumber>,
    pub marks: Vec<Mark>,
}

/// A finding, written under its arrow.
pub(crate) struct Mark {
    pub y: usize,
    /// Its place in the page's list.
    pub index: usize,
    pub severity: Severity,
    pub rule: &'static str,
}

impl Diagram {
    pub(crate) fn new(ladder: &Ladder<'_>, findings: &[&Finding]) -> Self {
        let mut top = HEAD;
        let draw = |row: &Row| {
            let drawn = DiagramRow::new(row, top, findings);
            top += drawn.height;
            drawn
        };
        let rows = ladder.rows.iter().map(draw).collect();
        Self {
            height: top + 8,
            left: ladder.ends.0.to_string(),
            right: ladder.ends.1.to_string(),
            rows,
        }
    }

    pub(crate) fn has_arrow(&self, frame: FrameNumber) -> bool {
        self.rows.iter().any(|drawn| drawn.frame == Some(frame))
    }
}

impl DiagramRow {
    fn new(row: &Row, top: usize, findings: &[&Finding]) -> Self {
        let (arrow, label) = match row {
            Row::Arrow(arrow) => (Some(arrow), arrow.label()),
            Row::Fold(fold) => (None, fold.label()),
        };
        let frame = arrow.map(|arrow| arrow.frame);
        let here = findings
            .iter()
            .enumerate()
            .filter(|(_, finding)| frame.is_some() && finding.frame == frame);
        let mark = |((index, finding), line): ((usize, &&Finding), usize)| Mark {
            y: ROW + 9 + line * MARK,
            index,
            severity: finding.severity,
            rule: finding.rule.name,
        };
        let marks: Vec<_> = here.zip(0..).map(mark).collect();
        Self {
            top,
            height: ROW + marks.len() * MARK,
            frame,
            time: relative(arrow.and_then(|arrow| arrow.time)),
            label,
            remarks: arrow.map_or(String::new(), |arrow| arrow.remarks().join(", ")),
            is_from_left: arrow.is_some_and(|arrow| arrow.is_from_left),
            is_resend: arrow.is_some_and(|arrow| arrow.resends.is_some()),
            is_lost: arrow.is_some_and(Arrow::ends_in_cross),
            length: match arrow {
                Some(arrow) if arrow.is_lost() => WIDTH / 2,
                Some(arrow) if arrow.ends_in_cross() => WIDTH - 28,
                _ => WIDTH,
            },
            arrival: arrow.and_then(Arrow::arrival),
            marks,
        }
    }
}

/// Ack times over the capture: a stroke from the least to the greatest in each period.
pub(crate) struct Chart {
    pub path: String,
    /// The labels at the top of the vertical axis and the end of the horizontal one.
    pub top: String,
    pub end: String,
    pub caption: String,
}

impl Chart {
    const LEFT: usize = 84;
    const PITCH: usize = 6;
    const BASE: f64 = 110.0;
    const HEIGHT: f64 = 96.0;

    pub(crate) fn new(ladder: &Ladder<'_>, duration: Span) -> Option<Self> {
        let spread = ladder
            .session
            .ack_time
            .filter(|_| ladder.ack_times.len() == PERIODS)?;
        let top = spread.max.max(Span(100_000));
        let y = |time: Span| {
            Self::BASE - Self::HEIGHT * (time.as_seconds() / top.as_seconds()).clamp(0.0, 1.0)
        };
        let stroke = |(period, times): (usize, &Option<AckTimes>)| {
            times.map(|AckTimes { min, max }| {
                format!(
                    "M{} {:.0}V{:.0}",
                    Self::LEFT + period * Self::PITCH,
                    y(min),
                    y(max)
                )
            })
        };
        Some(Self {
            path: ladder
                .ack_times
                .iter()
                .enumerate()
                .filter_map(stroke)
                .collect(),
            top: top.to_string(),
            end: duration.to_string(),
            caption: format!(
                "Least {}, median {}, greatest {}.",
                spread.min, spread.median, spread.max
            ),
        })
    }
}
