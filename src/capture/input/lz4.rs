//! Decompresses lz4 frames and legacy members (`lz4 -l`), in any number and order.
//!
//! A legacy member is its magic number, and then blocks that each follow their length. It has no
//! end mark: it ends at the first word that cannot be a length. lz4_flex takes that word for
//! damage, so the blocks are found here.

use std::io::{self, BufRead, Chain, Cursor, ErrorKind, Read};

use lz4_flex::frame::FrameDecoder;

use super::members::{Next, is_skippable_frame, skip, skip_padding};

pub(super) const MAGIC: [u8; WORD_LEN] = [0x04, 0x22, 0x4d, 0x18];
pub(super) const LEGACY_MAGIC: [u8; WORD_LEN] = [0x02, 0x21, 0x4c, 0x18];

const WORD_LEN: usize = 4;
/// The most that one octet of a block can stand for.
const BEST_RATIO: usize = 255;
/// A legacy block's content, and the most that the block takes if that cannot be compressed.
const LEGACY_CONTENT_LEN: usize = 8 << 20;
const LEGACY_BLOCK_LEN: usize = LEGACY_CONTENT_LEN + LEGACY_CONTENT_LEN / BEST_RATIO + 16;

/// Octets that were read to tell what comes next, and the input after them.
type Peeked<R> = Chain<Cursor<Vec<u8>>, R>;

/// The option is empty once the input has ended or failed.
pub(super) struct Lz4<R: BufRead>(Option<Part<R>>);

enum Part<R: BufRead> {
    BetweenMembers(R),
    /// lz4_flex fails on a later frame of smaller blocks, so each frame gets a new decoder.
    Frame(Box<FrameDecoder<Peeked<R>>>),
    LegacyBlock {
        content: Cursor<Vec<u8>>,
        input: R,
    },
}

impl<R: BufRead> Lz4<R> {
    pub(super) fn new(input: R) -> Self {
        Self(Some(Part::BetweenMembers(input)))
    }
}

impl<R: BufRead> Read for Lz4<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = match &mut self.0 {
                None => return Ok(0),
                Some(Part::BetweenMembers(_)) => 0,
                Some(Part::Frame(decoder)) => decoder.read(buffer)?,
                Some(Part::LegacyBlock { content, .. }) => content.read(buffer)?,
            };
            if count > 0 {
                return Ok(count);
            }
            self.0 = self.0.take().map_or(Ok(None), Part::next)?;
        }
    }
}

impl<R: BufRead> Part<R> {
    /// The part after this one, which has been read to its end.
    fn next(self) -> io::Result<Option<Self>> {
        match self {
            Self::BetweenMembers(input) => Self::member(Vec::new(), input),
            Self::Frame(decoder) => {
                let (_, input) = decoder.into_inner().into_inner();
                Ok(Some(Self::BetweenMembers(input)))
            }
            Self::LegacyBlock { input, .. } => Self::legacy_block(input),
        }
    }

    /// Starts the next member. `start` has been read already, and may be padding.
    fn member(start: Vec<u8>, mut input: R) -> io::Result<Option<Self>> {
        let mut magic = Vec::from_iter(start.into_iter().skip_while(|&octet| octet == 0));
        if magic.is_empty() && skip_padding(&mut input)? == Next::End {
            return Ok(None);
        }
        let known = magic.len();
        magic.resize(WORD_LEN, 0);
        input.read_exact(&mut magic[known..])?;
        let part = if magic == LEGACY_MAGIC {
            let content = Cursor::default();
            Self::LegacyBlock { content, input }
        } else if is_skippable_frame(&magic) {
            let mut len = [0; WORD_LEN];
            input.read_exact(&mut len)?;
            skip(&mut input, u32::from_le_bytes(len))?;
            Self::BetweenMembers(input)
        } else {
            Self::Frame(FrameDecoder::new(Cursor::new(magic).chain(input)).into())
        };
        Ok(Some(part))
    }

    fn legacy_block(mut input: R) -> io::Result<Option<Self>> {
        let word = read_up_to(WORD_LEN, &mut input)?;
        let len = word[..].try_into().map_or(0, u32::from_le_bytes) as usize;
        if !(1..=LEGACY_BLOCK_LEN).contains(&len) {
            return Self::member(word, input);
        }
        let block = read_up_to(len, &mut input)?;
        if block.len() < len {
            return Err(ErrorKind::UnexpectedEof.into());
        }
        let most = LEGACY_CONTENT_LEN.min(len * BEST_RATIO);
        let mut content = lz4_flex::block::decompress(&block, most)
            .map_err(|cause| io::Error::new(ErrorKind::InvalidData, cause))?;
        content.shrink_to_fit();
        let content = Cursor::new(content);
        Ok(Some(Self::LegacyBlock { content, input }))
    }
}

/// Gives fewer octets only at the end of the input.
fn read_up_to(len: usize, input: impl Read) -> io::Result<Vec<u8>> {
    let mut octets = Vec::new();
    input.take(len as u64).read_to_end(&mut octets)?;
    Ok(octets)
}
