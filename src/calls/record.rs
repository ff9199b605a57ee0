//! A call that has ended, in the form in which it waits for the end of the capture.

use serde::{Deserialize, Serialize};

use super::reason::ReasonId;
use crate::capture::{FrameId, Span, Timestamp};
use crate::circuit::{CallOutcome, LineId, Moment};
use crate::link::DownCause;
use crate::replay::Place;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct CallRecord {
    pub(super) source: Source,
    pub link: String,
    pub start: Mark,
    pub end: Mark,
    pub length: Span,
    pub outcome: CallOutcome,
    /// Why it failed or was lost.
    pub cause: Option<DownCause>,
    /// The capture has its set-up. Otherwise it began at some time before `start`.
    pub has_setup: bool,
    pub dialled_for: Option<Dialler>,
    pub rip: Count,
    pub other: Count,
    pub longest_pause: Span,
    pub(super) charges: Vec<Charge>,
}

/// What shows a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Source {
    Line(LineId),
    /// The idle timer, on the link with this index in the log.
    Timer(usize),
}

/// A frame and its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Mark {
    pub frame: FrameId,
    since_epoch: Option<Span>,
}

/// The datagram that a call was dialled for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Dialler {
    pub kind: DialledFor,
    pub frame: FrameId,
    /// What it is and who sent it, as in "10.1.0.0/24 withdrawn by 192.0.2.1".
    pub summary: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum DialledFor {
    Rip,
    Other,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Count {
    pub datagrams: u64,
    pub octets: u64,
}

/// What one reason has cost.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Charge {
    pub reason: ReasonId,
    pub cost: Cost,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Cost {
    pub time: Span,
    /// The calls that were dialled for it.
    pub calls: u64,
    pub count: Count,
}

impl CallRecord {
    /// Whether `--idle-timeout` worked it out, on a link without circuit control.
    pub(crate) fn is_worked_out(&self) -> bool {
        matches!(self.source, Source::Timer(_))
    }
}

impl Mark {
    pub(crate) fn place(self) -> Place {
        Place {
            frame: self.frame,
            time: self.time(),
        }
    }

    pub(crate) fn time(self) -> Option<Timestamp> {
        self.since_epoch.map(|span| Timestamp(0) + span)
    }
}

impl From<Moment> for Mark {
    fn from(moment: Moment) -> Self {
        Self {
            frame: moment.frame,
            since_epoch: moment.time.map(|time| time - Timestamp(0)),
        }
    }
}

impl Count {
    pub(super) fn add(&mut self, other: Self) {
        self.datagrams += other.datagrams;
        self.octets += other.octets;
    }
}

impl Cost {
    pub(super) fn add(&mut self, other: Self) {
        self.time = self.time + other.time;
        self.calls += other.calls;
        self.count.add(other.count);
    }
}
