//! `Message`: its fields, and how they are decoded.

pub(crate) mod decode;
pub(crate) mod fields;
