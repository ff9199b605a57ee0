//! Bytes into frames, and frames into a file. Nothing here knows a protocol.

mod drops;
mod error;
mod formats;
mod frame;
mod frame_id;
mod input;
mod interfaces;
mod link_type;
mod merge;
mod number;
mod reader;
mod source;
mod source_frames;
#[cfg(test)]
mod tests;
mod time;
mod writer;

pub(crate) use drops::{DropReport, Drops};
pub(crate) use error::{CaptureFailure, ReadError};
pub(crate) use frame::{Direction, Frame, Interface, OwnedFrame};
pub(crate) use frame_id::{End, FrameId};
pub(crate) use input::buffer::{Resources, Silence};
pub(crate) use link_type::LinkType;
pub(crate) use merge::{Member, Merge};
pub(crate) use number::FrameNumber;
pub(crate) use reader::Reader;
pub(crate) use source::{Progress, Source};
pub(crate) use source_frames::{SourceFrame, SourceFrames};
pub(crate) use time::{DISORDER, Span, Timestamp};
pub(crate) use writer::{FileFormat, Writer};
