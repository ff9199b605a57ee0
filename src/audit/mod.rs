//! Turns events into findings. Nothing here knows an output format.

mod auditor;
mod collector;
mod detector;
mod diagnosis;
mod finding;
mod lost_routes;
mod plain_speakers;
mod policy;
mod rule;
mod rules;
mod severity;
mod subnets;
#[cfg(test)]
mod tests;
mod text;
mod verdict;
mod wording;

use detector::{Detector, PacketTest, PerStream, Reporter, detector};
use rule::{Applies, Check, Fault, Once};
use text::Text;
use verdict::{Location, Verdict};

pub(crate) use auditor::Auditor;
pub(crate) use collector::Audit;
pub(crate) use diagnosis::{Cause, Diagnosis, Subject};
pub use finding::Finding;
pub(crate) use finding::Tally;
pub(crate) use policy::Policy;
pub(crate) use rule::Rule;
pub(crate) use rules::{all_rules, rule_named};
pub use severity::Severity;
