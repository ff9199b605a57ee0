//! Checks messages against the user's keys, and counts those that could be checked.

use crate::wire::{Auth, Keyring, Message};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct KeyUse {
    pub has_keys: bool,
    pub checked: u64,
    /// Whole, authenticated messages for which there was no key.
    pub unchecked: u64,
    /// Whole messages with a digest, and those of them that fit a key.
    pub digests: u64,
    pub verified_digests: u64,
}

/// A key that looks miswritten blames no router, until some packet has fitted it.
#[derive(Clone)]
pub(super) struct KeyChecker {
    trusted: Keyring,
    doubted: Keyring,
    /// Some message has fitted no key, and has not been held against its sender.
    has_excused: bool,
}

impl KeyChecker {
    pub(super) fn new(keys: &Keyring) -> Self {
        let (doubted, trusted) = keys.0.iter().cloned().partition(|key| key.doubt.is_some());
        Self {
            trusted: Keyring(trusted),
            doubted: Keyring(doubted),
            has_excused: false,
        }
    }

    pub(super) fn verify(&mut self, message: &Message<'_>) -> Option<bool> {
        let verified = self.trusted.verify(message);
        if verified == Some(true) || self.doubted.0.is_empty() {
            return verified;
        }
        if let Some(index) = self
            .doubted
            .0
            .iter()
            .position(|key| key.verify(message) == Some(true))
        {
            self.trusted.0.push(self.doubted.0.remove(index));
            return Some(true);
        }
        self.has_excused |= verified.is_none() && message.auth.is_some() && !message.is_truncated();
        verified
    }

    /// Why the first key that no packet has fitted looks mistyped, if packets went unchecked for that reason.
    pub(super) fn doubt(&self) -> Option<String> {
        self.doubted
            .0
            .first()
            .filter(|_| self.has_excused)?
            .doubt
            .clone()
    }
}

impl KeyUse {
    pub(super) fn count(&mut self, message: &Message<'_>, verified: Option<bool>) {
        let is_whole = !message.is_truncated();
        self.checked += u64::from(verified.is_some());
        self.unchecked += u64::from(verified.is_none() && message.auth.is_some() && is_whole);
        if is_whole
            && message
                .auth
                .as_ref()
                .and_then(Auth::cryptographic)
                .is_some()
        {
            self.digests += 1;
            self.verified_digests += u64::from(verified == Some(true));
        }
    }
}
