//! How a sender authenticates, and the checks that need its earlier messages.

use super::discard::Discard;
use crate::capture::{FrameId, Timestamp};
use crate::session::config::Timers;
use crate::session::packet::{Packet, Stamp};
use crate::wire::{Auth, AuthKind, Dialect, Role};

#[derive(Clone, Copy, Debug)]
pub(crate) struct CounterFall {
    pub from: u32,
    pub to: u32,
    /// The frame that had `from`.
    pub previous: FrameId,
}

/// The sequence number of RFC 4822's authentication entry.
#[derive(Clone, Copy)]
struct Counter {
    key_id: u8,
    value: u32,
    /// The value that this count was first seen with.
    start: u32,
    frame: FrameId,
    time: Timestamp,
}

#[derive(Clone, Default)]
pub(crate) struct Authentication {
    /// As of the latest message that could show it.
    pub kind: AuthKind,
    /// The message with which it took up that kind, after using another.
    pub changed: Option<Box<Stamp>>,
    /// The last message that had the other kind.
    pub last_before_change: Option<FrameId>,
    latest: Option<FrameId>,
    /// As its receiver last accepted it.
    counter: Option<Counter>,
    /// Its latest message was a request without authentication.
    has_asked_without: bool,
}

impl Authentication {
    pub(crate) fn on_message(&mut self, packet: &Packet<'_>) {
        let message = &packet.message;
        let had_asked_without = self.has_asked_without;
        self.has_asked_without = message.auth.is_none() && message.role() == Some(Role::Request);
        let is_on_demand = message.dialect() != Some(Dialect::Plain);
        let kind = match (&message.auth, message.role()) {
            _ if message.malformed.is_some() => return,
            (Some(auth), _) => auth.kind(),
            // The capture may have cut the authentication off.
            (None, _) if message.is_truncated() => return,
            // Some senders authenticate only their responses. One that sends nothing but requests has shown all it has.
            (None, Some(Role::Acknowledge)) if is_on_demand => return,
            (None, Some(Role::Request)) if is_on_demand && !had_asked_without => return,
            (None, _) => AuthKind::None,
        };
        if self.kind.conflicts_with(kind) {
            self.changed = Some(packet.stamp.into());
            self.last_before_change = self.latest;
        }
        self.latest = Some(packet.stamp.frame);
        self.kind = kind;
    }

    /// A router that authenticates discards an ack that does not (RFC 2453 section 5.2).
    ///
    /// A request or response needs no such check, since the lack of an answer shows its fate.
    pub(crate) fn check_ack(&self, packet: &Packet<'_>, receiver: &Self) -> Option<Discard> {
        let message = &packet.message;
        let is_unauthenticated_ack = message.role() == Some(Role::Acknowledge)
            && message.auth.is_none()
            && !message.is_truncated();
        let is_in_use = self.kind != AuthKind::None && receiver.kind != AuthKind::None;
        (is_unauthenticated_ack && is_in_use).then_some(Discard::Unauthenticated)
    }

    /// RFC 4822 section 2.3.2. Returns how the counter fell, if it did, and whether the packet is discarded for it.
    pub(crate) fn check_counter(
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
        // A receiver forgets a neighbour whose routes have expired. A router that has lost its count sends 0.
        let is_remembered = |before: &Counter| {
            before.key_id == latest.key_id
                && !(is_plain && latest.time - before.time >= timers.database)
        };
        let Some(before) = self
            .counter
            .filter(is_remembered)
            .filter(|_| latest.value != 0)
        else {
            self.counter = Some(latest);
            return None;
        };
        if latest.value >= before.value {
            self.counter = Some(Counter {
                start: before.start,
                ..latest
            });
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
            self.counter = Some(latest);
            return Some((fall, None));
        }
        Some((fall, Some(Discard::Replay)))
    }

    /// The receiver has acknowledged a packet that it should have discarded, so it will take any counter.
    pub(crate) fn forget_counter(&mut self) {
        self.counter = None;
    }
}
