//! Two captures of one link, one from each end, as one replay.
//!
//! The files are read twice. The first reading takes a sample of their packets (`survey`,
//! `link_sample`). That shows which links are one (`comparison`, `alignment`), which routers are
//! where (`sides`) and how the clocks differ (`clocks`), which together are the `plan`. The second
//! reading matches every packet (`matcher`), and shows each to the tracker as it leaves and as it
//! arrives (`second_reading`). What only one capture can have is shown as that capture alone shows it.

mod alignment;
mod clocks;
mod comparison;
mod coverage;
mod fingerprint;
mod link_sample;
mod matcher;
mod plan;
mod queue;
mod second_reading;
mod sent;
mod sides;
mod summary;
mod survey;
#[cfg(test)]
mod tests;

pub(crate) use plan::{Plan, are_two_ends, line_up};
pub(crate) use second_reading::replay_both_ends;
pub(crate) use summary::{BothEnds, Unmatched};
