//! The flush or RFC 1582 update with which a sender's present table began.

use super::route::Said;
use crate::capture::{FrameId, Timestamp};
use crate::session::{DestinationId, Position, Sending};

/// What the sender has said of its table as a whole.
#[derive(Clone, Default)]
pub(super) struct TableSaid {
    pub start: Option<TableStart>,
    /// What to restore if the responses whose position is in doubt are put in another order.
    pub before_doubt: Option<Box<BeforeDoubt>>,
}

/// The sender's latest flush or RFC 1582 update, which replaces all that it had said before.
#[derive(Clone, Copy)]
pub(super) struct TableStart {
    pub position: Position,
    pub frame: FrameId,
    pub steady: Timestamp,
    /// A bit for each fragment that the capture does not have in full.
    unseen_fragments: [u64; 4],
    /// The capture has cut an RFC 2091 response since.
    is_cut: bool,
}

#[derive(Clone)]
pub(super) struct BeforeDoubt {
    pub start: Option<TableStart>,
    /// The earlier values of the rows, in the order in which they were replaced.
    pub rows: Vec<(DestinationId, Option<Said>)>,
}

impl TableStart {
    pub(super) fn new(sending: &Sending) -> Self {
        let mut unseen_fragments = [0; 4];
        for number in 1..=sending.fragment.map_or(0, |fragment| fragment.count) {
            unseen_fragments[usize::from(number / 64)] |= 1 << (number % 64);
        }
        Self {
            position: sending.position,
            frame: sending.stamp.frame,
            steady: sending.stamp.steady,
            unseen_fragments,
            is_cut: false,
        }
    }

    pub(super) fn on_sent(&mut self, sending: &Sending) {
        let is_whole = !sending.content.is_truncated;
        match sending.fragment.map(|fragment| fragment.number) {
            Some(number) if is_whole => {
                self.unseen_fragments[usize::from(number / 64)] &= !(1 << (number % 64))
            }
            Some(_) => {}
            None => self.is_cut |= !is_whole,
        }
    }

    pub(super) fn is_all_known(&self) -> bool {
        self.unseen_fragments == [0; 4] && !self.is_cut
    }
}
