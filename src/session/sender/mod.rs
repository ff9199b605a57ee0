//! What the senders of RFC 2091 and RFC 1582 do alike.

mod numbering;
mod request;
mod sent;

pub(crate) use numbering::{Gap, NEAR, Numbering, Step};
pub(crate) use request::Requester;
pub(crate) use sent::Sent;
