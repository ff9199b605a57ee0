//! Audits a capture again and again as time passes, and tells what has changed.

mod open_findings;
mod schedule;
#[cfg(test)]
mod tests;
mod watcher;

pub(crate) use open_findings::{Change, ChangeKind, Cleared, OpenFinding};
pub(crate) use watcher::{Forgetting, ForgottenSoFar, Listener, Look, Watcher};
