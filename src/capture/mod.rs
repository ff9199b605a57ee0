//! Bytes into frames, and frames into a file. Nothing here knows a protocol.

mod buffer;
mod compression;
mod error;
mod format;
mod frame;
mod interfaces;
mod link_type;
mod merge;
mod pcap;
mod pcapng;
mod reader;
#[cfg(test)]
mod tests;
mod time;
mod writer;

use std::ops::ControlFlow;

pub(crate) use error::ReadError;
pub(crate) use frame::{Frame, FrameNumber, Interface, OwnedFrame};
pub(crate) use link_type::LinkType;
pub(crate) use merge::Merge;
pub(crate) use reader::Reader;
pub(crate) use time::{Span, Timestamp};
pub(crate) use writer::{FileFormat, Writer};

/// Where a [`Source`] stands after a turn of reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// There may be more, and asking for it may block.
    More,
    /// The visitor asked to stop.
    Stopped,
    /// The capture has ended.
    End { in_mid_frame: bool },
}

/// One capture, or several merged.
pub(crate) trait Source {
    /// Waits for input at most once, then visits every frame that is whole.
    fn read_some(
        &mut self,
        visit: impl FnMut(&Frame<'_>) -> ControlFlow<()>,
    ) -> Result<Progress, ReadError>;

    /// Visits every frame that is left.
    fn read_all(
        &mut self,
        mut visit: impl FnMut(&Frame<'_>) -> ControlFlow<()>,
    ) -> Result<Progress, ReadError> {
        loop {
            match self.read_some(&mut visit)? {
                Progress::More => {}
                last => return Ok(last),
            }
        }
    }
}
