//! How a sender numbers its updates.

mod peer_restart;
mod sequence_gap;
mod sequence_regression;
mod sequence_reuse;
mod sequence_wrap;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[
    &sequence_wrap::RULE,
    &sequence_reuse::RULE,
    &sequence_gap::RULE,
    &sequence_regression::RULE,
    &peer_restart::RULE,
];
