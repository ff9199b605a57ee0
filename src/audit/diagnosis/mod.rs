//! Why a router gets no answer, or no further.
//!
//! When a rule reports a silence, `circuit`, `both_ends` and then `one_capture` look for a cause in the two
//! streams, and in what `evidence` has noted of them. Where none fits, the finding has none.
//! Unless the cause accounts for them, `sizes` adds the sizes of what got through and what did not.

mod both_ends;
mod case;
pub(super) mod cause;
mod circuit;
mod evidence;
mod one_capture;
mod sizes;
#[cfg(test)]
mod tests;
mod wait;

pub(super) use both_ends::advise_without_another_capture;
pub(crate) use cause::{Cause, Diagnosis, Subject};
pub(super) use circuit::{of_empty_capture, of_outage, of_silence};
pub(super) use evidence::Evidence;
pub(super) use wait::{Awaiting, Wait};

use crate::session::{StreamId, Tracker};

/// What the capture shows about a stream's wait.
pub(super) struct Explanation {
    /// The cause, if the evidence fits one.
    pub diagnosis: Option<Diagnosis>,
    /// A sentence, if only large packets went unanswered and no cause accounts for that.
    pub sizes: Option<String>,
}

pub(super) fn diagnose(
    stream: StreamId,
    wait: &Wait,
    evidence: &Evidence,
    tracker: &Tracker,
) -> Explanation {
    if let Some(outage) = of_silence(stream, wait.sendings.first.steady, tracker) {
        return Explanation {
            diagnosis: Some(outage),
            sizes: None,
        };
    }
    let case = case::Case::new(stream, wait, evidence, tracker);
    let diagnosis = both_ends::diagnose(&case).or_else(|| one_capture::diagnose(&case));
    let leaves_size_open = diagnosis.as_ref().is_none_or(|diagnosis| {
        // `update-lost` has the sizes in its own evidence where they are proved to matter.
        *diagnosis.cause == cause::PEER_SILENT
            || *diagnosis.cause == cause::UPDATE_LOST && one_capture::packet_size(&case).is_none()
    });
    let sizes = leaves_size_open
        .then(|| sizes::only_large_unanswered(&case))
        .flatten();
    Explanation { diagnosis, sizes }
}
