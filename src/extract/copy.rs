//! Writes the frames of a cut to a temporary file.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter};

use foldhash::HashMap;
use roaring::RoaringTreemap;

use super::circuits::Frames;
use super::original::{Error, Request, dissector, each_frame};
use super::scrubber::{Overwritten, Scrubber};
use super::survey::Survey;
use crate::capture::{DropReport, FileFormat, Frame, FrameNumber, OwnedFrame, Writer};
use crate::limits;

/// Which other frames are kept without their octets. They show that the capture went on while a
/// router was silent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Emptied {
    None,
    Last,
    /// The first of each second on each interface, and the last of all.
    EachSecond,
}

/// Whether a cut has the other packets of X.25, with zeros for their data.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OtherX25 {
    LeftOut,
    Zeroed,
}

impl Emptied {
    pub(super) const ALL: [Self; 3] = [Self::None, Self::Last, Self::EachSecond];
}

pub(super) struct Copy {
    /// A pcapng file without comments.
    pub file: File,
    /// The number that each of its frames has in the capture.
    pub frames: RoaringTreemap,
    pub overwritten: Overwritten,
    pub emptied_frames: u64,
    pub shared_frames: u64,
}

/// Writes frames, with what the capture says of its own losses.
pub(super) struct LossWriter<'a, W> {
    writer: Writer<W>,
    /// Those that are still to be written, in the order of their frames.
    reports: &'a [DropReport],
    totals: HashMap<u32, u64>,
}

impl<'a, W: io::Write> LossWriter<'a, W> {
    pub(super) fn new(out: W, format: FileFormat, reports: &'a [DropReport]) -> io::Result<Self> {
        Ok(Self {
            writer: Writer::new(out, format)?,
            reports,
            totals: HashMap::default(),
        })
    }

    pub(super) fn write(&mut self, frame: &Frame<'_>, comments: &[String]) -> io::Result<()> {
        self.write_reports(frame.number)?;
        self.writer.write(frame, comments)
    }

    pub(super) fn finish(mut self) -> io::Result<W> {
        self.write_reports(FrameNumber(u64::MAX))?;
        self.writer.finish()
    }

    fn write_reports(&mut self, next: FrameNumber) -> io::Result<()> {
        let due = self.reports.partition_point(|report| report.before <= next);
        for report in &self.reports[..due] {
            let total = self.totals.entry(report.interface.index).or_default();
            *total = total.saturating_add(report.count);
            self.writer.write_drops(&report.interface, *total)?;
        }
        self.reports = &self.reports[due..];
        Ok(())
    }
}

impl Copy {
    pub(super) fn of(
        frames: &Frames,
        emptied: Emptied,
        other_x25: OtherX25,
        survey: &Survey,
        request: &Request<'_>,
    ) -> Result<Self, Error> {
        let file = BufWriter::new((request.new_temporary_file)()?);
        let mut out = LossWriter::new(file, FileFormat::Pcapng, &survey.drops)?;
        let mut write = |frames: Vec<OwnedFrame>| {
            frames
                .iter()
                .try_for_each(|it| out.write(&it.as_frame(), &[]))
        };
        let mut dissector = dissector(&request.settings.tracker.ports);
        let kept = match other_x25 {
            OtherX25::LeftOut => frames.whole.clone(),
            OtherX25::Zeroed => &frames.whole | &frames.x25,
        };
        let mut scrubber = Scrubber::new(request, &kept, &frames.whole);
        let mut written = RoaringTreemap::new();
        let mut seconds = BTreeMap::new();
        let mut dropped = 0_u64;
        let first = kept.min().unwrap_or(0);
        each_frame(&mut request.open()?, frames.last, |frame| {
            let number = frame.number.0;
            let second = frame.time.map(|time| time.split().0);
            let is_new_second = seconds.insert(frame.interface.index, second) != Some(second);
            let is_whole = kept.contains(number);
            let shows_time = match emptied {
                _ if number < first || frame.block.non_packet_type.is_some() => false,
                Emptied::None => false,
                Emptied::Last => number == frames.last,
                Emptied::EachSecond => {
                    number == frames.last || is_new_second || frame.dropped_before > 0
                }
            };
            if number >= first {
                dropped = dropped.saturating_add(frame.dropped_before);
            }
            if is_whole || shows_time {
                let mut copy = OwnedFrame::from(&Frame {
                    data: if is_whole { frame.data } else { &[] },
                    dropped_before: std::mem::take(&mut dropped),
                    ..*frame
                });
                copy.keep_only_flags();
                written.insert(number);
                scrubber.held.push(copy);
            }
            dissector.trace(frame, |_| {}, |field| scrubber.on_field(field));
            if scrubber.is_too_late {
                return Err(Error::TooFarApart(frame.number));
            }
            while scrubber.held.footprint() > limits::EXTRACT_MEMORY {
                write(scrubber.held.release_older())?;
            }
            Ok(())
        })?;
        write(scrubber.held.release_all())?;
        Ok(Self {
            file: out.finish()?.into_inner().map_err(io::Error::from)?,
            emptied_frames: written.difference_len(&kept),
            frames: written,
            overwritten: scrubber.overwritten,
            shared_frames: scrubber.held.shared_frames,
        })
    }

    /// The capture's number for one of these frames.
    pub(super) fn original_of(&self, frame: u64) -> Option<u64> {
        self.frames.select(frame.checked_sub(1)?)
    }
}
