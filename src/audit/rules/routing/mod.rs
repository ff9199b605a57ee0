//! What the routes themselves show.

mod count_to_infinity;
mod duplicate_origin;
mod metric_limit;
mod peer_lost;
mod route_expired;
mod route_flap;
mod split_horizon;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[
    &peer_lost::RULE,
    &split_horizon::RULE,
    &count_to_infinity::RULE,
    &route_expired::RULE,
    &route_flap::RULE,
    &metric_limit::RULE,
    &duplicate_origin::RULE,
];
