//! Checks passwords and digests against the user's keys (RFC 2082, RFC 4822).

use super::auth::TRAILER_START;
use super::digest::{Algorithm, padded};
use crate::wire::{Auth, Message};

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Key {
    /// A key without an id is tried on every packet.
    pub id: Option<u8>,
    pub secret: Vec<u8>,
    /// Advice for a key that looks miswritten: where it is from, what is odd, and the form to use.
    pub doubt: Option<String>,
}

impl Key {
    pub(crate) fn new(id: Option<u8>, secret: impl Into<Vec<u8>>) -> Self {
        Self {
            id,
            secret: secret.into(),
            doubt: None,
        }
    }

    /// Whether the key fits the message. `None` if the key is not meant for that message.
    pub(crate) fn verify(&self, message: &Message<'_>) -> Option<bool> {
        match message.auth? {
            // A key with an id may be meant for the digests of other routers, so a password cannot fail by it.
            Auth::Password(password) => {
                let fits = padded(&self.secret) == password;
                (fits || self.id.is_none()).then_some(fits)
            }
            Auth::Cryptographic(auth) if self.id.is_none_or(|id| id == auth.key_id) => {
                let signed = message
                    .octets
                    .get(..usize::from(auth.packet_len) + TRAILER_START.len())?;
                let digest = auth.digest?;
                let fits = |algorithm: Algorithm| {
                    algorithm
                        .forms_of(&self.secret)
                        .any(|secret| algorithm.digest(&secret, signed) == digest)
                };
                Some(Algorithm::with_len(digest.len()).is_some_and(fits))
            }
            Auth::Cryptographic(_) | Auth::Unknown(_) => None,
        }
    }
}

/// Keeps the secret out of logs.
impl std::fmt::Debug for Key {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Key")
            .field("id", &self.id)
            .finish_non_exhaustive()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Keyring(pub Vec<Key>);

impl Keyring {
    /// Whether one of the keys for this message fits it. `None` if there is nothing to check.
    pub(crate) fn verify(&self, message: &Message<'_>) -> Option<bool> {
        self.0.iter().filter_map(|key| key.verify(message)).max()
    }
}
