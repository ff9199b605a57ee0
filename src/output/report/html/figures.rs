//! The report's ladders and charts. `report.html` draws them.

use crate::audit::Finding;
use crate::capture::{FrameId, Span};
use crate::output::ladder::{AckTimes, Arrow, Ladder, PERIODS, Row};
use crate::output::report::results::FileReport;

pub(crate) struct Diagram {
    pub left: String,
    pub right: String,
    pub rows: Vec<DiagramRow>,
    /// The characters that a frame and its time need, beside the arrows.
    pub margin: usize,
}

#[derive(Default)]
pub(crate) struct DiagramRow {
    /// `None` for a fold or a call.
    pub frame: Option<FrameId>,
    /// The frame in which a call begins or ends.
    pub call: Option<FrameId>,
    pub time: String,
    pub label: String,
    pub remarks: String,
    /// The CSS classes with which `report.css` draws the arrow.
    pub classes: String,
    /// The packet's frame in the other end's capture.
    pub arrival: Option<FrameId>,
    pub marks: Vec<Mark>,
}

/// A finding, written under its arrow.
pub(crate) struct Mark {
    /// The finding's index in the page's list.
    pub index: usize,
    /// The finding's severity, or "accepted".
    pub label: String,
    pub rule: &'static str,
}

impl Diagram {
    pub(crate) fn new(
        ladder: &Ladder<'_>,
        findings: &[(usize, &Finding)],
        file: &FileReport,
    ) -> Self {
        let draw = |row: &Row| match row {
            Row::Arrow(arrow) => DiagramRow::new(arrow, findings, file),
            Row::Call(edge, _) => DiagramRow {
                call: Some(edge.at.frame),
                time: file.time(edge.at.time()),
                label: edge.label(),
                classes: if edge.is_failure() {
                    "call warning"
                } else {
                    "call"
                }
                .into(),
                ..DiagramRow::default()
            },
            Row::Fold(fold) => DiagramRow {
                label: fold.label(),
                ..DiagramRow::default()
            },
        };
        let rows: Vec<_> = ladder.rows.iter().map(draw).collect();
        let width = |row: &DiagramRow| Some(format!("{}   {}", row.frame?, row.time).len());
        Self {
            margin: rows.iter().filter_map(width).max().unwrap_or(0),
            left: ladder.peers.0.with_number(),
            right: ladder.peers.1.with_number(),
            rows,
        }
    }

    pub(crate) fn has_arrow(&self, frame: FrameId) -> bool {
        self.rows.iter().any(|drawn| drawn.frame == Some(frame))
    }
}

impl DiagramRow {
    fn new(arrow: &Arrow, findings: &[(usize, &Finding)], file: &FileReport) -> Self {
        let here = findings
            .iter()
            .copied()
            .filter(|(_, finding)| finding.frame == Some(arrow.frame));
        let classes = [
            Some(if arrow.is_from_left {
                "rightward"
            } else {
                "leftward"
            }),
            arrow.resends.map(|_| "resend"),
            arrow.ends_in_cross().then_some("cross"),
            arrow.is_lost().then_some("lost"),
        ];
        Self {
            frame: Some(arrow.frame),
            call: None,
            time: file.time(file.time_at(arrow.time)),
            label: arrow.label(),
            remarks: arrow.remarks().join(", "),
            classes: Vec::from_iter(classes.into_iter().flatten()).join(" "),
            arrival: arrow.arrival(),
            marks: here
                .map(|(index, finding)| Mark {
                    index,
                    label: finding.label(),
                    rule: finding.rule.name,
                })
                .collect(),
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
