//! The read buffer that frames borrow from.

use std::io::{self, ErrorKind, Read};

use crate::capture::ReadError;

/// How much a reader may hold on to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Resources {
    /// A buffer that makes reading fast, and an open file.
    Ample,
    /// A small buffer, and no open file between reads. Thousands of readers can have that much.
    Scarce,
}

impl Resources {
    /// The buffer's size at the start.
    fn buffer_len(self) -> usize {
        match self {
            Self::Ample => 256 * 1024,
            Self::Scarce => 4 * 1024,
        }
    }
}

/// The error that a pipe gives when it has been silent for a while, so that its reader can let time pass.
#[derive(Debug, thiserror::Error)]
#[error("nothing has come")]
pub(crate) struct Silence;

pub(super) fn is_silence(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|cause| cause.is::<Silence>())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Filled {
    /// The input goes on, although nothing may have come.
    More,
    End,
}

pub(crate) struct Buffer<'r> {
    input: Box<dyn Read + 'r>,
    octets: Vec<u8>,
    start: usize,
    end: usize,
    /// The offset of `start` in the decompressed stream.
    offset: u64,
    /// Whether a compressed stream stopped short of its end mark.
    was_cut: bool,
}

impl<'r> Buffer<'r> {
    pub(crate) fn new(input: Box<dyn Read + 'r>, resources: Resources) -> Self {
        Self {
            input,
            octets: vec![0; resources.buffer_len()],
            start: 0,
            end: 0,
            offset: 0,
            was_cut: false,
        }
    }

    pub(crate) fn unread(&self) -> &[u8] {
        &self.octets[self.start..self.end]
    }

    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    pub(crate) fn was_cut(&self) -> bool {
        self.was_cut
    }

    pub(crate) fn consume(&mut self, count: usize) {
        self.start += count;
        self.offset += count as u64;
    }

    /// Reads until `len` octets are unread or the input ends.
    pub(crate) fn fill_to(&mut self, len: usize) -> Result<(), ReadError> {
        while self.unread().len() < len {
            if self.fill()? == Filled::End {
                break;
            }
        }
        Ok(())
    }

    /// Reads once, so that data from a pipe is seen as it comes.
    ///
    /// The buffer grows only when one record fills it, and the reader limits a record's size.
    pub(crate) fn fill(&mut self) -> Result<Filled, ReadError> {
        if self.start > 0 {
            self.octets.copy_within(self.start..self.end, 0);
            self.end -= self.start;
            self.start = 0;
        }
        if self.end == self.octets.len() {
            self.octets.resize(self.end * 2, 0);
        }
        while !self.was_cut {
            match self.input.read(&mut self.octets[self.end..]) {
                Ok(0) => break,
                Ok(count) => {
                    self.end += count;
                    return Ok(Filled::More);
                }
                Err(error) if is_silence(&error) => return Ok(Filled::More),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => self.was_cut = true,
                Err(cause) => return Err(ReadError::of_input(self.offset, cause)),
            }
        }
        Ok(Filled::End)
    }
}
