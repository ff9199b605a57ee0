//! The files of `--merge`, which are opened again when their time comes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::open::{Opened, is_standard_stream, name_of, open};
use super::progress::Meter;
use crate::capture::{Member, ReadError, Reader, Resources};

pub(crate) fn open_member(
    path: &Path,
    meter: Option<&Rc<Meter>>,
) -> Result<Member<'static>, ReadError> {
    let metadata = path.metadata().ok();
    let regular_file = metadata.filter(|file| file.is_file() && !is_standard_stream(path));
    let Some(metadata) = regular_file else {
        let Opened {
            name,
            reader,
            is_live,
        } = open(path, meter)?;
        let mut member = Member::of_stream(name, reader);
        member.is_live = is_live;
        return Ok(member);
    };
    let start = Reader::with(Reader::open_file(path)?, Resources::Scarce)?;
    let meter = meter.cloned();
    if let Some(meter) = &meter {
        meter.expect(metadata.len());
    }
    let name = name_of(path);
    let path = path.to_owned();
    Ok(Member::of_file(name, start, move |resources| {
        let input = reopen(path, resources)?;
        match meter {
            Some(meter) => Reader::with(meter.count(input), resources),
            None => Reader::with(input, resources),
        }
    }))
}

fn reopen(path: PathBuf, resources: Resources) -> Result<Box<dyn Read>, ReadError> {
    let mut file = Reader::open_file(&path)?;
    // On some systems, each opening of /dev/fd/N goes on from where the last one stopped.
    file.rewind().map_err(ReadError::Open)?;
    Ok(match resources {
        Resources::Ample => Box::new(file),
        Resources::Scarce => Box::new(ClosedFile { path, offset: 0 }),
    })
}

/// A file that is open only during each read.
struct ClosedFile {
    path: PathBuf,
    offset: u64,
}

impl Read for ClosedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.offset))?;
        let count = file.read(buffer)?;
        self.offset += count as u64;
        Ok(count)
    }
}
