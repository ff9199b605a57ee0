//! Authenticates a message that is to be sent (RFC 2453 section 4.1, RFC 4822 section 2.3.1).

use super::auth::{self, TRAILER_START};
use super::digest::{Algorithm, padded};
use crate::wire::{Auth, Cryptographic, Draft, Key, Message};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scheme {
    Password,
    Digest(Algorithm),
}

/// RFC 4822's sequence number, which must never fall.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct AuthCounter(pub u32);

/// One way of authenticating with one key.
#[derive(Clone)]
pub(crate) struct Signer {
    pub scheme: Scheme,
    key_id: u8,
    secret: Vec<u8>,
}

impl Signer {
    /// The id that routers give a key if none is configured.
    const USUAL_KEY_ID: u8 = 1;

    /// The ways in which a router may use this key under this scheme.
    pub(crate) fn all_for(key: &Key, scheme: Scheme) -> Vec<Self> {
        let signer = |secret: &[u8]| Self {
            scheme,
            key_id: key.id.unwrap_or(Self::USUAL_KEY_ID),
            secret: secret.into(),
        };
        match scheme {
            Scheme::Password => vec![signer(&key.secret)],
            Scheme::Digest(algorithm) => algorithm
                .forms_of(&key.secret)
                .map(|form| signer(&form))
                .collect(),
        }
    }

    /// The way in which the message's sender has used this key, if it has.
    pub(crate) fn of_message(key: &Key, message: &Message<'_>) -> Option<Self> {
        let (scheme, id) = match message.auth? {
            Auth::Password(_) => (Scheme::Password, None),
            Auth::Cryptographic(auth) if key.id.is_none_or(|id| id == auth.key_id) => (
                Scheme::Digest(Algorithm::with_len(auth.digest?.len())?),
                Some(auth.key_id),
            ),
            Auth::Cryptographic(_) | Auth::Unknown(_) => return None,
        };
        let signers = Self::all_for(&Key::new(id, key.secret.clone()), scheme);
        signers
            .into_iter()
            .find(|signer| signer.has_signed(message))
    }

    /// A copy of this signer whose secret is certainly wrong.
    pub(crate) fn with_wrong_secret(&self) -> Self {
        let mut wrong = self.clone();
        wrong.secret.resize(self.secret.len().max(1), 0);
        wrong.secret[0] ^= 1;
        wrong
    }

    pub(crate) fn has_signed(&self, message: &Message<'_>) -> bool {
        match (self.scheme, message.auth) {
            (Scheme::Password, Some(Auth::Password(password))) => padded(&self.secret) == password,
            (Scheme::Digest(algorithm), Some(Auth::Cryptographic(auth)))
                if auth.key_id == self.key_id =>
            {
                let signed = message
                    .octets
                    .get(..usize::from(auth.packet_len) + TRAILER_START.len());
                signed.zip(auth.digest).is_some_and(|(signed, digest)| {
                    algorithm.digest(&self.secret, signed) == digest
                })
            }
            _ => false,
        }
    }

    pub(crate) fn sign(&self, draft: Draft<'_>, counter: AuthCounter) -> Vec<u8> {
        let Scheme::Digest(algorithm) = self.scheme else {
            let password = padded(&self.secret);
            return Draft {
                auth: Some(Auth::Password(&password)),
                ..draft
            }
            .emit();
        };
        let auth = Auth::Cryptographic(Cryptographic {
            packet_len: (draft.emit().len() + auth::HEADER_LEN + auth::DATA_LEN) as u16,
            key_id: self.key_id,
            data_len: algorithm.digest_len() as u8,
            sequence: counter.0,
            reserved: &[],
            digest: Some(&[]),
        });
        let mut payload = Draft {
            auth: Some(auth),
            ..draft
        }
        .emit();
        payload.extend(algorithm.digest(&self.secret, &payload));
        payload
    }
}
