//! What the routes themselves show.

mod count_to_infinity;
mod metric_limit;
mod route_expired;
mod route_flap;
mod split_horizon;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[
    &split_horizon::RULE,
    &count_to_infinity::RULE,
    &route_expired::RULE,
    &route_flap::RULE,
    &metric_limit::RULE,
];
