//! Frames that the capture saw more than once: a mirror port, or `-i any` on a bridge.

use std::hash::BuildHasher;

use foldhash::HashMap;

use crate::capture::{FrameNumber, Span, Timestamp};
use crate::session::packet::Packet;
use crate::session::peers::{LinkId, Links};

/// A copy comes this soon after its original, at most.
const WINDOW: Span = Span::millis(5);
/// At least this many messages are remembered. A time would not do, since dumpcap writes each
/// interface's frames in batches.
const REMEMBERED: usize = 1792;

#[derive(Clone, Copy)]
pub(crate) struct Original {
    pub frame: FrameNumber,
    pub link: LinkId,
    time: Timestamp,
}

/// Messages by a hash of their headers and payload. When `newer` is full, it replaces `older`.
#[derive(Default)]
pub(crate) struct Duplicates {
    hasher: foldhash::quality::RandomState,
    newer: HashMap<u64, Original>,
    older: HashMap<u64, Original>,
}

impl Duplicates {
    /// Returns the earlier sighting of this datagram, or else remembers this one.
    pub(crate) fn check(
        &mut self,
        packet: &Packet<'_>,
        link: LinkId,
        links: &Links,
    ) -> Option<Original> {
        // Without times, a copy cannot be told from a resend.
        let time = packet.stamp.time?;
        let envelope = &packet.datagram.envelope;
        let header = (
            envelope.src,
            envelope.dst,
            envelope.ports,
            envelope.id,
            envelope.hops,
        );
        let fingerprint = self.hasher.hash_one((header, packet.datagram.payload));
        if let Some(&earlier) = self.newer.get(&fingerprint).or_else(|| self.older.get(&fingerprint))
            && (time - earlier.time).abs() <= WINDOW
            // A router sends its own copy on each of two parallel links.
            && !links.get(earlier.link).is_parallel_to(links.get(link))
        {
            return Some(earlier);
        }
        if self.newer.len() == REMEMBERED {
            std::mem::swap(&mut self.newer, &mut self.older);
            self.newer.clear();
        }
        self.newer.insert(
            fingerprint,
            Original {
                frame: packet.stamp.frame,
                link,
                time,
            },
        );
        None
    }
}
