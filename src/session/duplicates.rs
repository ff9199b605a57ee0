//! Frames that the capture saw more than once: a mirror port, or `-i any` on a bridge.

use std::hash::BuildHasher;

use foldhash::HashMap;

use super::{LinkId, Packet};
use crate::capture::{FrameNumber, Span, Timestamp};

const WINDOW: Span = Span::millis(5);
/// Messages are remembered by count, not time: dumpcap writes each interface's frames in batches.
const GENERATION: usize = 1792;

#[derive(Clone, Copy)]
pub(crate) struct Original {
    pub frame: FrameNumber,
    pub link: LinkId,
    time: Timestamp,
}

#[derive(Default)]
pub(crate) struct Duplicates {
    hasher: foldhash::quality::RandomState,
    young: HashMap<u64, Original>,
    old: HashMap<u64, Original>,
}

impl Duplicates {
    /// The earlier sighting of this datagram. `is_parallel` tells a link that must have had its own copy sent.
    pub(crate) fn check(
        &mut self,
        packet: &Packet<'_>,
        link: LinkId,
        is_parallel: impl Fn(LinkId) -> bool,
    ) -> Option<Original> {
        // Without times, a copy cannot be told from a resend.
        let time = packet.stamp.time?;
        let (envelope, payload) = (&packet.datagram.envelope, packet.datagram.payload);
        let header = (
            envelope.src,
            envelope.dst,
            envelope.ports,
            envelope.id,
            envelope.hops,
        );
        let fingerprint = self.hasher.hash_one((header, payload));
        let earlier = self
            .young
            .get(&fingerprint)
            .or_else(|| self.old.get(&fingerprint));
        if let Some(&original) =
            earlier.filter(|seen| (time - seen.time).abs() <= WINDOW && !is_parallel(seen.link))
        {
            return Some(original);
        }
        if self.young.len() == GENERATION {
            std::mem::swap(&mut self.young, &mut self.old);
            self.young.clear();
        }
        self.young.insert(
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
