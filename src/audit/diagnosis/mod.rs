//! Why a router gets no answer, or no further.
//!
//! `evidence` notes what each stream shows. When a rule reports a silence, `one_capture` or
//! `both_ends` looks there for a cause. Where none fits, the finding has none.

mod both_ends;
mod case;
pub(super) mod cause;
mod evidence;
mod one_capture;
mod settings;
#[cfg(test)]
mod tests;
mod wait;

pub(super) use both_ends::diagnose;
pub(crate) use cause::{Cause, Diagnosis};
pub(super) use evidence::Evidence;
pub(super) use wait::Wait;
