//! `Reading` is the options of every command that reads captures. Its methods read the files that it names.

pub(crate) mod args;
pub(super) mod as_of;
mod both_ends;
mod each_capture;
pub(crate) mod gaps;
pub(crate) mod moments;
pub(crate) mod replay_each;
pub(crate) mod rotation;
pub(crate) mod rules;
