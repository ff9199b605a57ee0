//! The options and values that several commands take.

pub(crate) mod interfaces;
pub(crate) mod keys;
pub(crate) mod routers;
pub(crate) mod text_file;
pub(crate) mod time;
pub(crate) mod values;
