//! Several captures read as one, in time order. At equal times, the file named first comes first.
//!
//! A ring buffer may have thousands of files, so each is open only from its first frame to its last.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;
use std::sync::Arc;

use foldhash::HashMap;

use super::interfaces::{InterfaceNumbers, Scope};
use super::{
    DropReport, Drops, Frame, FrameNumber, Interface, OwnedFrame, Progress, ReadError, Reader,
    Resources, Source, SourceFrames, Timestamp,
};
use crate::limits;

/// Frames that come before any with a time are sorted as if they had this one.
const EARLIEST: Timestamp = Timestamp(i64::MIN);

pub(crate) struct Merge<'r> {
    members: Vec<Member<'r>>,
    /// The members whose next frame's time is known, earliest first.
    waiting: BinaryHeap<Reverse<(Timestamp, usize)>>,
    /// The member that must be read before the earliest frame is known.
    behind: Option<usize>,
    /// How many members are being read with [`Resources::Ample`].
    ample_readers: usize,
    count: FrameNumber,
    sources: Arc<SourceFrames>,
    /// The member that the latest frame came from.
    latest_member: Option<usize>,
    numbers: InterfaceNumbers,
    drops: Drops,
    in_mid_frame: bool,
    /// Damage in one member does not stop the others, so it is reported at the end.
    first_error: Option<ReadError>,
}

/// Gives a reader at the start of a capture.
type Open<'r> = Box<dyn FnOnce(Resources) -> Result<Reader<'r>, ReadError> + 'r>;

/// One of the captures of a merge.
pub(crate) struct Member<'r> {
    pub name: String,
    /// Whether it comes through a pipe, so that a read may have to wait.
    pub is_live: bool,
    state: State<'r>,
    next: Option<OwnedFrame>,
    /// The latest time read. A frame without a time is sorted as if it had this one.
    latest: Timestamp,
    renumbering: Renumbering,
}

enum State<'r> {
    Unopened(Open<'r>),
    Reading(Box<Reader<'r>>, Resources),
    /// It has the drops that were reported after its last frame.
    Ended(Drops),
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

impl<'r> Member<'r> {
    /// A capture that can be read only once, such as a pipe.
    pub(crate) fn of_stream(name: String, reader: Reader<'r>) -> Self {
        Self::new(name, EARLIEST, Box::new(|_| Ok(reader)))
    }

    /// A capture that `reopen` gives again when its time comes. `reader` tells when that is.
    pub(crate) fn of_file(
        name: String,
        mut reader: Reader<'_>,
        reopen: impl FnOnce(Resources) -> Result<Reader<'r>, ReadError> + 'r,
    ) -> Self {
        let mut start = None;
        // Any damage is met again, and reported then.
        let _ = reader.read_all(|frame| {
            start = frame.time;
            ControlFlow::Break(())
        });
        Self::new(name, start.unwrap_or(EARLIEST), Box::new(reopen))
    }

    fn new(name: String, start: Timestamp, open: Open<'r>) -> Self {
        Self {
            name,
            is_live: false,
            state: State::Unopened(open),
            next: None,
            latest: start,
            renumbering: Renumbering::default(),
        }
    }

    /// Reads the next frame. `resources` is used if the member has yet to be opened.
    fn advance(&mut self, resources: Resources) -> Result<Progress, ReadError> {
        let (mut reader, resources) =
            match std::mem::replace(&mut self.state, State::Ended(Drops::default())) {
                State::Unopened(open) => (Box::new(open(resources)?), resources),
                State::Reading(reader, resources) => (reader, resources),
                State::Ended(_) => unreachable!("a member that has ended is not waiting"),
            };
        let progress = reader.read_all(|frame| {
            self.next = Some(frame.into());
            self.latest = frame.time.unwrap_or(self.latest);
            ControlFlow::Break(())
        });
        self.state = match progress {
            Ok(Progress::Stopped) => State::Reading(reader, resources),
            _ => State::Ended(reader.take_drops()),
        };
        progress
    }

    fn is_ample_reader(&self) -> bool {
        matches!(self.state, State::Reading(_, Resources::Ample))
    }

    fn take_drops(&mut self) -> Drops {
        match &mut self.state {
            State::Unopened(_) => Drops::default(),
            State::Reading(reader, _) => reader.take_drops(),
            State::Ended(drops) => std::mem::take(drops),
        }
    }
}

impl<'r> Merge<'r> {
    /// Frames visited in one turn, so that the caller can show progress.
    const TURN: usize = 1024;

    pub(crate) fn new(members: Vec<Member<'r>>) -> Self {
        let starts = members.iter().map(|member| member.latest);
        let names = members.iter().map(|member| member.name.clone());
        Self {
            sources: SourceFrames::new(names.collect()).into(),
            latest_member: None,
            waiting: starts.zip(0..).map(Reverse).collect(),
            members,
            behind: None,
            ample_readers: 0,
            count: FrameNumber(0),
            numbers: InterfaceNumbers::default(),
            drops: Drops::default(),
            in_mid_frame: false,
            first_error: None,
        }
    }

    pub(crate) fn sources(&self) -> &Arc<SourceFrames> {
        &self.sources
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
        let drops = member.take_drops();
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
        let resources = if self.ample_readers < limits::OPEN_FILES {
            Resources::Ample
        } else {
            Resources::Scarce
        };
        self.ample_readers -= usize::from(member.is_ample_reader());
        let progress = member.advance(resources);
        self.ample_readers += usize::from(member.is_ample_reader());
        match progress {
            Ok(Progress::End {
                in_mid_frame: false,
            }) => {}
            Ok(Progress::End { in_mid_frame: true }) => {
                self.in_mid_frame = true;
                self.sources.note_cut_short(index);
            }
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
            if let Some(index) = self.behind.take() {
                self.catch_up(index);
            }
            let Some(Reverse((_, index))) = self.waiting.pop() else {
                return self.end();
            };
            self.behind = Some(index);
            self.collect_drops(index);
            let member = &mut self.members[index];
            // A member has no frame yet if its time to be opened has just come.
            let Some(mut frame) = member.next.take() else {
                continue;
            };
            member
                .renumbering
                .apply(&mut frame.interface, &mut self.numbers);
            let own_number = std::mem::replace(&mut frame.number, self.count.advance());
            if self.latest_member != Some(index) {
                self.latest_member = Some(index);
                self.sources.begin_run(frame.number, index, own_number);
            }
            if visit(&frame.as_frame()).is_break() {
                return Ok(Progress::Stopped);
            }
        }
        Ok(Progress::More)
    }
}
