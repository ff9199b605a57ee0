//! Checks passwords and digests against the user's keys (RFC 2082, RFC 4822).

use hmac::{EagerHash, Hmac, KeyInit, Mac};
use md5::{Digest, Md5};
use sha1::Sha1;
use sha2::{Sha224, Sha256, Sha384, Sha512};

use super::auth::{self, TRAILER_START};
use super::{Auth, Message};

/// Stands in the digest's place while an HMAC is computed (RFC 4822 section 2.5).
const APAD: [u8; 4] = [0x87, 0x8f, 0xe1, 0xf3];

#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Key {
    /// A key without an id is tried on every packet.
    pub id: Option<u8>,
    pub secret: Vec<u8>,
    /// If it looks miswritten: where it is from, what is odd, and the form to use.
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

    /// Whether it fits the message. `None` if it is not for it.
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
                Some(signs(&self.secret, signed, auth.digest?))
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

fn padded(secret: &[u8]) -> [u8; auth::DATA_LEN] {
    std::array::from_fn(|index| secret.get(index).copied().unwrap_or(0))
}

/// The digest's length tells the algorithm.
fn signs(secret: &[u8], signed: &[u8], digest: &[u8]) -> bool {
    match digest.len() {
        auth::MD5_LEN => {
            Md5::new()
                .chain_update(signed)
                .chain_update(padded(secret))
                .finalize()[..]
                == *digest
        }
        auth::SHA1_LEN => hmac_signs::<Sha1>(secret, signed, digest),
        auth::SHA224_LEN => hmac_signs::<Sha224>(secret, signed, digest),
        auth::SHA256_LEN => hmac_signs::<Sha256>(secret, signed, digest),
        auth::SHA384_LEN => hmac_signs::<Sha384>(secret, signed, digest),
        auth::SHA512_LEN => hmac_signs::<Sha512>(secret, signed, digest),
        _ => false,
    }
}

fn hmac_signs<H: EagerHash + Digest>(secret: &[u8], signed: &[u8], digest: &[u8]) -> bool {
    let signs_with = |key: &[u8]| {
        Hmac::<H>::new_from_slice(key).is_ok_and(|hmac| {
            hmac.chain_update(signed)
                .chain_update(APAD.repeat(digest.len() / APAD.len()))
                .verify_slice(digest)
                .is_ok()
        })
    };
    // RFC 4822 first hashes a key that is longer than the digest. BIRD does so only if it is longer
    // than the hash's block, as HMAC itself does. Accept both.
    signs_with(secret) || secret.len() > digest.len() && signs_with(&H::digest(secret))
}
