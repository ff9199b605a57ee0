//! The read loop: finds each record by its length, and passes it to the format's parser.

use std::fs::File;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use super::error::Damage;
use super::formats::pcap::Pcap;
use super::formats::pcapng::parser::Pcapng;
use super::formats::records::Records;
use super::formats::signature::{self, Format};
use super::input::buffer::{Buffer, Filled, Resources};
use super::input::compression;
use super::{Drops, Frame, FrameNumber, Progress, ReadError, Source};
use crate::limits;

enum Layout {
    Pcap(Pcap),
    Pcapng(Box<Pcapng>),
}

pub(crate) struct Reader<'r> {
    buffer: Buffer<'r>,
    layout: Layout,
    count: FrameNumber,
    /// Whole records may be waiting in the buffer, so the next turn must not block.
    has_backlog: bool,
}

impl<'r> Reader<'r> {
    /// Opens a file for [`Reader::new`].
    pub(crate) fn open_file(path: &Path) -> Result<File, ReadError> {
        if path.is_dir() {
            Err(ReadError::Directory)
        } else {
            File::open(path).map_err(ReadError::Open)
        }
    }

    pub(crate) fn new(input: impl Read + 'r) -> Result<Self, ReadError> {
        Self::with(input, Resources::Ample)
    }

    pub(crate) fn with(input: impl Read + 'r, resources: Resources) -> Result<Self, ReadError> {
        let input =
            compression::decompress(input).map_err(|cause| ReadError::of_input(0, cause))?;
        let mut buffer = Buffer::new(input, resources);
        buffer.fill_to(signature::SIGNATURE_LEN)?;
        let start = buffer.unread();
        if start.is_empty() && buffer.was_cut() {
            return Err(ReadError::CutCompression);
        }
        let layout = match signature::identify(start)? {
            _ if start.len() < signature::SIGNATURE_LEN => {
                return Err(ReadError::CutHeader(start.len()));
            }
            Format::Pcapng => Layout::Pcapng(Box::default()),
            Format::Pcap => {
                let pcap = Pcap::new(start).map_err(|damage| damage.at(0))?;
                buffer.consume(Pcap::HEADER_LEN);
                Layout::Pcap(pcap)
            }
        };
        Ok(Self {
            buffer,
            layout,
            count: FrameNumber(0),
            has_backlog: true,
        })
    }

    fn end(&self) -> Result<Progress, ReadError> {
        let rest = self.buffer.unread();
        let checked = match &self.layout {
            Layout::Pcap(pcap) => pcap.check_last_header(rest),
            Layout::Pcapng(pcapng) => pcapng.check_last_block(rest),
        };
        checked.map_err(|damage| damage.at(self.buffer.offset()))?;
        Ok(Progress::End {
            in_mid_frame: !rest.is_empty() || self.buffer.was_cut(),
        })
    }
}

impl Source for Reader<'_> {
    fn take_drops(&mut self) -> Drops {
        match &mut self.layout {
            Layout::Pcap(_) => Drops::default(),
            Layout::Pcapng(pcapng) => std::mem::take(&mut pcapng.drops),
        }
    }

    fn read_some(
        &mut self,
        visit: impl FnMut(&Frame<'_>) -> ControlFlow<()>,
    ) -> Result<Progress, ReadError> {
        if !self.has_backlog && self.buffer.fill()? == Filled::End {
            return self.end();
        }
        let mut rest = self.buffer.unread();
        let progress = match &mut self.layout {
            Layout::Pcap(pcap) => visit_records(pcap, &mut rest, &mut self.count, visit),
            Layout::Pcapng(pcapng) => {
                visit_records(pcapng.as_mut(), &mut rest, &mut self.count, visit)
            }
        };
        self.buffer.consume(self.buffer.unread().len() - rest.len());
        self.has_backlog = matches!(progress, Ok(Progress::Stopped));
        progress.map_err(|damage| damage.at(self.buffer.offset()))
    }
}

/// Leaves `rest` at the first record that was not read.
fn visit_records(
    records: &mut impl Records,
    rest: &mut &[u8],
    count: &mut FrameNumber,
    mut visit: impl FnMut(&Frame<'_>) -> ControlFlow<()>,
) -> Result<Progress, Damage> {
    while let Some(len) = records.record_len(rest)? {
        if len > limits::RECORD_SIZE {
            return Err(Damage::Size(len));
        }
        let Some((record, after)) = rest.split_at_checked(len) else {
            break;
        };
        // The frame is borrowed in place: a move would copy it, which slows a capture with little
        // RIP.
        let flow = match records.parse(record, count) {
            Ok(Some(ref frame)) => visit(frame),
            Ok(None) => ControlFlow::Continue(()),
            Err(damage) => return Err(damage),
        };
        *rest = after;
        if flow.is_break() {
            return Ok(Progress::Stopped);
        }
    }
    Ok(Progress::More)
}
