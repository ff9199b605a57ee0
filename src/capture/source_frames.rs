//! Which file each frame of a merged capture came from, and its number there.
//!
//! Nobody can open the merged capture, so `{frame}` cites the file's own frame, and a rule or a
//! report needs no code for that. `{frame:#}` always writes the merged number.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use foldhash::HashSet;
use serde::{Deserialize, Serialize};
use tempfile::SpooledTempFile;

use super::number::FrameNumber;
use crate::words::first_few;

/// `Display` takes no context, so the files that it cites are the process's. Only the command sets them.
static CITED: OnceLock<Arc<SourceFrames>> = OnceLock::new();

const RUNS_A_BLOCK: usize = 256;
/// The blocks stay in memory until they take this many octets.
const SPOOL_AFTER: usize = 256 << 10;

/// The reading thread adds to it while the tracker's thread looks frames up.
pub(crate) struct SourceFrames {
    files: Vec<String>,
    /// Each file's name alone, unless two files have the same.
    short_names: Vec<String>,
    name_width: usize,
    runs: Mutex<Runs>,
    /// Whether each file has turned out to end in mid-frame.
    is_cut_short: Vec<AtomicBool>,
}

/// A frame, as its own file has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SourceFrame<'a> {
    pub file: &'a str,
    /// The file's name alone, unless another file has the same.
    pub short_name: &'a str,
    pub number: FrameNumber,
}

/// Frames that follow one another in one file, and in the merged capture too.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Run {
    merged: FrameNumber,
    file: usize,
    own: FrameNumber,
}

/// A rotated file is one run. The two sides of a tap take turns, so their runs go to a temporary file.
struct Runs {
    latest: Vec<Run>,
    blocks: Vec<Block>,
    spool: SpooledTempFile,
    /// The block that was last read, and its index.
    read: Option<(usize, Vec<Run>)>,
}

struct Block {
    first: FrameNumber,
    /// Its offset and length in the spool, unless it could not be written.
    extent: Option<(u64, usize)>,
}

impl SourceFrames {
    pub(super) fn new(files: Vec<String>) -> Self {
        let names: HashSet<_> = files.iter().map(|file| base_name(file)).collect();
        let short_names = if names.len() == files.len() {
            files.iter().map(|file| base_name(file).into()).collect()
        } else {
            files.clone()
        };
        let widths = short_names.iter().map(|name: &String| name.chars().count());
        Self {
            name_width: widths.max().unwrap_or(0),
            short_names,
            is_cut_short: files.iter().map(|_| AtomicBool::default()).collect(),
            files,
            runs: Mutex::new(Runs {
                latest: Vec::new(),
                blocks: Vec::new(),
                spool: SpooledTempFile::new(SPOOL_AFTER),
                read: None,
            }),
        }
    }

    /// Notes that the frames from `merged` on are those of a file from `own` on.
    pub(super) fn begin_run(&self, merged: FrameNumber, file: usize, own: FrameNumber) {
        self.runs().push(Run { merged, file, own });
    }

    pub(super) fn note_cut_short(&self, file: usize) {
        self.is_cut_short[file].store(true, Ordering::Relaxed);
    }

    /// Says which files end in mid-frame, as in "wan5.pcap ends in mid-frame".
    pub(crate) fn describe_cut_short(&self) -> String {
        let files = self.files.iter().zip(&self.is_cut_short);
        let cut = files.filter(|(_, is_cut)| is_cut.load(Ordering::Relaxed));
        let count = cut.clone().count();
        let names = first_few(cut.map(|(file, _)| file.clone()), count);
        let verb = if count == 1 { "ends" } else { "end" };
        format!("{names} {verb} in mid-frame")
    }

    pub(crate) fn find(&self, merged: FrameNumber) -> Option<SourceFrame<'_>> {
        let run = self.runs().find(merged)?;
        Some(SourceFrame {
            file: &self.files[run.file],
            short_name: &self.short_names[run.file],
            number: FrameNumber(run.own.0 + (merged.0 - run.merged.0)),
        })
    }

    /// Has every frame cited by its own file, from now until the process ends.
    pub(crate) fn cite(self: &Arc<Self>) {
        CITED.get_or_init(|| self.clone());
    }

    #[inline]
    pub(crate) fn cited() -> Option<&'static Self> {
        CITED.get().map(|frames| &**frames)
    }

    /// The characters in the longest of the names that frames are cited by.
    pub(crate) fn name_width(&self) -> usize {
        self.name_width
    }

    fn runs(&self) -> MutexGuard<'_, Runs> {
        self.runs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn base_name(file: &str) -> &str {
    let name = Path::new(file).file_name();
    name.and_then(|name| name.to_str()).unwrap_or(file)
}

impl Runs {
    fn push(&mut self, run: Run) {
        if self.latest.len() == RUNS_A_BLOCK {
            // Without room for the block, its frames keep their merged numbers.
            let extent = self.write_latest().ok();
            let first = self.latest[0].merged;
            self.blocks.push(Block { first, extent });
            self.latest.clear();
        }
        self.latest.push(run);
    }

    fn write_latest(&mut self) -> io::Result<(u64, usize)> {
        let octets = postcard::to_stdvec(&self.latest).map_err(io::Error::other)?;
        let offset = self.spool.seek(SeekFrom::End(0))?;
        self.spool.write_all(&octets)?;
        Ok((offset, octets.len()))
    }

    fn find(&mut self, frame: FrameNumber) -> Option<Run> {
        let runs = if self.latest.first()?.merged <= frame {
            &self.latest[..]
        } else {
            let begun = self.blocks.partition_point(|block| block.first <= frame);
            self.block(begun.checked_sub(1)?)?
        };
        let begun = runs.partition_point(|run| run.merged <= frame);
        runs[..begun].last().copied()
    }

    fn block(&mut self, index: usize) -> Option<&[Run]> {
        if self.read.as_ref().is_none_or(|&(read, _)| read != index) {
            let (offset, len) = self.blocks[index].extent?;
            let mut octets = vec![0; len];
            self.spool.seek(SeekFrom::Start(offset)).ok()?;
            self.spool.read_exact(&mut octets).ok()?;
            self.read = Some((index, postcard::from_bytes(&octets).ok()?));
        }
        self.read.as_ref().map(|(_, runs)| &runs[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_that_take_turns_are_found_in_the_temporary_file() {
        const RUNS: u64 = 100_000;
        let frames = SourceFrames::new(vec!["in/tap.pcap".into(), "out/tap.pcap".into()]);
        for run in 0..RUNS {
            let own = FrameNumber(run / 2 * 3 + 1);
            frames.begin_run(FrameNumber(run * 3 + 1), (run % 2) as usize, own);
        }
        assert!(frames.runs().spool.is_rolled());
        assert_eq!(frames.find(FrameNumber(0)), None);
        for index in (0..RUNS * 3).rev().step_by(101) {
            let found = frames.find(FrameNumber(index + 1)).unwrap();
            let file = ["in/tap.pcap", "out/tap.pcap"][(index / 3 % 2) as usize];
            assert_eq!(
                (found.short_name, found.number.0),
                (file, index / 6 * 3 + index % 3 + 1)
            );
        }
    }
}
