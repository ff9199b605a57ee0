//! The options and values that several commands take.

pub(crate) mod keys;
pub(crate) mod time;
pub(crate) mod values;
