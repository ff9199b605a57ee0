//! gzip, zstd and lz4, each in any number of members.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::limits;

/// Gives the input's content, decompressed if its first octets call for that.
pub(crate) fn decompress<'r>(mut input: impl Read + 'r) -> io::Result<Box<dyn Read + 'r>> {
    let mut magic = Vec::new();
    input.by_ref().take(4).read_to_end(&mut magic)?;
    let input = Cursor::new(magic.clone()).chain(input);
    Ok(match magic[..] {
        [0x1f, 0x8b, ..] => Box::new(Decoded(flate2::read::MultiGzDecoder::new(input), "gzip")),
        // The second signature is a skippable frame, which pzstd writes first.
        [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
            Box::new(Zstd::new(BufReader::new(input)))
        }
        [0x04, 0x22, 0x4d, 0x18] | [0x02, 0x21, 0x4c, 0x18] => Box::new(Decoded(
            Lz4(Some(lz4_flex::frame::FrameDecoder::new(BufReader::new(
                input,
            )))),
            "lz4",
        )),
        _ => Box::new(input),
    })
}

fn damaged(format: &str, cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!(
        "its {format} compression is damaged ({cause}); copy the file again"
    ))
}

fn skip(input: impl Read, len: u32) -> io::Result<()> {
    io::copy(&mut input.take(len.into()), &mut io::sink()).map(drop)
}

/// Names the format in a decoder's complaints.
struct Decoded<R>(R, &'static str);

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::InvalidData | ErrorKind::InvalidInput => damaged(self.1, error),
            _ => error,
        })
    }
}

/// lz4_flex reports the end of each frame as the end of the file, and cannot go on to a frame of smaller blocks.
struct Lz4<R: BufRead>(Option<lz4_flex::frame::FrameDecoder<R>>);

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
            if count > 0 || decoder.get_mut().fill_buf()?.is_empty() {
                return Ok(count);
            }
            self.0 = self
                .0
                .take()
                .map(|decoder| lz4_flex::frame::FrameDecoder::new(decoder.into_inner()));
        }
        Ok(0)
    }
}

/// ruzstd decodes one frame, and leaves its checksum to the caller.
struct Zstd<R> {
    input: R,
    decoder: FrameDecoder,
    in_frame: bool,
    /// Held back until all that was decoded before it has been read.
    failure: Option<io::Error>,
}

impl<R: BufRead> Zstd<R> {
    fn new(input: R) -> Self {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(limits::DECOMPRESSION_WINDOW as u64);
        Self {
            input,
            decoder,
            in_frame: false,
            failure: None,
        }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.decoder.reset(&mut self.input) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                skip(&mut self.input, length)?;
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                return Err(io::Error::other(format!(
                    "it needs more than the decompression window limit of {} MiB; \
                     unpack it with `zstd -d --long=31`",
                    limits::DECOMPRESSION_WINDOW >> 20
                )));
            }
            Err(error) => return Err(Self::explain(&error)),
        }
        Ok(())
    }

    fn decode_block(&mut self) {
        let one_block = || BlockDecodingStrategy::UptoBlocks(1);
        if let Err(error) = self.decoder.decode_blocks(&mut self.input, one_block()) {
            self.failure = Some(Self::explain(&error));
            // The decoder keeps a window of output until the frame ends, so end it.
            const EMPTY_LAST_BLOCK_AND_CHECKSUM: [u8; 7] = [1, 0, 0, 0, 0, 0, 0];
            let _ = self
                .decoder
                .decode_blocks(&EMPTY_LAST_BLOCK_AND_CHECKSUM[..], one_block());
        }
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.in_frame = false;
        match self.decoder.get_checksum_from_data() {
            Some(stated) if Some(stated) != self.decoder.get_calculated_checksum() => {
                Err(damaged("zstd", "wrong checksum"))
            }
            _ => Ok(()),
        }
    }

    fn explain(error: &FrameDecoderError) -> io::Error {
        let first: &dyn std::error::Error = error;
        let is_cut = std::iter::successors(Some(first), |cause| cause.source())
            .filter_map(|cause| cause.downcast_ref::<io::Error>())
            .any(|cause| cause.kind() == ErrorKind::UnexpectedEof);
        if is_cut {
            ErrorKind::UnexpectedEof.into()
        } else {
            damaged("zstd", error)
        }
    }
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if self.in_frame && self.decoder.can_collect() > 0 {
                return self.decoder.read(buffer);
            } else if let Some(failure) = self.failure.take() {
                return Err(failure);
            } else if self.in_frame && self.decoder.is_finished() {
                self.end_frame()?;
            } else if self.in_frame {
                self.decode_block();
            } else if self.input.fill_buf()?.is_empty() {
                return Ok(0);
            } else {
                self.start_frame()?;
            }
        }
    }
}
