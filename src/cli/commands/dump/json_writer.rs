//! Writes JSON lines on a thread of its own, since serialising takes nearly as long as tracking.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::{Builder, Scope};

use serde::Serialize;

use crate::output::json;

/// A batch is full at this many octets, counting its values and the packets that they describe.
const FULL_AT: usize = 128 * 1024;
/// The most batches that the thread may hold at once.
const DEPTH: usize = 4;

pub(super) struct JsonWriter<T> {
    batch: Vec<T>,
    octets: usize,
    to_write: SyncSender<Vec<T>>,
    /// Each batch comes back, since memory is freed faster by the thread that allocated it.
    written: Receiver<io::Result<Vec<T>>>,
    unwritten: usize,
}

impl<T: Serialize + Send> JsonWriter<T> {
    pub(super) fn spawn<'scope>(
        scope: &'scope Scope<'scope, '_>,
        out: &'scope mut (dyn Write + Send),
    ) -> io::Result<Self>
    where
        T: 'scope,
    {
        let (to_write, batches) = sync_channel::<Vec<T>>(DEPTH);
        let (results, written) = sync_channel(DEPTH);
        Builder::new().spawn_scoped(scope, move || {
            let mut text = Vec::new();
            // The thread stops at a failure, so that the output has no hole in it.
            for batch in batches {
                let result = write_batch(&batch, &mut text, out);
                let has_failed = result.is_err();
                if results.send(result.map(|()| batch)).is_err() || has_failed {
                    break;
                }
            }
        })?;
        Ok(Self {
            batch: Vec::new(),
            octets: 0,
            to_write,
            written,
            unwritten: 0,
        })
    }

    /// What the value holds on the heap must be in proportion to `packet_len`.
    /// An error may be that of an earlier value.
    pub(super) fn write(&mut self, value: T, packet_len: usize) -> io::Result<()> {
        self.batch.push(value);
        self.octets += size_of::<T>() + packet_len;
        if self.octets >= FULL_AT {
            self.hand_over()?;
        }
        Ok(())
    }

    /// Waits until all is written.
    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.hand_over()?;
        while self.unwritten > 0 {
            self.take_back()?;
        }
        Ok(())
    }

    fn hand_over(&mut self) -> io::Result<()> {
        let next = match self.unwritten {
            DEPTH => self.take_back()?,
            _ => Vec::new(),
        };
        // If the thread has stopped, `take_back` gives the reason.
        let _ = self.to_write.send(std::mem::replace(&mut self.batch, next));
        self.octets = 0;
        self.unwritten += 1;
        Ok(())
    }

    /// Waits for the oldest batch, and empties it.
    fn take_back(&mut self) -> io::Result<Vec<T>> {
        let mut batch = self.written.recv().map_err(io::Error::other)??;
        self.unwritten -= 1;
        batch.clear();
        Ok(batch)
    }
}

fn write_batch(
    batch: &[impl Serialize],
    text: &mut Vec<u8>,
    out: &mut dyn Write,
) -> io::Result<()> {
    for value in batch {
        text.clear();
        json::line(text, value)?;
        out.write_all(text)?;
    }
    out.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// This many values fill twice as many batches as the thread may hold.
    const COUNT: usize = 2 * DEPTH * 100;

    fn write_numbers(out: &mut (dyn Write + Send)) -> io::Result<()> {
        std::thread::scope(|scope| {
            let mut writer = JsonWriter::spawn(scope, out)?;
            (0..COUNT).try_for_each(|number| writer.write(number, FULL_AT / 99))?;
            writer.flush()
        })
    }

    fn lines() -> String {
        (0..COUNT).map(|number| format!("{number}\n")).collect()
    }

    #[test]
    fn every_value_is_written_in_order() {
        let mut out = Vec::new();
        write_numbers(&mut out).unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), lines());
    }

    #[test]
    fn a_failure_in_any_batch_comes_back_as_it_was() {
        let lines = lines();
        for room in [0, lines.len() / 2, lines.len() - 1] {
            let mut out = vec![0; room];
            let failure = write_numbers(&mut &mut out[..]).unwrap_err();
            assert_eq!(failure.kind(), io::ErrorKind::WriteZero);
            assert_eq!(out, lines.as_bytes()[..room]);
        }
    }
}
