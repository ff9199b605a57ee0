//! The routes of a plain speaker that the link keeps losing. No ack shows that, so it takes a capture at each end.

use std::collections::BTreeMap;

use crate::capture::{FrameId, Span, Timestamp};
use crate::session::{Content, DestinationId, Fate, Stamp};

/// The updates in a row that had one route, and were lost.
#[derive(Clone, Copy)]
pub(crate) struct LostUpdates {
    pub first: Stamp,
    pub last_frame: FrameId,
    pub last_time: Timestamp,
    pub count: u32,
    /// The size of the smallest of their packets.
    pub smallest: usize,
    /// The next update with the route, if that was not lost or withdrew it.
    pub until: Option<(FrameId, Timestamp)>,
}

#[derive(Clone, Default)]
pub(crate) struct LostRoutes {
    /// The routes whose latest update was lost.
    present: BTreeMap<DestinationId, LostUpdates>,
    /// Each route's longest loss that has ended.
    past: BTreeMap<DestinationId, LostUpdates>,
    /// When the speaker last advertised each destination as unreachable.
    poisoned: BTreeMap<DestinationId, Timestamp>,
    /// The frame and the size of the largest update that has arrived.
    pub largest_arrived: Option<(FrameId, usize)>,
}

impl LostUpdates {
    pub(crate) fn duration(&self) -> Span {
        self.last_time - self.first.steady
    }
}

impl LostRoutes {
    /// Takes an update as it is sent. It has no fate if the other capture was not running.
    pub(crate) fn on_update(
        &mut self,
        content: &Content,
        size: usize,
        fate: Option<Fate>,
        now: Stamp,
    ) {
        if let Some(Fate::Arrives { .. }) = fate
            && self
                .largest_arrived
                .is_none_or(|(_, largest)| largest < size)
        {
            self.largest_arrived = Some((now.frame, size));
        }
        for route in content.routes.iter() {
            if !route.is_reachable() {
                self.poisoned.insert(route.destination, now.steady);
            }
            match fate {
                Some(Fate::Lost) if route.is_reachable() => {
                    self.on_lost(route.destination, size, now)
                }
                None => {}
                _ => self.end_loss(route.destination, now),
            }
        }
    }

    pub(crate) fn is_losing(&self, destination: DestinationId) -> bool {
        self.present.contains_key(&destination)
    }

    pub(crate) fn poisoned_at(&self, destination: DestinationId) -> Option<Timestamp> {
        self.poisoned.get(&destination).copied()
    }

    /// Each route's longest loss.
    pub(crate) fn longest(&self) -> BTreeMap<DestinationId, LostUpdates> {
        let mut longest = self.past.clone();
        for (&destination, &lost) in &self.present {
            keep_longer(&mut longest, destination, lost);
        }
        longest
    }

    fn on_lost(&mut self, destination: DestinationId, size: usize, now: Stamp) {
        let lost = self.present.entry(destination).or_insert(LostUpdates {
            first: now,
            last_frame: now.frame,
            last_time: now.steady,
            count: 0,
            smallest: size,
            until: None,
        });
        lost.last_frame = now.frame;
        lost.last_time = now.steady;
        lost.count = lost.count.saturating_add(1);
        lost.smallest = lost.smallest.min(size);
    }

    fn end_loss(&mut self, destination: DestinationId, now: Stamp) {
        if let Some(mut lost) = self.present.remove(&destination) {
            lost.until = Some((now.frame, now.steady));
            keep_longer(&mut self.past, destination, lost);
        }
    }
}

fn keep_longer(
    losses: &mut BTreeMap<DestinationId, LostUpdates>,
    destination: DestinationId,
    lost: LostUpdates,
) {
    let kept = losses.entry(destination).or_insert(lost);
    if kept.duration() < lost.duration() {
        *kept = lost;
    }
}
