//! Frames that the capture saw more than once: a mirror port, or `-i any` on a bridge.

use std::hash::BuildHasher;

use foldhash::HashMap;

use crate::capture::{FrameId, Span, Timestamp};
use crate::link::{Envelope, Mac};
use crate::session::packet::Packet;
use crate::session::peers::{LinkId, Links};

/// A copy comes this soon after its original, at most.
pub(crate) const DUPLICATE_WINDOW: Span = Span::millis(5);
/// At least this many messages are remembered. A time would not do, since dumpcap writes each
/// interface's frames in batches.
const REMEMBERED: usize = 1792;

#[derive(Clone, Copy)]
pub(crate) struct Original {
    pub frame: FrameId,
    pub link: LinkId,
    time: Timestamp,
    src_mac: Option<Mac>,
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
            envelope.ipx_framing,
        );
        let fingerprint = self.hasher.hash_one((header, packet.datagram.payload));
        let sighting = Original {
            frame: packet.stamp.frame,
            link,
            time,
            src_mac: envelope.src_mac,
        };
        if let Some(&earlier) = self
            .newer
            .get(&fingerprint)
            .or_else(|| self.older.get(&fingerprint))
            && (time - earlier.time).abs() <= DUPLICATE_WINDOW
            && !were_sent_apart(earlier, sighting, envelope, links)
        {
            return Some(earlier);
        }
        if self.newer.len() == REMEMBERED {
            std::mem::swap(&mut self.newer, &mut self.older);
            self.newer.clear();
        }
        self.newer.insert(fingerprint, sighting);
        None
    }
}

/// Whether equal packets on two links are a router's own copy for each, and not one packet seen twice.
fn were_sent_apart(one: Original, other: Original, envelope: &Envelope, links: &Links) -> bool {
    let [link, other_link] = [one.link, other.link].map(|id| links.get(id));
    if link.is_parallel_to(other_link) {
        return true;
    }
    let are_alike = link.circuits.len() == other_link.circuits.len();
    let is_bridged = link.interface == other_link.interface
        && one.src_mac.is_some()
        && one.src_mac == other.src_mac;
    envelope.may_be_on_every_link()
        && are_alike
        && !is_bridged
        && links.main_view(one.link) != links.main_view(other.link)
}
