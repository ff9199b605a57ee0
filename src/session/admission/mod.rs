//! Would its receiver take this packet?

mod authentication;
mod discard;
mod duplicates;
mod inspection;

pub(crate) use authentication::Authentication;
pub(crate) use discard::Discard;
pub(crate) use duplicates::{DUPLICATE_WINDOW, Duplicates, Original};
pub(crate) use inspection::{Inspection, inspect};
