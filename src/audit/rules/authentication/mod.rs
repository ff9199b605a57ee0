//! RIPv2's passwords and digests.

pub(super) mod auth_failed;
mod auth_omitted;
mod auth_replay;
mod auth_unchecked;
mod cleartext_password;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[
    &auth_failed::RULE,
    &auth_replay::RULE,
    &auth_omitted::RULE,
    &auth_unchecked::RULE,
    &cleartext_password::RULE,
];
