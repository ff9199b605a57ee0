//! What the routes themselves show.

mod count_to_infinity;
mod route_expired;
mod split_horizon;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[
    &split_horizon::RULE,
    &count_to_infinity::RULE,
    &route_expired::RULE,
];
