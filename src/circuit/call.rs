//! A call, from the first packet of its set-up to its end.

use crate::capture::{FrameId, Timestamp};
use crate::link::Link;

/// Names a line for the whole of a replay.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize,
)]
pub(crate) struct LineId(pub(super) u64);

/// A frame and its time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Moment {
    pub frame: FrameId,
    /// The time that the capture gives.
    pub time: Option<Timestamp>,
    /// The time with the capture's steps back taken out. Timers run on this.
    pub steady: Timestamp,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    /// A line has one call at a time.
    pub line: LineId,
    /// The link of its datagrams. Over PPPoE that has the session, once there is one.
    pub link: Link,
    /// The first packet of its set-up, or else the first that shows it to be up.
    pub start: Moment,
    /// The capture has its set-up. Otherwise it began at some time before `start`.
    pub has_setup: bool,
    /// When it became able to carry datagrams.
    pub connected: Option<Moment>,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize, strum::IntoStaticStr,
)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum CallOutcome {
    /// It ended with no sign of a failure.
    HungUp,
    /// It had connected, and then the circuit failed.
    Lost,
    /// It never connected.
    Failed,
    /// It had not ended when the capture did.
    Up,
}

/// Every call has one of each, in this order.
#[derive(Clone, Debug)]
pub(crate) enum CallEvent {
    /// Comes once the call is known to be one, which is after its `start` and before its first datagram.
    Began(Call),
    Ended {
        call: Call,
        end: Moment,
        outcome: CallOutcome,
    },
}
