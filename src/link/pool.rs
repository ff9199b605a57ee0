//! Where fragments wait, for a bounded time and in bounded memory.

use std::hash::Hash;

use foldhash::HashMap;

use crate::capture::{OwnedFrame, Span, Timestamp};

/// An entry lives for one to two of these. Linux waits 30 s for IP fragments (RFC 8200: 60 s).
const GENERATION: Span = Span::seconds(30);

/// A packet put back together.
pub(crate) struct Reassembled {
    pub data: Vec<u8>,
    pub missing: usize,
    /// The frames that held its other fragments.
    pub earlier_frames: Vec<OwnedFrame>,
}

pub(crate) trait Footprint {
    /// The octets of heap that it takes.
    fn footprint(&self) -> usize;
}

struct Generation<K, V> {
    entries: HashMap<K, (V, usize)>,
    footprint: usize,
}

pub(crate) struct Pool<K, V> {
    young: Generation<K, V>,
    old: Generation<K, V>,
    born: Timestamp,
}

impl<K, V> Default for Generation<K, V> {
    fn default() -> Self {
        Self { entries: HashMap::default(), footprint: 0 }
    }
}

impl<K, V> Default for Pool<K, V> {
    fn default() -> Self {
        Self { young: Generation::default(), old: Generation::default(), born: Timestamp(0) }
    }
}

impl<K: Hash + Eq, V: Footprint> Pool<K, V> {
    pub(crate) fn age(&mut self, now: Option<Timestamp>) {
        let Some(now) = now else { return };
        let age = (now - self.born).abs();
        if age >= GENERATION {
            let young = std::mem::take(&mut self.young);
            self.old = if age < GENERATION * 2 { young } else { Generation::default() };
            self.born = now;
        }
    }

    pub(crate) fn get(&self, key: &K) -> Option<&V> {
        self.young.entries.get(key).or_else(|| self.old.entries.get(key)).map(|(value, _)| value)
    }

    pub(crate) fn take(&mut self, key: &K) -> Option<V> {
        [&mut self.young, &mut self.old].into_iter().find_map(|generation| {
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
