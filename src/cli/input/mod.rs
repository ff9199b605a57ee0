//! Opens a file or a pipe as a capture.

pub(crate) mod merged;
pub(crate) mod open;
mod pipe;
pub(crate) mod progress;
