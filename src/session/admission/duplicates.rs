//! Frames that a capture saw more than once: a mirror port, or `-i any` on a bridge.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use foldhash::HashMap;
use foldhash::quality::RandomState;

use crate::capture::{Span, Timestamp};
use crate::limits;
use crate::link::{Datagram, Envelope, Link, Mac};

/// A duplicate comes this soon after its original, at most.
pub(crate) const DUPLICATE_WINDOW: Span = Span::millis(5);

/// A hash of a datagram's headers and payload.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DatagramHash(u64);

/// The first sighting of a datagram.
pub(crate) struct Original<T> {
    pub link: Link,
    /// What the caller wants to know of an original, such as its frame.
    pub about: T,
    time: Timestamp,
    src_mac: Option<Mac>,
}

/// The latest datagrams of one capture. When `newer` is full, it replaces `older`.
pub(crate) struct Duplicates<T> {
    newer: HashMap<DatagramHash, Original<T>>,
    older: HashMap<DatagramHash, Original<T>>,
}

impl DatagramHash {
    pub(crate) fn of(datagram: &Datagram<'_>) -> Self {
        static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::default);
        let envelope = &datagram.envelope;
        let header = (
            envelope.src,
            envelope.dst,
            envelope.ports,
            envelope.id,
            envelope.hops,
            envelope.ipx_framing,
        );
        Self(HASHER.hash_one((header, datagram.payload)))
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
    /// The earlier sighting of a datagram. `is_same_link` tells whether a link is known to be the datagram's own.
    pub(crate) fn original_of(
        &self,
        hash: DatagramHash,
        datagram: &Datagram<'_>,
        time: Timestamp,
        is_same_link: impl FnOnce(&Link) -> bool,
    ) -> Option<&Original<T>> {
        let earlier = self.newer.get(&hash).or_else(|| self.older.get(&hash))?;
        let is_duplicate = (time - earlier.time).abs() <= DUPLICATE_WINDOW
            && !earlier.link.is_parallel_to(datagram.link)
            && (!earlier.may_be_sent_apart_from(&datagram.envelope, datagram.link)
                || is_same_link(&earlier.link));
        is_duplicate.then_some(earlier)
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
    fn may_be_sent_apart_from(&self, envelope: &Envelope, link: &Link) -> bool {
        let are_alike = self.link.circuits.len() == link.circuits.len();
        let is_bridged = self.link.interface == link.interface
            && self.src_mac.is_some()
            && self.src_mac == envelope.src_mac;
        envelope.may_be_on_every_link() && are_alike && !is_bridged
    }
}
