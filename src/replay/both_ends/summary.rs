//! What a report says about two captures of one link.

use crate::capture::{FrameId, Span};
use crate::link::Address;

#[derive(Clone, Debug)]
pub(crate) struct BothEnds {
    pub files: [EndFile; 2],
    /// How far the second capture's clock is ahead of the first's, at the first packet that they share.
    pub offset: Span,
    /// What it gains on the first's, in parts per million.
    pub drift: f64,
    /// How long both were running.
    pub common_time: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EndFile {
    pub name: String,
    /// The routers at this end, in order.
    pub routers: Vec<Address>,
    /// Its messages from before or after the other capture, which are not judged.
    pub outside: u64,
}

/// Why two captures cannot be read as the two ends of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unmatched {
    #[error(
        "share no RIP packet; capture the same link at both ends at the same time, with no NAT between. \
         If the link lets nothing through at all, audit each file by itself"
    )]
    NothingShared,
    #[error("cannot be lined up without timestamps; capture again in pcap format")]
    NoTimes,
    #[error(
        "cannot be lined up, since a clock stepped by {0} or more while they ran; \
         cut both with `editcap -A` or `-B` to one side of the step"
    )]
    ClockStep(Span),
}

impl BothEnds {
    /// `None` if the frame is not of a pair of captures.
    pub(crate) fn file_of(&self, frame: FrameId) -> Option<&str> {
        Some(&self.files[frame.end?].name)
    }
}
