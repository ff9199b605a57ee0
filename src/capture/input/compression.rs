//! Decompresses gzip, zstd and lz4, each in any number of members.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::buffer::is_silence;
use super::lz4::{self, Lz4};
use super::members::{Next, is_skippable_frame, skip, skip_padding};
use crate::limits;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const ZSTD_MAGIC: [u8; 4] = [0x28, 0xb5, 0x2f, 0xfd];

/// Gives the input's content, decompressed if its first octets call for that.
pub(crate) fn decompress<'r>(mut input: impl Read + 'r) -> io::Result<Box<dyn Read + 'r>> {
    let mut magic = Vec::new();
    Patient(&mut input).take(4).read_to_end(&mut magic)?;
    let plain = Cursor::new(magic.clone()).chain(input);
    let input = Patient(plain);
    if magic.starts_with(&GZIP_MAGIC) {
        let decoder = Gzip(Some(GzDecoder::new(BufReader::new(input))));
        Ok(Box::new(Decoded {
            decoder,
            format: "gzip",
        }))
    } else if magic == ZSTD_MAGIC || is_skippable_frame(&magic) {
        Ok(Box::new(Zstd::new(BufReader::new(input))))
    } else if magic == lz4::MAGIC || magic == lz4::LEGACY_MAGIC {
        let decoder = Lz4::new(BufReader::new(input));
        Ok(Box::new(Decoded {
            decoder,
            format: "lz4",
        }))
    } else {
        Ok(Box::new(input.0))
    }
}

/// Reads again when a silent pipe times out, since a decoder cannot go on after an error.
struct Patient<R>(R);

impl<R: Read> Read for Patient<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(error) if is_silence(&error) => {}
                result => return result,
            }
        }
    }
}

fn damaged(format: &str, cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!(
        "its {format} compression is damaged ({cause}); copy the file again"
    ))
}

/// flate2's `MultiGzDecoder` takes padding for a damaged member. So each member gets a new
/// decoder; the option is empty only during that change.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = &mut self.0 {
            let count = decoder.read(buffer)?;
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
                .map(|decoder| GzDecoder::new(decoder.into_inner()));
        }
        Ok(0)
    }
}

/// Names the format in a decoder's errors.
struct Decoded<R> {
    decoder: R,
    format: &'static str,
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder
            .read(buffer)
            .map_err(|error| match error.kind() {
                ErrorKind::InvalidData | ErrorKind::InvalidInput => damaged(self.format, error),
                _ => error,
            })
    }
}

/// ruzstd decodes one frame, and leaves its checksum to the caller.
struct Zstd<R> {
    input: R,
    decoder: FrameDecoder,
    in_frame: bool,
    /// An error, which is held back until all that was decoded before it has been read.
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
        let decoded = self.decoder.decode_blocks(&mut self.input, one_block());
        if let Err(error) = decoded {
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
            }
            self.failure.take().map_or(Ok(()), Err)?;
            if !self.in_frame {
                let next = skip_padding(&mut self.input)?;
                if next == Next::End {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.decoder.is_finished() {
                self.end_frame()?;
            } else {
                self.decode_block();
            }
        }
    }
}
