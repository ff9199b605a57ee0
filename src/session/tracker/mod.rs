//! Holds every stream of a capture. `observe` takes packets in, and `queries` gives results out.

mod circuits;
mod direction;
mod forget;
mod observe;
mod plain;
mod queries;
mod stream_lines;

pub(crate) use direction::Direction;
pub(crate) use forget::Idle;
pub(crate) use observe::Tracker;
pub(crate) use queries::Session;
