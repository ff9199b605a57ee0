//! What a finding says.

use super::diagnosis::{Diagnosis, Wait};
use crate::capture::{FrameId, Span, Timestamp};
use crate::link::Address;
use crate::session::{DestinationId, Sendings};

#[derive(Clone, Debug, Default)]
pub(crate) struct Text {
    pub message: String,
    pub details: Vec<String>,
    pub related: Vec<FrameId>,
    /// A rule gives all that it is about. The collector keeps only those that it needs.
    pub destinations: Vec<DestinationId>,
    pub destination_count: usize,
    /// The router that broke the protocol, or failed to do its part. A diagnosis has the last word on it.
    pub at_fault: Option<Address>,
    /// How often the packet that it is about was sent.
    pub sendings: Option<u32>,
    pub duration: Option<Span>,
    /// When the trouble was last seen, if it is reported only at the end of the capture and is over by then.
    pub over_at: Option<Timestamp>,
    /// The trouble is not shown to have lasted, so this is a warning at most.
    pub is_mild: bool,
    /// The finding is about a resend, so reports add the share of its session's responses that were resent.
    pub is_of_resend: bool,
    /// What the sender was waiting for, if the finding is of silence or of no progress. The auditor looks for its cause.
    pub wait: Option<Box<Wait>>,
    pub diagnosis: Option<Box<Diagnosis>>,
}

impl Text {
    pub(crate) fn new(message: String) -> Self {
        Self {
            message,
            ..Self::default()
        }
    }

    pub(crate) fn detail(mut self, detail: impl Into<String>) -> Self {
        self.details.push(detail.into());
        self
    }

    pub(crate) fn after(mut self, wait: Wait) -> Self {
        self = self.sent(wait.sendings());
        self.wait = Some(wait.into());
        self
    }

    pub(crate) fn fault_of(mut self, router: impl Into<Option<Address>>) -> Self {
        self.at_fault = router.into();
        self
    }

    pub(crate) fn sent(mut self, sendings: &Sendings) -> Self {
        self.sendings = Some(sendings.count);
        self.lasting(sendings.duration())
    }

    pub(crate) fn lasting(mut self, duration: Span) -> Self {
        self.duration = Some(duration);
        self
    }

    pub(crate) fn over_at(mut self, time: Option<Timestamp>) -> Self {
        self.over_at = time;
        self
    }

    pub(crate) fn because(mut self, diagnosis: Diagnosis) -> Self {
        self.diagnosis = Some(diagnosis.into());
        self
    }

    pub(crate) fn about(self, destinations: impl ExactSizeIterator<Item = DestinationId>) -> Self {
        Self {
            destination_count: destinations.len(),
            destinations: destinations.collect(),
            ..self
        }
    }

    pub(crate) fn mild(mut self) -> Self {
        self.is_mild = true;
        self
    }

    pub(crate) fn related(mut self, frames: impl IntoIterator<Item = FrameId>) -> Self {
        self.related.extend(frames);
        self
    }
}
