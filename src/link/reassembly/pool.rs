//! Where fragments wait, for a bounded time and in bounded memory.

use std::hash::Hash;

use foldhash::HashMap;

use crate::capture::{Frame, OwnedFrame, Span, Timestamp};
use crate::limits;
use crate::link::Unread;
use crate::link::trace::Trace;

/// The pool ages in generations of this length. An entry is dropped after one at least and two at
/// most.
const GENERATION: Span = Span::seconds(limits::FRAGMENT_SECONDS);

/// An IP or multilink fragment, as it arrives.
pub(crate) struct Fragment<'a> {
    pub data: &'a [u8],
    /// The frame being read.
    pub frame: &'a Frame<'a>,
    /// If the fragment was itself reassembled, the frames that held its other parts.
    pub earlier_frames: Vec<OwnedFrame>,
    /// The fragment's frame, if the fragment starts a wanted datagram.
    pub wanted_start: Option<Unread>,
}

/// A packet put back together.
#[derive(Default)]
pub(crate) struct Reassembled {
    pub data: Vec<u8>,
    pub trace: Trace,
    pub missing: usize,
    /// The frames that held its other fragments.
    pub earlier_frames: Vec<OwnedFrame>,
}

pub(crate) trait Waiting {
    /// The octets of heap that the waiting fragments take.
    fn footprint(&self) -> usize;
    /// The waiting frames that start a wanted datagram.
    fn wanted_starts(&self) -> Option<Unread>;
}

struct Generation<K, V> {
    entries: HashMap<K, (V, usize)>,
    footprint: usize,
}

pub(crate) struct Pool<K, V> {
    young: Generation<K, V>,
    old: Generation<K, V>,
    /// When the young generation began.
    born: Timestamp,
    /// The first fragments of wanted datagrams that were dropped incomplete.
    abandoned: Option<Unread>,
}

impl<K, V> Default for Generation<K, V> {
    fn default() -> Self {
        Self {
            entries: HashMap::default(),
            footprint: 0,
        }
    }
}

impl<K, V> Default for Pool<K, V> {
    fn default() -> Self {
        Self {
            young: Generation::default(),
            old: Generation::default(),
            born: Timestamp(0),
            abandoned: None,
        }
    }
}

impl<K: Hash + Eq, V: Waiting> Pool<K, V> {
    pub(crate) fn age(&mut self, now: Option<Timestamp>) {
        let Some(now) = now else { return };
        let age = (now - self.born).abs();
        if age < GENERATION {
            return;
        }
        if age < GENERATION * 2 {
            self.drop_old();
        } else {
            self.drop_all();
        }
        self.born = now;
    }

    /// Ages a pool whose entries may wait for any time: by its size.
    pub(crate) fn age_past(&mut self, generation_size: usize) {
        if self.young.footprint > generation_size {
            self.drop_old();
        }
    }

    fn drop_old(&mut self) {
        let young = std::mem::take(&mut self.young);
        let old = std::mem::replace(&mut self.old, young);
        let starts = old
            .entries
            .values()
            .filter_map(|(value, _)| value.wanted_starts());
        self.abandon(starts);
    }

    pub(crate) fn abandon(&mut self, starts: impl IntoIterator<Item = Unread>) {
        self.abandoned = starts.into_iter().chain(self.abandoned).reduce(Unread::and);
    }

    pub(crate) fn drop_all(&mut self) {
        self.drop_old();
        self.drop_old();
    }

    pub(crate) fn keep_wanted(&mut self) {
        for generation in [&mut self.young, &mut self.old] {
            generation
                .entries
                .retain(|_, (value, _)| value.wanted_starts().is_some());
            generation.footprint = generation
                .entries
                .values()
                .map(|(_, footprint)| footprint)
                .sum();
        }
    }

    /// The starts of the wanted datagrams that never became whole.
    pub(crate) fn finish(mut self) -> Option<Unread> {
        self.drop_all();
        self.abandoned
    }

    pub(crate) fn get(&self, key: &K) -> Option<&V> {
        self.young
            .entries
            .get(key)
            .or_else(|| self.old.entries.get(key))
            .map(|(value, _)| value)
    }

    pub(crate) fn take(&mut self, key: &K) -> Option<V> {
        [&mut self.young, &mut self.old]
            .into_iter()
            .find_map(|generation| {
                let (value, footprint) = generation.entries.remove(key)?;
                generation.footprint -= footprint;
                Some(value)
            })
    }

    /// The key must not be there already.
    pub(crate) fn put(&mut self, key: K, value: V) {
        let footprint = size_of::<(K, V)>() + value.footprint();
        self.young.footprint += footprint;
        self.young.entries.insert(key, (value, footprint));
    }

    pub(crate) fn footprint(&self) -> usize {
        self.young.footprint + self.old.footprint
    }
}
