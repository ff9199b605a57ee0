//! What the settings file states, against what the captures show. These rules run last, since they read the others' findings.

pub(in crate::audit) mod expected_route;
pub(in crate::audit) mod unused_accept;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[&expected_route::RULE, &unused_accept::RULE];
