//! Faults that one packet shows by itself.

mod bad_checksum;
mod bad_route;
mod bad_source_port;
mod bad_update_header;
mod malformed_packet;
mod nonzero_next_hop;
mod nonzero_reserved;
mod off_link_source;
mod too_many_entries;
mod unknown_command;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[
    &malformed_packet::RULE,
    &bad_update_header::RULE,
    &too_many_entries::RULE,
    &bad_route::RULE,
    &nonzero_next_hop::RULE,
    &nonzero_reserved::RULE,
    &unknown_command::RULE,
    &bad_source_port::RULE,
    &bad_checksum::RULE,
    &off_link_source::RULE,
];
