//! What the capture cannot tell. No router is to blame for these, and each appears once a file.

mod capture_loss;
mod damaged_frame;
mod duplicate_frame;
mod missing_fragment;
pub(super) mod no_rip_traffic;
mod one_way_capture;
mod partial_overlap;
mod time_steps_back;
mod truncated_file;
mod truncated_frame;
mod unsupported_link;

use crate::audit::Rule;

pub(super) static RULES: &[&Rule] = &[
    &no_rip_traffic::RULE,
    &one_way_capture::RULE,
    &truncated_frame::RULE,
    &truncated_file::RULE,
    &unsupported_link::RULE,
    &missing_fragment::RULE,
    &duplicate_frame::RULE,
    &damaged_frame::RULE,
    &capture_loss::RULE,
    &time_steps_back::RULE,
    &partial_overlap::RULE,
];
