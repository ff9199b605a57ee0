//! Plain RIP and IPX have no acks. What a capture can show is who is set up alike, and who goes on speaking.

mod lost_updates;
mod peer_mismatch;
mod peer_shutdown;
mod router_silent;
mod unanswered_query;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[
    &peer_mismatch::RULE,
    &router_silent::RULE,
    &peer_shutdown::RULE,
    &unanswered_query::RULE,
    &lost_updates::RULE,
];
