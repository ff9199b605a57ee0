//! The number of a frame.

use std::fmt;

/// A frame's place in its capture, from 1, as Wireshark counts.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    serde::Serialize,
    serde::Deserialize,
)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct FrameNumber(pub u64);

impl FrameNumber {
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// Counts one more frame and gives its number.
    pub(crate) fn advance(&mut self) -> Self {
        self.0 += 1;
        *self
    }
}

impl fmt::Display for FrameNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
