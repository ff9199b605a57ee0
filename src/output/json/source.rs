//! A frame of `--merge`, as its own file has it.

use serde::Serialize;

use crate::capture::{FrameId, FrameNumber};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Source {
    /// With `--merge`: the file that the frame came from.
    pub source_file: &'static str,
    /// With `--merge`: the frame's number in `source_file`.
    pub source_frame: FrameNumber,
}

impl Source {
    /// `None` without `--merge`.
    pub(crate) fn of(frame: FrameId) -> Option<Self> {
        frame.source().map(|source| Self {
            source_file: source.file,
            source_frame: source.number,
        })
    }
}
