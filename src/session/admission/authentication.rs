//! The checks of authentication that need a sender's earlier messages.

use super::discard::Discard;
use crate::capture::{FrameId, Timestamp};
use crate::session::{Packet, Timers};
use crate::wire::{Auth, AuthKind, Dialect, Message, Role};

#[derive(Clone, Copy, Debug)]
pub(crate) struct CounterFall {
    pub from: u32,
    pub to: u32,
    /// The frame that had the higher value.
    pub previous: FrameId,
}

/// The sequence number of RFC 4822's authentication entry.
#[derive(Clone, Copy)]
struct Counter {
    key_id: u8,
    value: u32,
    /// The first value since the sender last began to count.
    start: u32,
    frame: FrameId,
    time: Timestamp,
}

/// A sender's counter for each of its keys, as its receiver last accepted it.
#[derive(Clone, Default)]
pub(crate) struct AuthCounter {
    counters: Vec<Counter>,
}

/// A router that authenticates discards an ack that does not (RFC 2453 section 5.2). `kinds` are what the two routers use.
///
/// A request or response needs no such check, since the lack of an answer shows its fate.
pub(crate) fn check_ack(message: &Message<'_>, kinds: [AuthKind; 2]) -> Option<Discard> {
    let is_unauthenticated_ack = message.role() == Some(Role::Acknowledge)
        && message.auth.is_none()
        && !message.is_truncated();
    (is_unauthenticated_ack && !kinds.contains(&AuthKind::None)).then_some(Discard::Unauthenticated)
}

impl AuthCounter {
    /// Returns how the counter fell, if it did, and whether the packet is discarded for it (RFC 4822 section 2.3.2).
    pub(crate) fn check(
        &mut self,
        packet: &Packet<'_>,
        timers: &Timers,
    ) -> Option<(CounterFall, Option<Discard>)> {
        let auth = packet.message.auth.as_ref().and_then(Auth::cryptographic)?;
        let is_plain = packet.message.dialect() == Some(Dialect::Plain);
        let latest = Counter {
            key_id: auth.key_id,
            value: auth.sequence,
            start: auth.sequence,
            frame: packet.stamp.frame,
            time: packet.stamp.steady,
        };
        let mut counters = self.counters.iter_mut();
        let Some(counter) = counters.find(|counter| counter.key_id == latest.key_id) else {
            self.counters.reserve_exact(1);
            self.counters.push(latest);
            return None;
        };
        let before = *counter;
        // A receiver forgets a neighbour whose routes have expired. A router that has lost its count sends 0.
        let has_expired = is_plain && latest.time - before.time >= timers.database;
        if has_expired || latest.value == 0 {
            self.counters = vec![latest];
            return None;
        }
        if latest.value >= before.value {
            *counter = Counter {
                start: before.start,
                ..latest
            };
            return None;
        }
        let fall = CounterFall {
            from: before.value,
            to: latest.value,
            previous: before.frame,
        };
        // On a demand circuit, the peer's answers will show whether it takes a restarted router's new count.
        let may_follow_restart =
            packet.message.role() == Some(Role::Request) || packet.message.flush() != Some(false);
        let is_new_count = latest.value < before.start || latest.value == 1;
        if !is_plain && may_follow_restart && is_new_count {
            self.counters = vec![latest];
            return Some((fall, None));
        }
        Some((fall, Some(Discard::Replay)))
    }

    /// The receiver has acknowledged a packet that it should have discarded, so it will take any counter.
    pub(crate) fn forget(&mut self) {
        self.counters.clear();
    }
}
