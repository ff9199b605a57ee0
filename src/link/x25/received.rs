//! An X.25 packet as its carrier hands it on: once, however often it was sent.

use crate::capture::OwnedFrame;
use crate::link::trace::Trace;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    /// It follows all that the capture has seen, perhaps after a gap.
    Newest,
    /// It fills a gap.
    Late,
}

pub(super) struct Received {
    pub octets: Vec<u8>,
    pub trace: Trace,
    /// The trace of the XOT header before it, if it has one.
    pub xot_header: Trace,
    /// Octets of it that were sent and not captured.
    pub missing: usize,
    pub order: Order,
    /// The frames before the present one that held parts of it.
    pub earlier_frames: Vec<OwnedFrame>,
}
