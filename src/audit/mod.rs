//! Events into findings. Nothing here knows an output format.

mod auditor;
mod finding;
mod policy;
mod rule;
mod rules;
#[cfg(test)]
mod tests;
mod wording;

pub use auditor::{Audit, Auditor};
pub use finding::{Finding, Severity, Tally};
pub use policy::Policy;
pub use rule::Rule;
pub use rules::{all_rules, rule_named};
pub use wording::{counted, nearest_name};
