//! The commands that print what the program itself knows, and read no capture.

pub(crate) mod completions;
pub(crate) mod explain;
pub(crate) mod fields;
pub(crate) mod man;
pub(crate) mod wireshark;
