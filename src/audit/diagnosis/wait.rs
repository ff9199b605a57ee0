//! What a router kept sending, and what it was waiting for.

use crate::capture::FrameId;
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
    pub(super) sendings: Sendings,
    /// The ack or the answer came in the end, after the time to give up.
    pub(super) is_over: bool,
}

impl Wait {
    pub(crate) fn new(awaiting: Awaiting, sendings: &Sendings) -> Self {
        Self {
            awaiting,
            sendings: sendings.clone(),
            is_over: false,
        }
    }

    pub(crate) fn ended_too_late(self) -> Self {
        Self {
            is_over: true,
            ..self
        }
    }

    pub(crate) fn sendings(&self) -> &Sendings {
        &self.sendings
    }

    pub(super) fn first(&self) -> FrameId {
        self.sendings.first.frame
    }
}
