//! Mismatched configuration. Each of these explains a silence, and replaces its findings.

mod auth_mismatch;
mod dialect_mismatch;
mod stalled;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[&dialect_mismatch::RULE, &auth_mismatch::RULE];
