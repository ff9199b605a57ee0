//! When each change to a watched destination was sent, and when it was known to have arrived.

use std::collections::VecDeque;

use foldhash::HashMap;

use crate::capture::{FrameId, Timestamp};
use crate::limits;
use crate::session::{Change, DestinationId, Event, Fact, RouteChange, StreamId, Tracker};
use crate::wire::Metric;

/// A steady time, with a frame that was on the same clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct When {
    pub steady: Timestamp,
    pub frame: FrameId,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub stream: StreamId,
    pub destination: DestinationId,
    pub change: Change,
    /// 16 if the receiver can no longer use the route.
    pub metric: Metric,
    pub sent: When,
    /// The time of its ack. A plain response and a timer need none.
    pub arrived: Option<Timestamp>,
}

/// It keeps the latest changes.
#[derive(Default)]
pub(crate) struct Journal {
    entries: VecDeque<Entry>,
    /// How many entries have been dropped. An entry's number counts them too.
    pub forgotten: usize,
    /// For each stream, the number of the latest entry of each route that awaits an ack.
    awaited: HashMap<StreamId, HashMap<DestinationId, usize>>,
    /// The flush at which each route began to age, until it is advertised again.
    flushes: HashMap<(StreamId, DestinationId), When>,
}

impl Journal {
    pub(crate) fn on_event(&mut self, event: &Event, tracker: &Tracker) {
        match &event.fact {
            Fact::RouteChanged(change) => self.on_change(event.stream, change, tracker),
            Fact::Ack(_) => self.on_ack(event, tracker),
            &Fact::Forked { original } => self.copy(original, event.stream),
            _ => {}
        }
    }

    /// Each destination's entries, in order of time.
    pub(super) fn by_destination(&self, tracker: &Tracker) -> HashMap<DestinationId, Vec<Entry>> {
        let mut all: HashMap<_, Vec<Entry>> = HashMap::default();
        // What a retired stream had is in its successor too.
        for entry in &self.entries {
            if tracker.successor(entry.stream) == entry.stream {
                all.entry(entry.destination).or_default().push(*entry);
            }
        }
        for entries in all.values_mut() {
            // A peer is given up at the time of the withdrawal that shows it, and is its cause.
            entries.sort_by_key(|entry| (entry.sent.steady, !entry.change.is_by_timer()));
        }
        all
    }

    pub(super) fn flushes(&self) -> HashMap<(StreamId, DestinationId), When> {
        self.flushes.clone()
    }

    fn on_change(&mut self, id: StreamId, change: &RouteChange, tracker: &Tracker) {
        let sent = When {
            steady: change.steady,
            frame: change.frame,
        };
        if change.change == Change::Flushed {
            self.flushes.insert((id, change.destination), sent);
        } else if !change.change.is_by_timer() {
            self.flushes.remove(&(id, change.destination));
        }
        let metric = match change.change {
            Change::Renewed | Change::Flushed | Change::Deleted => return,
            Change::Added | Change::Changed => change.metric,
            _ => Metric::INFINITY,
        };
        let stream = tracker.stream(id);
        // An RFC 1582 update may be shown to be whole by an ack, and has then arrived.
        let needs_ack = match change.change {
            Change::Omitted => true,
            other => {
                !other.is_by_timer() && stream.unacknowledged_since(change.destination).is_some()
            }
        };
        let entry = Entry {
            stream: id,
            destination: change.destination,
            change: change.change,
            metric,
            sent,
            arrived: (!needs_ack).then_some(change.steady),
        };
        self.push(entry);
    }

    fn push(&mut self, entry: Entry) {
        if self.entries.len() == limits::HISTORY
            && let Some(oldest) = self.entries.pop_front()
        {
            if let Some(awaited) = self.awaited.get_mut(&oldest.stream)
                && awaited.get(&oldest.destination) == Some(&self.forgotten)
            {
                awaited.remove(&oldest.destination);
            }
            self.forgotten += 1;
        }
        if entry.arrived.is_none() {
            let number = self.forgotten + self.entries.len();
            self.awaited
                .entry(entry.stream)
                .or_default()
                .insert(entry.destination, number);
        }
        self.entries.push_back(entry);
    }

    fn on_ack(&mut self, ack: &Event, tracker: &Tracker) {
        let Some(awaited) = self.awaited.get_mut(&ack.stream) else {
            return;
        };
        let stream = tracker.stream(ack.stream);
        let mut tried = 0;
        awaited.retain(|&destination, &mut number| {
            tried += 1;
            let has_arrived = tried <= limits::AWAITED_CHANGES && stream.is_confirmed(destination);
            if has_arrived {
                self.entries[number - self.forgotten].arrived = Some(ack.at.steady);
            }
            !has_arrived
        });
        if awaited.is_empty() {
            self.awaited.remove(&ack.stream);
        }
    }

    /// A further router has acknowledged a multicast, so it is taken to have heard what the first one did.
    fn copy(&mut self, original: StreamId, stream: StreamId) {
        let entries = self.entries.iter().filter(|entry| entry.stream == original);
        for entry in Vec::from_iter(entries.copied()) {
            self.push(Entry { stream, ..entry });
        }
    }
}
