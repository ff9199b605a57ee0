//! Single values as text: times, numbers, and strings from outside.

pub(crate) mod line_builder;
pub(crate) mod strings;
pub(crate) mod time;
