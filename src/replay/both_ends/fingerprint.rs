//! What is the same in a packet at both ends of a link.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use crate::link::Datagram;

/// This many octets hold the command and the sequence number in every dialect, and survive any usable snap length.
const HEADER_LEN: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Fingerprint {
    /// A hash of the addresses, ports, id, length and first octets. A router on the way may change the rest.
    pub header: u64,
    /// A hash of the whole payload, unless the capture cut it.
    pub whole: Option<u64>,
}

impl Fingerprint {
    pub(super) fn of(datagram: &Datagram<'_>) -> Self {
        let Datagram {
            envelope, payload, ..
        } = datagram;
        let hasher = FixedState::default();
        let start = &payload[..payload.len().min(HEADER_LEN)];
        Self {
            header: hasher.hash_one((
                envelope.src,
                envelope.dst,
                envelope.ports,
                envelope.id,
                datagram.declared_len(),
                start,
            )),
            whole: (envelope.missing == 0).then(|| hasher.hash_one(payload)),
        }
    }

    /// A hub may send the very same packet on each of its links, and those are different packets.
    pub(super) fn on_link(self, link: usize) -> Self {
        Self {
            header: self.header.wrapping_add(link as u64),
            ..self
        }
    }

    pub(super) fn matches(self, other: Self) -> bool {
        self.header == other.header
            && self
                .whole
                .zip(other.whole)
                .is_none_or(|(own, theirs)| own == theirs)
    }
}
