//! Decides which arrows stay in view.

use std::collections::VecDeque;

use super::{Arrow, CallEdge};
use crate::capture::FrameId;
use crate::wire::Role;
use crate::words::counted;

/// This many arrows are shown at a session's start.
const OPENING: usize = 12;
/// This many arrows are shown on each side of a notable one, and at the end.
const CONTEXT: usize = 3;
/// A fold takes a row itself, so fewer arrows than this are not folded.
const SHORTEST_FOLD: usize = 4;

/// An arrow is part of a cycle if it is like two others among this many before it.
const CYCLES: usize = 16;

/// How much of a session to draw.
#[derive(Clone, Copy)]
pub(crate) enum Detail {
    Everything,
    /// Past this many rows, only findings stay unfolded.
    Folded(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Fold {
    pub first: FrameId,
    pub last: FrameId,
    pub messages: u64,
    pub resends: u64,
    /// Whether each folded message is like some that came just before.
    pub is_cycle: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Row {
    Arrow(Arrow),
    Fold(Fold),
    /// It has the frame of the row before, so that the rows stay sorted by frame.
    Call(CallEdge, FrameId),
}

impl Fold {
    /// Says what is folded, as in "120 messages (frames 30-149)".
    pub(crate) fn label(&self) -> String {
        let resends = if self.resends > 0 {
            format!(", {}", counted(self.resends, "resend"))
        } else {
            String::new()
        };
        format!(
            "{}{}{resends} (frames {}-{})",
            if self.is_cycle {
                "the same again: "
            } else {
                ""
            },
            counted(self.messages, "message"),
            self.first,
            self.last
        )
    }
}

impl Row {
    fn frame(&self) -> FrameId {
        match self {
            Self::Arrow(arrow) => arrow.frame,
            Self::Fold(fold) => fold.first,
            Self::Call(_, after) => *after,
        }
    }
}

/// How the findings refer to an arrow's frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mention {
    Subject,
    Related,
    Unmentioned,
}

/// What arrows must share to count as repeats in a cycle. Their sequence numbers may differ.
#[derive(Clone, Copy, PartialEq)]
struct Shape {
    is_from_left: bool,
    role: Role,
    flush: bool,
    fragment: Option<(u8, u8)>,
    entries: usize,
    is_lost: bool,
    is_receipt: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Repetition {
    InCycle,
    Other,
}

pub(crate) struct RowFolder {
    detail: Detail,
    rows: Vec<Row>,
    fold: Option<Fold>,
    /// The latest arrows that are not notable, which may yet be shown as context.
    held: VecDeque<(Arrow, Repetition)>,
    /// The shapes of the latest arrows, newest first.
    shapes: VecDeque<Shape>,
    to_show: usize,
    /// The response and the request that each end resent last. Further resends of those are folded.
    latest_resend: [[Option<FrameId>; 2]; 2],
}

impl RowFolder {
    pub(crate) fn new(detail: Detail) -> Self {
        Self {
            detail,
            rows: Vec::new(),
            fold: None,
            held: VecDeque::new(),
            shapes: VecDeque::new(),
            to_show: OPENING,
            latest_resend: Default::default(),
        }
    }

    pub(crate) fn push(&mut self, arrow: Arrow, mention: Mention) {
        if let Some(frame) = arrow.acks {
            self.acknowledge(frame);
        }
        if arrow.is_plain_arrival() && mention != Mention::Subject {
            return;
        }
        let has_room = match self.detail {
            Detail::Everything => return self.rows.push(Row::Arrow(arrow)),
            Detail::Folded(most_rows) => self.rows.len() < most_rows,
        };
        let latest_resend = &mut self.latest_resend[usize::from(arrow.is_from_left)]
            [usize::from(arrow.role == Role::Request)];
        let is_notable = match arrow.resends {
            Some(first) => *latest_resend != Some(first),
            None => {
                mention == Mention::Related
                    || arrow.flush
                    || arrow.is_discarded
                    || arrow.is_lost()
                    || arrow.sighting.is_receipt()
                    || arrow.role == Role::Request
            }
        };
        *latest_resend = arrow.resends.or(*latest_resend);
        let repetition = self.repetition_of(&arrow);
        if mention == Mention::Subject || is_notable && has_room && repetition == Repetition::Other
        {
            self.release();
            self.to_show = self.to_show.max(CONTEXT + 1);
        }
        if self.to_show > 0 {
            self.to_show -= 1;
            self.rows.push(Row::Arrow(arrow));
        } else {
            self.held.push_back((arrow, repetition));
            if self.fold.is_some() || self.held.len() == CONTEXT + SHORTEST_FOLD {
                self.fold_all_but_context();
            }
        }
    }

    pub(super) fn push_call(&mut self, edge: CallEdge) {
        if matches!(self.detail, Detail::Folded(most_rows) if self.rows.len() >= most_rows) {
            return;
        }
        self.release();
        if edge.end.is_none() {
            self.to_show = self.to_show.max(CONTEXT);
        }
        let after = self.rows.last().map(Row::frame).unwrap_or_default();
        self.rows.push(Row::Call(edge, after));
    }

    fn repetition_of(&mut self, arrow: &Arrow) -> Repetition {
        let shape = Shape {
            is_from_left: arrow.is_from_left,
            role: arrow.role,
            flush: arrow.flush,
            fragment: arrow.fragment,
            entries: arrow.entries,
            is_lost: arrow.is_lost() || arrow.is_discarded,
            is_receipt: arrow.sighting.is_receipt(),
        };
        let alike = self
            .shapes
            .iter()
            .filter(|&&earlier| earlier == shape)
            .count();
        self.shapes.truncate(CYCLES - 1);
        self.shapes.push_front(shape);
        if alike >= 2 {
            Repetition::InCycle
        } else {
            Repetition::Other
        }
    }

    pub(super) fn acknowledge(&mut self, frame: FrameId) {
        let first = self.rows.partition_point(|row| row.frame() < frame);
        let rows = self.rows[first..]
            .iter_mut()
            .take_while(|row| row.frame() == frame);
        let shown = rows.filter_map(|row| match row {
            Row::Arrow(arrow) => Some(arrow),
            Row::Fold(_) | Row::Call(..) => None,
        });
        // A TCP segment of X.25 may hold several responses.
        let mut arrows = shown.chain(self.held.iter_mut().map(|(arrow, _)| arrow));
        if let Some(response) = arrows.find(|arrow| arrow.frame == frame && arrow.lacks_ack) {
            response.lacks_ack = false;
        }
    }

    fn fold_all_but_context(&mut self) {
        for (arrow, repetition) in self.held.drain(..self.held.len() - CONTEXT) {
            let fold = self.fold.get_or_insert(Fold {
                first: arrow.frame,
                last: arrow.frame,
                messages: 0,
                resends: 0,
                is_cycle: true,
            });
            fold.last = arrow.frame;
            fold.messages += 1;
            // Healthy updates have the same shape too, but carry new routes, so they are no cycle.
            fold.is_cycle &= repetition == Repetition::InCycle
                && (arrow.resends.is_some() || arrow.flush || arrow.role != Role::Response);
            fold.resends += u64::from(arrow.resends.is_some());
        }
    }

    fn release(&mut self) {
        self.rows.extend(self.fold.take().map(Row::Fold));
        self.rows
            .extend(self.held.drain(..).map(|(arrow, _)| Row::Arrow(arrow)));
    }

    pub(crate) fn finish(mut self) -> Vec<Row> {
        self.release();
        self.rows
    }
}
