//! Reads frames and checks their messages on one thread, while another tracks them.

use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use super::batch::{Batch, CheckedBatch, Item};
use super::checker::Checker;
use super::finder::{Dropped, FileRead, Finder, FoundDatagram, Sink};
use super::observer::Observer;
use super::outcome::Outcome;
use super::run::Replay;
use super::settings::Settings;
use crate::capture::{Frame, FrameId, Source, Timestamp};
use crate::circuit::Moment;
use crate::limits::Exceeded;
use crate::link::{Control, Link, Traffic, Unreachable, Unread, Unreadable};

/// The batches that may wait for the tracker.
const DEPTH: usize = 4;

/// The work of the reading thread.
pub(super) trait Feed {
    /// What it knows once it has passed everything on.
    type Read;

    fn feed(self, sink: &mut impl Sink) -> Self::Read;
}

impl<S: Source> Feed for (Finder<'_>, &mut S) {
    type Read = FileRead;

    fn feed(self, sink: &mut impl Sink) -> FileRead {
        let (finder, source) = self;
        finder.read_all(source, sink)
    }
}

/// Has the same result as [`super::replay`], with the reading on a thread of its own.
pub(crate) fn replay_on_two_threads(
    source: &mut impl Source,
    settings: &Settings,
    observer: &mut (impl Observer + Send),
) -> Outcome {
    let mut replay = Replay::new(settings, observer);
    let read = run((Finder::new(settings), &mut *source), &mut replay);
    replay.finish_file(read, &source.take_drops())
}

/// Feeds the replay from this thread, while it runs on another.
pub(super) fn run<F: Feed>(feed: F, replay: &mut Replay<'_, impl Observer + Send>) -> F::Read {
    let wants_frames = replay.wants_frames();
    let checker = replay.checker();
    let read = std::thread::scope(|scope| {
        let (full, to_track) = sync_channel(DEPTH);
        let (emptied, spare) = sync_channel(DEPTH + 2);
        let replay = &mut *replay;
        let tracker = move || {
            to_track.into_iter().try_for_each(|batch: CheckedBatch| {
                batch.pass_to(replay)?;
                // If the reader has enough spare batches, this one is dropped.
                let _ = emptied.try_send(batch);
                ControlFlow::Continue(())
            })
        };
        if std::thread::Builder::new()
            .spawn_scoped(scope, tracker)
            .is_err()
        {
            return Err(feed);
        }
        let mut batcher = Batcher {
            checker,
            batch: Batch::default(),
            full,
            spare,
            wants_frames,
            flow: ControlFlow::Continue(()),
        };
        let read = feed.feed(&mut batcher);
        batcher.hand_over();
        Ok(read)
    });
    // The system may refuse another thread.
    read.unwrap_or_else(|feed| feed.feed(replay))
}

struct Batcher {
    checker: Checker,
    batch: Batch,
    full: SyncSender<CheckedBatch>,
    spare: Receiver<CheckedBatch>,
    wants_frames: bool,
    /// `Break` once the tracker wants no more.
    flow: ControlFlow<()>,
}

impl Batcher {
    fn hand_over(&mut self) {
        let next = self
            .spare
            .try_recv()
            .map(CheckedBatch::into_empty)
            .unwrap_or_default();
        let full = std::mem::replace(&mut self.batch, next).check(&mut self.checker);
        if self.full.send(full).is_err() {
            self.flow = ControlFlow::Break(());
        }
    }

    fn hand_over_if_full(&mut self) {
        if self.batch.is_full() {
            self.hand_over();
        }
    }

    fn push(&mut self, item: Item) {
        self.batch.push(item);
        self.hand_over_if_full();
    }
}

impl Sink for Batcher {
    fn datagram(&mut self, found: FoundDatagram<'_, '_>) -> ControlFlow<()> {
        self.batch.push_datagram(found);
        self.hand_over_if_full();
        self.flow
    }

    fn unreachable(&mut self, error: &Unreachable, time: Timestamp) {
        self.push(Item::Unreachable(*error, time));
    }

    fn control(&mut self, control: &Control, link: &Link, now: Moment) {
        self.batch.push_control(*control, link, now);
        self.hand_over_if_full();
    }

    fn traffic(&mut self, traffic: &Traffic, link: &Link, now: Moment) {
        self.batch.push_traffic(*traffic, link, now);
        self.hand_over_if_full();
    }

    fn dropped(&mut self, dropped: Dropped) {
        self.push(Item::Dropped(dropped));
    }

    fn other_traffic(&mut self, link: &Link, frame: FrameId, time: Timestamp) {
        self.batch.push_other_traffic(link, frame, time);
        self.hand_over_if_full();
    }

    fn missed_by_sender(&mut self, frame: FrameId, time: Timestamp) {
        self.push(Item::MissedBySender(frame, time));
    }

    fn unread(&mut self, what: Unreadable, frame: Unread) {
        self.push(Item::Unread(what, frame));
    }

    fn limit(&mut self, frame: FrameId, exceeded: Exceeded) -> ControlFlow<()> {
        self.batch.push(Item::Limit(frame, exceeded));
        self.hand_over();
        self.flow
    }

    fn frame(&mut self, frame: &Frame<'_>) -> ControlFlow<()> {
        if self.wants_frames {
            self.batch.push_frame(frame);
            self.hand_over_if_full();
        }
        self.flow
    }
}
