//! What a router kept sending in vain.

use crate::capture::{FrameId, Span};
use crate::session::Sendings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Awaiting {
    Ack,
    Answer,
    /// It has had its ack or its answer, and repeats itself all the same.
    Nothing,
}

#[derive(Clone, Debug)]
pub(crate) struct Wait {
    pub(super) awaiting: Awaiting,
    pub(super) first: FrameId,
    /// The later sendings. If there were too many, the last is the latest.
    later: Vec<FrameId>,
    pub(super) count: u32,
    /// The mean time between them.
    pub(super) interval: Option<Span>,
    /// The ack or the answer came in the end, after the time to give up.
    pub(super) is_over: bool,
}

impl Wait {
    pub(crate) fn for_ack(sendings: &Sendings) -> Self {
        Self {
            awaiting: Awaiting::Ack,
            ..Self::in_vain(
                sendings.first.frame,
                &sendings.later,
                sendings.count,
                sendings.duration(),
            )
        }
    }

    pub(crate) fn for_answer(sendings: &Sendings) -> Self {
        Self {
            awaiting: Awaiting::Answer,
            ..Self::for_ack(sendings)
        }
    }

    pub(crate) fn ended_too_late(self) -> Self {
        Self {
            is_over: true,
            ..self
        }
    }

    /// For a sender that is stuck.
    pub(crate) fn in_vain(first: FrameId, later: &[FrameId], count: u32, duration: Span) -> Self {
        let interval = (count > 1).then(|| Span(duration.0 / i64::from(count - 1)));
        Self {
            awaiting: Awaiting::Nothing,
            first,
            later: later.to_vec(),
            count,
            interval,
            is_over: false,
        }
    }

    pub(super) fn frames(&self) -> impl DoubleEndedIterator<Item = FrameId> {
        std::iter::once(self.first).chain(self.later.iter().copied())
    }

    pub(super) fn latest(&self) -> FrameId {
        self.later.last().copied().unwrap_or(self.first)
    }

    /// Whether this frame of the sender is one of the sendings, or may be one that is not listed.
    pub(super) fn may_include(&self, frame: FrameId) -> bool {
        let has_unlisted = self.count as usize > self.later.len() + 1;
        let last_listed = self.frames().nth_back(1).filter(|_| has_unlisted);
        self.frames().any(|own| own == frame)
            || last_listed.is_some_and(|last| (last..self.latest()).contains(&frame))
    }
}
