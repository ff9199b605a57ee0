//! What a report says about two captures of one link.

use crate::capture::{End, FrameId, Span};
use crate::link::Address;

#[derive(Clone, Debug)]
pub(crate) struct BothEnds {
    pub files: [EndFile; 2],
    /// How far the second capture's clock is ahead of the first's, at the first packet that they share.
    pub offset: Span,
    /// The packets are so few, or repeat so evenly, that other offsets may fit them too.
    pub is_offset_guessed: bool,
    /// What it gains on the first's, in parts per million.
    pub drift: f64,
    /// How long both were running.
    pub common_time: Span,
    /// The capture that ends first, and the packets that count as lost since it is taken to have run on.
    pub lost_after_end: Option<(End, u64)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EndFile {
    pub name: String,
    /// The routers at this end, in order.
    pub routers: Vec<Address>,
    /// Its messages from before or after the other capture, which are judged as in one capture.
    pub outside: u64,
}

/// Why two captures cannot be read as the two ends of a link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unmatched {
    #[error(
        "they share no RIP packet; capture the same link at both ends at the same time, with no NAT between. \
         If that was done, the link lets nothing through"
    )]
    NothingShared,
    #[error(
        "no offset between their clocks fits the packets that are alike in them; \
         capture the same link at both ends at the same time"
    )]
    NoOffset,
    #[error("one has no timestamps; capture again in pcap format")]
    NoTimes,
    #[error(
        "a clock stepped by {0} or more while they ran; \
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
