//! Frames that a capture saw more than once: a mirror port, or `-i any` on a bridge.

use std::hash::{BuildHasher, Hash};
use std::sync::LazyLock;

use foldhash::HashMap;
use foldhash::quality::RandomState;

use crate::capture::{Span, Timestamp};
use crate::limits;
use crate::link::{Datagram, Link, Mac};

/// A duplicate comes this soon after its original, at most.
pub(crate) const DUPLICATE_WINDOW: Span = Span::millis(5);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct PayloadHash(u64);

/// A hash of a datagram's headers and payload.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DatagramHash(u64);

/// The first sighting of a datagram.
#[derive(Clone)]
pub(crate) struct Original<T> {
    pub link: Link,
    /// What the caller wants to know of an original, such as its frame.
    pub about: T,
    time: Timestamp,
    src_mac: Option<Mac>,
}

/// The latest datagrams of one capture. When `newer` is full, it replaces `older`.
#[derive(Clone)]
pub(crate) struct Duplicates<T> {
    newer: HashMap<DatagramHash, Original<T>>,
    older: HashMap<DatagramHash, Original<T>>,
}

/// The hash's key is random, so that no capture can be crafted to cause a collision.
pub(super) fn hash(value: impl Hash) -> u64 {
    static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);
    HASHER.hash_one(value)
}

impl PayloadHash {
    pub(super) fn of(datagram: &Datagram<'_>) -> Self {
        Self(hash(datagram.payload))
    }

    pub(super) fn slot(self, slots: usize) -> usize {
        self.0 as usize % slots
    }
}

impl DatagramHash {
    pub(crate) fn of(datagram: &Datagram<'_>) -> Self {
        Self::with_payload(datagram, PayloadHash::of(datagram))
    }

    pub(super) fn with_payload(datagram: &Datagram<'_>, payload: PayloadHash) -> Self {
        let envelope = &datagram.envelope;
        let header = (
            envelope.src,
            envelope.dst,
            envelope.ports,
            envelope.id,
            envelope.hops,
            envelope.ipx_framing,
        );
        Self(hash((header, payload.0)))
    }
}

impl<T> Default for Duplicates<T> {
    fn default() -> Self {
        Self {
            newer: HashMap::default(),
            older: HashMap::default(),
        }
    }
}

impl<T> Duplicates<T> {
    /// The earlier sighting of a datagram.
    pub(crate) fn original_of(
        &self,
        hash: DatagramHash,
        datagram: &Datagram<'_>,
        time: Timestamp,
    ) -> Option<&Original<T>> {
        self.equal_to(hash, datagram, time)
            .filter(|earlier| !earlier.may_be_sent_apart_from(datagram))
    }

    /// An equal datagram that has just been seen, on the same link or on what may be another view of it.
    pub(super) fn equal_to(
        &self,
        hash: DatagramHash,
        datagram: &Datagram<'_>,
        time: Timestamp,
    ) -> Option<&Original<T>> {
        let earlier = self.newer.get(&hash).or_else(|| self.older.get(&hash))?;
        ((time - earlier.time).abs() <= DUPLICATE_WINDOW
            && !earlier.link.is_parallel_to(datagram.link))
        .then_some(earlier)
    }

    pub(crate) fn remember(
        &mut self,
        hash: DatagramHash,
        datagram: &Datagram<'_>,
        time: Timestamp,
        about: T,
    ) {
        if self.newer.len() == limits::DUPLICATE_SEARCH {
            std::mem::swap(&mut self.newer, &mut self.older);
            self.newer.clear();
        }
        let original = Original {
            link: datagram.link.clone(),
            about,
            time,
            src_mac: datagram.envelope.src_mac,
        };
        self.newer.insert(hash, original);
    }
}

impl<T> Original<T> {
    /// Whether an equal packet on another link may be its router's own copy for that link.
    pub(super) fn may_be_sent_apart_from(&self, datagram: &Datagram<'_>) -> bool {
        let Datagram { envelope, link, .. } = datagram;
        let are_alike = self.link.circuits.len() == link.circuits.len();
        let is_bridged = self.link.interface == link.interface
            && self.src_mac.is_some()
            && self.src_mac == envelope.src_mac;
        envelope.may_be_on_every_link() && are_alike && !is_bridged && self.link != **link
    }
}
