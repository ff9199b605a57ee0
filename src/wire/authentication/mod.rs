//! RIPv2's passwords and digests: their layout, and how they are checked and made.

pub(crate) mod auth;
pub(crate) mod digest;
pub(crate) mod keys;
pub(crate) mod signer;
