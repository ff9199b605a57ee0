//! The sender's latest advertisement of each destination. It is that of the response sent last, whenever that was seen.

use super::route::{RouteRow, Said};
use super::start::{BeforeDoubt, TableStart};
use super::table::Table;
use crate::capture::FrameId;
use crate::session::{DestinationId, Position, RouteEntry, Sending};
use crate::wire::Attributes;

/// The sender's latest advertisement of a destination. To leave it out of a new table counts as a withdrawal.
#[derive(Clone, Copy)]
pub(super) struct LastWord {
    pub attributes: Attributes,
    pub position: Position,
    pub frame: FrameId,
}

impl Table {
    /// Records what a response advertises, except where a response that was sent later has done so.
    pub(crate) fn on_sent(&mut self, sending: &Sending) {
        let position = sending.position;
        let start = &mut self.said.start;
        if sending.starts_table() && start.is_none_or(|start| start.position < position) {
            *start = Some(TableStart::new(sending));
        }
        if let Some(start) = start.as_mut().filter(|start| start.position <= position) {
            start.on_sent(sending);
        }
        let (response, frame) = (sending.response, sending.stamp.frame);
        self.visit(&sending.content, |route, row| {
            let said = row.said.as_ref();
            if said.is_none_or(|said| said.position <= position) {
                row.said = Some(Said {
                    attributes: route.attributes,
                    position,
                    response,
                    frame,
                });
            }
        });
    }

    /// As [`Table::on_sent`], for a response whose position is only the likeliest so far.
    pub(crate) fn on_sent_in_doubt(&mut self, sending: &Sending) {
        let start = self.said.start;
        let before = self.said.before_doubt.get_or_insert_with(|| {
            let rows = Vec::new();
            Box::new(BeforeDoubt { start, rows })
        });
        self.routes.visit(&sending.content, |_, row, _| {
            before.rows.push((row.destination, row.said))
        });
        self.on_sent(sending);
    }

    /// Undoes every [`Table::on_sent_in_doubt`].
    pub(crate) fn take_back_doubtful(&mut self) {
        let Some(before) = self.said.before_doubt.take() else {
            return;
        };
        self.said.start = before.start;
        for (destination, said) in before.rows.into_iter().rev() {
            if let Some(row) = self.routes.get_mut(destination) {
                row.said = said;
            }
        }
    }

    /// What the sender last said of a destination, even if a flush has followed.
    pub(crate) fn said(&self, destination: DestinationId) -> Option<Said> {
        self.row(destination)?.said
    }

    /// Whether the sender has said just this of the destination since its last flush.
    pub(crate) fn is_unchanged(&self, route: &RouteEntry) -> bool {
        self.said(route.destination).is_some_and(|said| {
            let start = self.said.start;
            said.attributes == route.attributes
                && start.is_none_or(|start| start.position <= said.position)
        })
    }

    /// `None` if the route may be in a response that the capture does not have in full.
    #[inline]
    pub(super) fn last_word(&self, row: &RouteRow) -> Option<LastWord> {
        let said = row.said?;
        match self
            .said
            .start
            .filter(|start| start.position > said.position)
        {
            None => Some(LastWord {
                attributes: said.attributes,
                position: said.position,
                frame: said.frame,
            }),
            Some(start) => start.is_all_known().then_some(LastWord {
                attributes: Attributes::UNREACHABLE,
                position: start.position,
                frame: start.frame,
            }),
        }
    }
}
