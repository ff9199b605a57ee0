//! A capture's times: those that step back or jump, and those that the user names.

pub(super) mod clock;
pub(super) mod moment;
pub(super) mod recorded_times;
pub(super) mod steps_back;
pub(super) mod window;
pub(super) mod wrong_times;
