//! How a router is configured, as far as its packets show.

use crate::capture::FrameId;
use crate::session::Packet;
use crate::wire::Auth;

/// As of the latest packet that could show each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Settings {
    pub version: Option<u8>,
    pub key_id: Option<u8>,
    /// A hash, so that no message can show it.
    pub password: Option<u64>,
    /// Whether its packets fit the key that the user gave.
    pub fits_key: Option<bool>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct SettingsHistory {
    pub current: Settings,
    /// The first frame that had them.
    pub since: FrameId,
    changes: u8,
}

/// A router that rolls its key over may send with two in turn. It then has no one setting.
const MOST_CHANGES: u8 = 4;

impl Settings {
    pub(super) fn of(packet: &Packet<'_>) -> Self {
        let message = &packet.message;
        Self {
            version: message.version.filter(|_| message.malformed.is_none()),
            key_id: message
                .auth
                .as_ref()
                .and_then(Auth::cryptographic)
                .map(|auth| auth.key_id),
            password: message.auth.as_ref().and_then(Auth::password_hash),
            fits_key: packet.verified,
        }
    }
}

impl SettingsHistory {
    pub(super) fn on_packet(&mut self, shown: Settings, frame: FrameId) {
        let known = self.current;
        self.current = Settings {
            version: shown.version.or(known.version),
            key_id: shown.key_id.or(known.key_id),
            password: shown.password.or(known.password),
            fits_key: shown.fits_key.or(known.fits_key),
        };
        if self.current != known {
            self.since = frame;
            self.changes = self.changes.saturating_add(1);
        }
    }

    pub(super) fn is_steady(&self) -> bool {
        self.changes <= MOST_CHANGES
    }
}
