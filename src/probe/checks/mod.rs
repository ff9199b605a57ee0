//! The checks, in the order in which they run.

mod acks;
mod discards;
mod fragments;
mod learning;
mod requests;
mod resends;

use super::check::Check;

/// Every check. Those that need an unused prefix only for a moment come first, since RIPv1 has just
/// three.
pub(crate) const CHECKS: &[Check] = &[
    requests::REQUEST,
    requests::EMPTY_REQUEST,
    requests::FLUSH_FIRST,
    acks::ACK,
    acks::ACK_FLUSH,
    acks::ACK_REPEAT,
    acks::ACK_WRAP,
    discards::UPDATE_VERSION,
    discards::FLUSH_VALUE,
    discards::WRONG_KEY,
    discards::REPLAY,
    fragments::MISSING_FRAGMENT,
    fragments::REPLACED_UPDATE,
    fragments::FRAGMENT_ORDER,
    resends::RESEND,
    resends::RESEND_STOPS,
    resends::LATE_ACK,
    resends::CHANGED_ROUTE,
    learning::SPLIT_HORIZON,
    learning::POISONED_REVERSE,
    requests::WHOLE_TABLE,
    learning::SILENCE,
    learning::WITHDRAWAL,
    learning::FLUSH_EXPIRY,
];
