//! RFC 1582's fragments.

mod bad_fragment;
mod incomplete_update;
mod reassembly_timeout;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[
    &bad_fragment::RULE,
    &reassembly_timeout::RULE,
    &incomplete_update::RULE,
];
