//! The digests of RFC 2082 and RFC 4822.

use std::borrow::Cow;

use hmac::{EagerHash, Hmac, KeyInit, Mac};
use md5::{Digest, Md5};
use sha1::Sha1;
use sha2::{Sha224, Sha256, Sha384, Sha512};

use super::auth;

/// Stands in the digest's place while an HMAC is computed (RFC 4822 section 2.5).
const APAD: [u8; 4] = [0x87, 0x8f, 0xe1, 0xf3];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Algorithm {
    KeyedMd5,
    HmacSha1,
    HmacSha224,
    HmacSha256,
    HmacSha384,
    HmacSha512,
}

impl Algorithm {
    pub(crate) const ALL: [Self; 6] = [
        Self::KeyedMd5,
        Self::HmacSha1,
        Self::HmacSha224,
        Self::HmacSha256,
        Self::HmacSha384,
        Self::HmacSha512,
    ];

    /// Only the digest's length tells the algorithm.
    pub(crate) fn with_len(len: usize) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|algorithm| algorithm.digest_len() == len)
    }

    pub(crate) fn digest_len(self) -> usize {
        match self {
            Self::KeyedMd5 => auth::MD5_LEN,
            Self::HmacSha1 => auth::SHA1_LEN,
            Self::HmacSha224 => auth::SHA224_LEN,
            Self::HmacSha256 => auth::SHA256_LEN,
            Self::HmacSha384 => auth::SHA384_LEN,
            Self::HmacSha512 => auth::SHA512_LEN,
        }
    }

    /// RFC 4822 first hashes a secret that is longer than the digest. BIRD does so only if it is
    /// longer than the hash's block, as HMAC itself does. So a long secret has two forms.
    pub(crate) fn forms_of(self, secret: &[u8]) -> impl Iterator<Item = Cow<'_, [u8]>> {
        let hashed = match self {
            _ if secret.len() <= self.digest_len() => None,
            Self::KeyedMd5 => None,
            Self::HmacSha1 => Some(Sha1::digest(secret).to_vec()),
            Self::HmacSha224 => Some(Sha224::digest(secret).to_vec()),
            Self::HmacSha256 => Some(Sha256::digest(secret).to_vec()),
            Self::HmacSha384 => Some(Sha384::digest(secret).to_vec()),
            Self::HmacSha512 => Some(Sha512::digest(secret).to_vec()),
        };
        std::iter::once(secret.into()).chain(hashed.map(Cow::Owned))
    }

    /// `signed` is the message up to the digest.
    pub(crate) fn digest(self, secret: &[u8], signed: &[u8]) -> Vec<u8> {
        match self {
            Self::KeyedMd5 => Md5::new()
                .chain_update(signed)
                .chain_update(padded(secret))
                .finalize()
                .to_vec(),
            Self::HmacSha1 => self.hmac::<Sha1>(secret, signed),
            Self::HmacSha224 => self.hmac::<Sha224>(secret, signed),
            Self::HmacSha256 => self.hmac::<Sha256>(secret, signed),
            Self::HmacSha384 => self.hmac::<Sha384>(secret, signed),
            Self::HmacSha512 => self.hmac::<Sha512>(secret, signed),
        }
    }

    fn hmac<H: EagerHash>(self, secret: &[u8], signed: &[u8]) -> Vec<u8> {
        Hmac::<H>::new_from_slice(secret)
            .expect("HMAC takes a key of any length")
            .chain_update(signed)
            .chain_update(APAD.repeat(self.digest_len() / APAD.len()))
            .finalize()
            .into_bytes()
            .to_vec()
    }
}

/// A secret as a password or a key of keyed MD5.
pub(crate) fn padded(secret: &[u8]) -> [u8; auth::DATA_LEN] {
    std::array::from_fn(|index| secret.get(index).copied().unwrap_or(0))
}
