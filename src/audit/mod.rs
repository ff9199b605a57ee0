//! Turns events into findings. Nothing here knows an output format.

mod acceptance;
mod auditor;
mod collector;
mod detector;
mod diagnosis;
mod explanations;
mod finding;
mod lost_routes;
mod plain_speakers;
mod policy;
mod rule;
mod rules;
mod severity;
mod stated;
mod subnets;
#[cfg(test)]
mod tests;
mod text;
mod unmatched;
mod verdict;
mod wording;

use detector::{Detector, PacketTest, PerStream, Reporter, detector};
use rule::{Applies, Check, Fault, Once, Table};
use text::Text;
use verdict::{Location, Verdict};

pub(crate) use auditor::Auditor;
pub(crate) use collector::Audit;
pub(crate) use diagnosis::{Cause, Diagnosis, Subject};
pub(crate) use explanations::Explanations;
pub use finding::Finding;
pub(crate) use finding::Tally;
pub(crate) use policy::Policy;
pub(crate) use rule::Rule;
pub(crate) use rules::{all_rules, rule_named};
pub use severity::Severity;
pub(crate) use stated::{Accept, Expectation, SettingsLine, StatedRouter, Wanted};
pub(crate) use unmatched::add_unmatched;
