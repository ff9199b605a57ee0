//! Keeps a bounded list of findings, with a true count.

mod active_rule;
mod collected;
mod finish;
mod forget;
mod gather;
mod result;

pub(super) use collected::RuleIndex;
pub(super) use gather::Collector;
pub(crate) use result::Audit;
