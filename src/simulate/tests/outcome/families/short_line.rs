//! The line that large tables cross.

use crate::simulate::{Impairments, Scenario};
use crate::speaker::SECOND;

/// The line is short, since routers that are stuck would send a large table for hours.
///
/// It holds back few packets, so that a wrong table has few causes and each must be found.
pub(super) fn on_any_short_line(routers: Scenario, rng: &mut fastrand::Rng) -> Scenario {
    Scenario {
        delay: Some(rng.u64(1..50)),
        impairments: Impairments {
            jitter: rng.choice([0, 0, 100]).unwrap(),
            reorder: rng.choice([0.02, 0.1]).unwrap(),
            reorder_delay: rng.choice([10 * SECOND, 20 * SECOND]).unwrap(),
            duplicate: rng.choice([0.0, 0.05]).unwrap(),
        },
        duration: rng.u64(5..40),
        loss: rng.choice([0.0, 0.02, 0.2]).unwrap(),
        restarts: rng.choice([0, 0, 1]).unwrap(),
        ..routers
    }
}
