//! Where a call begins or ends, as a line across a ladder.

use crate::calls::Mark;
use crate::capture::Span;
use crate::circuit::{CallEvent, CallOutcome, LineId};
use crate::output::values::time::length;

#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct CallEdge {
    pub(super) line: LineId,
    pub at: Mark,
    /// How the call ended, and after how long. It is `None` where the call begins.
    pub end: Option<(CallOutcome, Span)>,
    /// The capture has the call's set-up, so its length is known.
    has_setup: bool,
}

impl CallEdge {
    /// Gives `None` for a beginning or an end that lies outside the capture.
    pub(super) fn new(event: &CallEvent) -> Option<Self> {
        let (call, at, end) = match event {
            CallEvent::Began(call) if call.has_setup => (call, call.start, None),
            CallEvent::Ended { call, end, outcome } if *outcome != CallOutcome::Up => {
                (call, *end, Some((*outcome, end.steady - call.start.steady)))
            }
            _ => return None,
        };
        Some(Self {
            line: call.line,
            at: at.into(),
            end,
            has_setup: call.has_setup,
        })
    }

    pub(crate) fn is_failure(&self) -> bool {
        matches!(self.end, Some((CallOutcome::Failed | CallOutcome::Lost, _)))
    }

    pub(crate) fn label(&self) -> String {
        let Some((outcome, span)) = self.end else {
            return "call begins".into();
        };
        let what = match outcome {
            CallOutcome::Failed => "call fails",
            CallOutcome::Lost => "call is lost",
            CallOutcome::HungUp | CallOutcome::Up => "call hangs up",
        };
        if self.has_setup {
            format!("{what} after {}", length(span))
        } else {
            what.into()
        }
    }
}
