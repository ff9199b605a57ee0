//! Opens a file, a pipe or an interface as a capture.

pub(crate) mod live;
pub(crate) mod merged;
pub(crate) mod open;
mod pipe;
pub(crate) mod progress;
