//! The checks of a message that need no stream. With two threads, the reading one makes them.

use super::keys::KeyChecker;
use super::settings::Settings;
use crate::session::{Inspected, Inspector, Packet};

#[derive(Clone)]
pub(super) struct Checker {
    keys: KeyChecker,
    inspector: Inspector,
}

pub(super) struct Checked {
    /// Whether the password or digest fits, if there was a key to check it with.
    pub verified: Option<bool>,
    /// What is odd about a key that no packet has fitted so far, if packets went unchecked for it.
    pub key_doubt: Option<String>,
    pub inspected: Inspected,
}

impl Checker {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            keys: KeyChecker::new(&settings.keys),
            inspector: Inspector::new(&settings.tracker),
        }
    }

    pub(super) fn check(&mut self, mut packet: Packet<'_>) -> Checked {
        packet.verified = self.keys.verify(&packet.message);
        Checked {
            verified: packet.verified,
            key_doubt: self.keys.doubt(),
            inspected: self.inspector.inspect(&packet),
        }
    }
}
