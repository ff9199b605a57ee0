//! Where the octets of a packet are in the capture's frames, through any number of reassemblies.

use std::ops::Range;

use crate::capture::{Frame, FrameNumber};

/// Consecutive octets of a packet that are consecutive in one frame too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub in_packet: usize,
    pub frame: FrameNumber,
    pub in_frame: usize,
    pub len: usize,
}

/// The extents of a packet. Those of IP fragments may overlap. It is empty unless tracing was asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace(Vec<Extent>);

/// The trace of a buffer, with the buffer's address, so that any slice of it can be traced.
#[derive(Clone, Debug, Default)]
pub(crate) struct TracedBuffer {
    address: usize,
    trace: Trace,
}

impl Trace {
    pub(super) fn of_frame(frame: &Frame<'_>) -> Self {
        Self(vec![Extent {
            in_packet: 0,
            frame: frame.number,
            in_frame: 0,
            len: frame.data.len(),
        }])
    }

    pub(crate) fn extents(&self) -> &[Extent] {
        &self.0
    }

    pub(crate) fn frames(&self) -> impl Iterator<Item = FrameNumber> {
        self.0.iter().map(|extent| extent.frame)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The trace of some of the packet's octets.
    pub(crate) fn part(&self, range: Range<usize>) -> Self {
        let clip = |extent: &Extent| {
            let start = extent.in_packet.max(range.start);
            let end = (extent.in_packet + extent.len).min(range.end);
            (start < end).then(|| Extent {
                in_packet: start - range.start,
                frame: extent.frame,
                in_frame: extent.in_frame + (start - extent.in_packet),
                len: end - start,
            })
        };
        Self(self.0.iter().filter_map(clip).collect())
    }

    /// Adds the trace of a fragment that goes at this offset.
    pub(super) fn put(&mut self, offset: usize, fragment: &Self) {
        self.0.extend(fragment.0.iter().map(|extent| Extent {
            in_packet: extent.in_packet + offset,
            ..*extent
        }));
    }

    /// The trace of `part`, which is a slice of the packet `whole`.
    pub(super) fn of_slice(&self, whole: &[u8], part: &[u8]) -> Self {
        self.of_slice_at(whole.as_ptr().addr(), part)
    }

    fn of_slice_at(&self, address: usize, part: &[u8]) -> Self {
        match part.as_ptr().addr().checked_sub(address) {
            Some(start) if !self.is_empty() => self.part(start..start + part.len()),
            _ => Self::default(),
        }
    }
}

impl TracedBuffer {
    pub(super) fn new(buffer: &[u8], trace: Trace) -> Self {
        let address = buffer.as_ptr().addr();
        Self { address, trace }
    }

    pub(super) fn trace_of(&self, part: &[u8]) -> Trace {
        self.trace.of_slice_at(self.address, part)
    }
}
