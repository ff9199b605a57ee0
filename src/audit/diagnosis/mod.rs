//! Why a router gets no answer, or no further.
//!
//! When a rule reports a silence, `both_ends` and then `one_capture` look for a cause in the two
//! streams, and in what `evidence` has noted of them. Where none fits, the finding has none.

mod both_ends;
mod case;
pub(super) mod cause;
mod evidence;
mod one_capture;

#[cfg(test)]
mod tests;
mod wait;

pub(crate) use cause::{Cause, Diagnosis};
pub(super) use evidence::Evidence;
pub(super) use wait::{Awaiting, Wait};

use crate::session::{StreamId, Tracker};

/// The cause of a stream's wait, if the evidence fits one.
pub(super) fn diagnose(
    stream: StreamId,
    wait: &Wait,
    evidence: &Evidence,
    tracker: &Tracker,
) -> Option<Diagnosis> {
    let case = case::Case::new(stream, wait, evidence, tracker);
    both_ends::diagnose(&case).or_else(|| one_capture::diagnose(&case))
}
