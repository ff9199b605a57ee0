//! Events into findings. Nothing here knows an output format.

mod auditor;
mod finding;
mod policy;
mod rule;
mod rules;
#[cfg(test)]
mod tests;
mod wording;

pub(crate) use auditor::{Audit, Auditor};
pub(crate) use finding::Tally;
pub use finding::{Finding, Severity};
pub(crate) use policy::Policy;
pub(crate) use rule::Rule;
pub(crate) use rules::{all_rules, rule_named};
