//! Decompresses lz4.

use std::io::{self, BufRead, Read};

use super::members::{Next, skip, skip_padding};

/// lz4_flex reports the end of each frame as the end of the file, and fails on a later frame of
/// smaller blocks. So each frame gets a new decoder; the option is empty only during that change.
pub(super) struct Lz4<R: BufRead>(Option<lz4_flex::frame::FrameDecoder<R>>);

impl<R: BufRead> Lz4<R> {
    pub(super) fn new(input: R) -> Self {
        Self(Some(lz4_flex::frame::FrameDecoder::new(input)))
    }
}

impl<R: BufRead> Read for Lz4<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.0 {
            let count = decoder.read(buffer).or_else(|error| {
                match error.get_ref().and_then(|cause| cause.downcast_ref()) {
                    Some(&lz4_flex::frame::Error::SkippableFrame(len)) => {
                        skip(decoder.get_mut(), len).map(|()| 0)
                    }
                    _ => Err(error),
                }
            })?;
            if count > 0 {
                return Ok(count);
            }
            let next = skip_padding(decoder.get_mut())?;
            if next == Next::End {
                break;
            }
            self.0 = self
                .0
                .take()
                .map(|decoder| lz4_flex::frame::FrameDecoder::new(decoder.into_inner()));
        }
        Ok(0)
    }
}
