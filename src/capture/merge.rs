//! Several captures read as one, in time order. At equal times, the file named first comes first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use foldhash::HashMap;

use super::interfaces::{InterfaceNumbers, Scope};
use super::{
    DropReport, Drops, Frame, FrameNumber, Interface, OwnedFrame, Progress, ReadError, Reader,
    Source, Timestamp,
};

pub(crate) struct Merge<'r> {
    members: Vec<Member<'r>>,
    /// The members that have a frame waiting, earliest first.
    waiting: BinaryHeap<Reverse<(Timestamp, usize)>>,
    /// The members that must be read before the earliest frame is known.
    behind: Vec<usize>,
    count: FrameNumber,
    numbers: InterfaceNumbers,
    drops: Drops,
    in_mid_frame: bool,
    /// Damage in one member does not stop the others, so it is reported at the end.
    first_error: Option<ReadError>,
}

struct Member<'r> {
    name: String,
    reader: Reader<'r>,
    next: Option<OwnedFrame>,
    /// The latest time read. A frame without a time is sorted as if it had this one.
    latest: Timestamp,
    renumbering: Renumbering,
}

/// The numbers of one member's interfaces in the merged capture.
#[derive(Default)]
struct Renumbering {
    scope: Scope,
    known: HashMap<u32, u32>,
}

impl Renumbering {
    fn apply(&mut self, interface: &mut Interface, numbers: &mut InterfaceNumbers) {
        interface.index = *self.known.entry(interface.index).or_insert_with(|| {
            let key = self.scope.key(interface.name.as_ref(), interface.index);
            numbers.number(key)
        });
    }
}

impl<'r> Merge<'r> {
    /// Frames visited in one turn, so that the caller can show progress.
    const TURN: usize = 1024;

    pub(crate) fn new(readers: Vec<(String, Reader<'r>)>) -> Self {
        let member = |(name, reader)| Member {
            name,
            reader,
            next: None,
            latest: Timestamp(i64::MIN),
            renumbering: Renumbering::default(),
        };
        Self {
            behind: (0..readers.len()).collect(),
            members: readers.into_iter().map(member).collect(),
            waiting: BinaryHeap::new(),
            count: FrameNumber(0),
            numbers: InterfaceNumbers::default(),
            drops: Drops::default(),
            in_mid_frame: false,
            first_error: None,
        }
    }

    fn end(&mut self) -> Result<Progress, ReadError> {
        match self.first_error.take() {
            Some(error) => Err(error),
            None => Ok(Progress::End {
                in_mid_frame: self.in_mid_frame,
            }),
        }
    }

    /// Takes over what a member has reported as dropped, as lost before the next merged frame.
    fn collect_drops(&mut self, index: usize) {
        let member = &mut self.members[index];
        let drops = member.reader.take_drops();
        for report in drops.reports() {
            let mut report = DropReport {
                before: self.count.next(),
                ..report.clone()
            };
            member
                .renumbering
                .apply(&mut report.interface, &mut self.numbers);
            self.drops.add(report);
        }
    }

    /// Reads a member's next frame.
    fn catch_up(&mut self, index: usize) {
        let member = &mut self.members[index];
        let progress = member.reader.read_all(|frame| {
            let mut next = OwnedFrame::from(frame);
            member
                .renumbering
                .apply(&mut next.interface, &mut self.numbers);
            member.next = Some(next);
            member.latest = frame.time.unwrap_or(member.latest);
            ControlFlow::Break(())
        });
        match progress {
            Ok(Progress::End { in_mid_frame }) => self.in_mid_frame |= in_mid_frame,
            Ok(_) => self.waiting.push(Reverse((member.latest, index))),
            Err(error) => {
                self.first_error.get_or_insert(ReadError::Member {
                    name: member.name.clone(),
                    error: error.into(),
                });
            }
        }
    }
}

impl Source for Merge<'_> {
    fn take_drops(&mut self) -> Drops {
        for index in 0..self.members.len() {
            self.collect_drops(index);
        }
        std::mem::take(&mut self.drops)
    }

    fn read_some(
        &mut self,
        mut visit: impl FnMut(&Frame<'_>) -> ControlFlow<()>,
    ) -> Result<Progress, ReadError> {
        for _ in 0..Self::TURN {
            while let Some(index) = self.behind.pop() {
                self.catch_up(index);
            }
            let Some(Reverse((_, index))) = self.waiting.pop() else {
                return self.end();
            };
            self.behind.push(index);
            self.collect_drops(index);
            let next = self.members[index].next.take();
            let Some(frame) = next else { continue };
            let number = self.count.advance();
            let flow = visit(&Frame {
                number,
                ..frame.as_frame()
            });
            if flow.is_break() {
                return Ok(Progress::Stopped);
            }
        }
        Ok(Progress::More)
    }
}
