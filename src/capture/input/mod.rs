//! The octets of a capture, decompressed and buffered.

pub(crate) mod buffer;
pub(crate) mod compression;
mod lz4;
mod members;
