//! Records that wait for the end of a capture in a temporary file, so that memory stays flat.

use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::marker::PhantomData;

use serde::Serialize;
use serde::de::DeserializeOwned;
use tempfile::SpooledTempFile;

/// The records stay in memory until they take this many octets.
const SPOOL_AFTER: usize = 4 << 20;

pub(crate) struct Spool<T> {
    file: BufWriter<SpooledTempFile>,
    count: u64,
    buffer: Vec<u8>,
    /// The first failure to write. Nothing is written after it.
    failure: Option<io::Error>,
    records: PhantomData<T>,
}

impl<T> Default for Spool<T> {
    fn default() -> Self {
        Self {
            file: BufWriter::new(SpooledTempFile::new(SPOOL_AFTER)),
            count: 0,
            buffer: Vec::new(),
            failure: None,
            records: PhantomData,
        }
    }
}

impl<T: Serialize + DeserializeOwned> Spool<T> {
    pub(crate) fn push(&mut self, record: &T) {
        if self.failure.is_none() {
            self.failure = self.write(record).err();
        }
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Gives the records in the order in which they came. It may be called again, but no record may
    /// be added after it.
    pub(crate) fn read(&mut self, mut visit: impl FnMut(T) -> io::Result<()>) -> io::Result<()> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.file.flush()?;
        let mut file = BufReader::new(self.file.get_mut());
        file.rewind()?;
        let mut len = [0; 2];
        for _ in 0..self.count {
            file.read_exact(&mut len)?;
            self.buffer.resize(u16::from_le_bytes(len).into(), 0);
            file.read_exact(&mut self.buffer)?;
            visit(postcard::from_bytes(&self.buffer).map_err(io::Error::other)?)?;
        }
        Ok(())
    }

    fn write(&mut self, record: &T) -> io::Result<()> {
        self.buffer.clear();
        let buffer = std::mem::take(&mut self.buffer);
        self.buffer = postcard::to_extend(record, buffer).map_err(io::Error::other)?;
        let len = u16::try_from(self.buffer.len()).map_err(io::Error::other)?;
        self.file.write_all(&len.to_le_bytes())?;
        self.file.write_all(&self.buffer)?;
        self.count += 1;
        Ok(())
    }
}
