//! Two captures of one link, one from each end, as one replay.
//!
//! The files are read twice. The first reading takes a sample of the packets that they share
//! (`survey`), and works out from it which links and routers are where (`plan`, `sides`) and how the
//! clocks differ (`clocks`). The second matches every packet (`matcher`), and shows each to the
//! tracker as it leaves and as it arrives (`second_reading`).

mod clocks;
mod coverage;
mod fingerprint;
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

pub(crate) use second_reading::{are_two_ends, replay_both_ends};
pub(crate) use summary::{BothEnds, Unmatched};
