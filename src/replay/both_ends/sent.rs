//! The packets that have lately left one end, for their arrivals to be matched with.

use std::collections::VecDeque;

use foldhash::HashMap;

use super::comparison::TOLERANCE;
use super::fingerprint::Fingerprint;
use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::session::{DUPLICATE_WINDOW, LONGEST_DELAY};

/// What the fitted clocks may well be off by.
pub(super) const CLOCK_ERROR: Span = Span::millis(50);

/// Counts the sendings from one end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct SentPacketId(u64);

pub(super) struct SentPacket {
    fingerprint: Fingerprint,
    pub time: Timestamp,
    /// The previous packet with the same header.
    previous: Option<SentPacketId>,
    /// Its first arrival.
    pub arrival: Option<(FrameId, Timestamp)>,
    /// Its frame, once it has had its turn in the replay.
    pub replayed: Option<FrameId>,
    /// The sender's capture has it twice, so the receiver's may too.
    pub is_duplicated: bool,
}

#[derive(Default)]
pub(super) struct SentPackets {
    recent: VecDeque<SentPacket>,
    forgotten: u64,
    latest_by_header: HashMap<u64, SentPacketId>,
}

impl SentPackets {
    pub(super) fn add(&mut self, fingerprint: Fingerprint, time: Timestamp) -> SentPacketId {
        let id = SentPacketId(self.forgotten + self.recent.len() as u64);
        let previous = self.latest_by_header.insert(fingerprint.header, id);
        self.recent.push_back(SentPacket {
            fingerprint,
            time,
            previous,
            arrival: None,
            replayed: None,
            is_duplicated: false,
        });
        id
    }

    pub(super) fn get(&self, id: SentPacketId) -> Option<&SentPacket> {
        self.recent.get(id.0.checked_sub(self.forgotten)? as usize)
    }

    pub(super) fn get_mut(&mut self, id: SentPacketId) -> Option<&mut SentPacket> {
        self.recent
            .get_mut(id.0.checked_sub(self.forgotten)? as usize)
    }

    /// The sending that an arrival most likely is. Without an IP id, a resend is just like its original.
    pub(super) fn find(
        &self,
        fingerprint: Fingerprint,
        arrived: Timestamp,
        usual_delay: Span,
    ) -> Option<SentPacketId> {
        let with_sending = |id: SentPacketId| Some((id, self.get(id)?));
        let latest = self
            .latest_by_header
            .get(&fingerprint.header)
            .copied()
            .and_then(with_sending);
        let alike = std::iter::successors(latest, |(_, sending)| {
            sending.previous.and_then(with_sending)
        });
        let possible = alike.take(limits::ALIKE_PACKETS).filter(|(_, sending)| {
            sending.fingerprint.matches(fingerprint)
                && (Span::ZERO - TOLERANCE..=LONGEST_DELAY).contains(&(arrived - sending.time))
        });
        let best = possible.min_by_key(|(_, sending)| {
            let delay = arrived - sending.time;
            // Packets that have waited for a call arrive back to back, so a second arrival is seldom a copy.
            let is_taken = sending.arrival.is_some_and(|(_, first)| {
                !sending.is_duplicated || arrived - first > DUPLICATE_WINDOW
            });
            (
                delay + CLOCK_ERROR < Span::ZERO,
                is_taken,
                (delay - usual_delay).abs(),
            )
        });
        best.map(|(id, _)| id)
    }

    /// `now` is the time of the replay.
    pub(super) fn forget_old(&mut self, now: Timestamp) {
        while let Some(oldest) = self.recent.front() {
            let is_old = now - oldest.time > LONGEST_DELAY + TOLERANCE
                || self.recent.len() > limits::MATCHED_PACKETS;
            if !is_old || oldest.replayed.is_none() {
                break;
            }
            if self.latest_by_header.get(&oldest.fingerprint.header)
                == Some(&SentPacketId(self.forgotten))
            {
                self.latest_by_header.remove(&oldest.fingerprint.header);
            }
            self.recent.pop_front();
            self.forgotten += 1;
        }
    }
}
