//! How a sender authenticates.

use crate::session::packet::{Packet, Stamp};
use crate::wire::{AuthKind, Dialect, Role};

#[derive(Clone, Default)]
pub(crate) struct Authentication {
    /// As of the latest message that could show it.
    pub kind: AuthKind,
    /// The message with which it took up that kind, after using another.
    pub changed: Option<Box<Stamp>>,
}

impl Authentication {
    pub(crate) fn on_message(&mut self, packet: &Packet<'_>) {
        let message = &packet.message;
        let kind = match (&message.auth, message.meaning) {
            _ if message.malformed.is_some() => return,
            (Some(auth), _) => auth.kind(),
            // The capture may have cut the authentication off.
            (None, _) if message.is_truncated() => return,
            // Some senders authenticate only their responses.
            (
                None,
                Some((Dialect::Demand | Dialect::Triggered, Role::Request | Role::Acknowledge)),
            ) => return,
            (None, _) => AuthKind::None,
        };
        if self.kind.conflicts_with(kind) {
            self.changed = Some(packet.stamp.into());
        }
        self.kind = kind;
    }
}
