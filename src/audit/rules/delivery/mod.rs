//! Whether updates and requests got through.

mod endless_retransmission;
mod missing_ack;
pub(super) mod pending_at_end;
mod retransmission;
mod spurious_retransmission;
mod stale_retransmission;
mod stuck_sender;
mod unanswered_request;
mod unexpected_ack;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[
    &missing_ack::RULE,
    &stuck_sender::RULE,
    &stale_retransmission::RULE,
    &retransmission::RULE,
    &spurious_retransmission::RULE,
    &pending_at_end::RULE,
    &unanswered_request::RULE,
    &unexpected_ack::RULE,
    &endless_retransmission::RULE,
];
