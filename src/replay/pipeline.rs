//! Reads and sifts frames on one thread, while another tracks their messages.

use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use super::batch::{Batch, Item};
use super::observer::Observer;
use super::outcome::Outcome;
use super::run::Replay;
use super::settings::Settings;
use super::sifter::{Dropped, Sifted, Sifter, Sink};
use crate::capture::{Frame, FrameNumber, Source, Timestamp};
use crate::limits::Exceeded;
use crate::link::{Link, Unreachable, Unread, Unreadable};

/// The batches that may wait for the tracker.
const DEPTH: usize = 4;

/// Gives what [`super::replay`] gives.
pub(crate) fn replay_on_two_threads(
    source: &mut impl Source,
    settings: &Settings,
    observer: &mut (impl Observer + Send),
) -> Outcome {
    let wants_frames = observer.wants_frames();
    let mut replay = Replay::new(settings, observer);
    let read = std::thread::scope(|scope| {
        let (full, to_track) = sync_channel(DEPTH);
        let (emptied, spare) = sync_channel(DEPTH);
        let replay = &mut replay;
        let tracker = move || {
            to_track.into_iter().try_for_each(|mut batch: Batch| {
                batch.drain_into(replay)?;
                // If the reader has enough spare ones, this one goes.
                let _ = emptied.try_send(batch);
                ControlFlow::Continue(())
            })
        };
        std::thread::Builder::new()
            .spawn_scoped(scope, tracker)
            .ok()?;
        let mut batcher = Batcher {
            batch: Batch::default(),
            full,
            spare,
            wants_frames,
        };
        let read = Sifter::new(settings).read_all(source, &mut batcher);
        let _ = batcher.hand_over();
        Some(read)
    });
    // The system may refuse another thread.
    let read = read.unwrap_or_else(|| Sifter::new(settings).read_all(source, &mut replay));
    replay.finish_file(read, &source.take_drops())
}

struct Batcher {
    batch: Batch,
    full: SyncSender<Batch>,
    spare: Receiver<Batch>,
    wants_frames: bool,
}

impl Batcher {
    /// Breaks once the tracker wants no more.
    fn hand_over(&mut self) -> ControlFlow<()> {
        let next = self.spare.try_recv().unwrap_or_default();
        match self.full.send(std::mem::replace(&mut self.batch, next)) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        }
    }
}

impl Sink for Batcher {
    fn datagram(&mut self, sifted: Sifted<'_>) -> ControlFlow<()> {
        self.batch.push_datagram(sifted);
        ControlFlow::Continue(())
    }

    fn unreachable(&mut self, error: &Unreachable, time: Timestamp) {
        self.batch.push(Item::Unreachable(*error, time));
    }

    fn dropped(&mut self, dropped: Dropped) {
        self.batch.push(Item::Dropped(dropped));
    }

    fn other_traffic(&mut self, link: &Link, frame: FrameNumber, time: Timestamp) {
        self.batch.push_other_traffic(link, frame, time);
    }

    fn unread(&mut self, what: Unreadable, frame: Unread) {
        self.batch.push(Item::Unread(what, frame));
    }

    fn limit(&mut self, frame: FrameNumber, exceeded: Exceeded) -> ControlFlow<()> {
        self.batch.push(Item::Limit(frame, exceeded));
        self.hand_over()
    }

    fn frame(&mut self, frame: &Frame<'_>) -> ControlFlow<()> {
        if self.wants_frames {
            self.batch.push_frame(frame);
        }
        if self.batch.is_full() {
            self.hand_over()
        } else {
            ControlFlow::Continue(())
        }
    }
}
