//! The one record of a stream's responses.

mod numbering;
mod response;
mod responses;
mod sending;

pub(crate) use numbering::{Gap, NEAR, Step};
pub(crate) use response::{AckSent, Missed, SentResponse, Unacknowledged};
pub(crate) use responses::{Log, LogSize};
pub(crate) use sending::{Asked, Newest, Position, ResponseId, Sending};
