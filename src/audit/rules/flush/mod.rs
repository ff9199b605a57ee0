//! RFC 2091's flush.

mod early_update;
mod flush_mismatch;
mod flush_with_routes;
mod missing_flush;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[
    &flush_mismatch::RULE,
    &missing_flush::RULE,
    &early_update::RULE,
    &flush_with_routes::RULE,
];
