//! What each call carried, and what is to blame for the time that a line was connected.
//!
//! `observer` gives each datagram a reason, with `rip`, and puts it on its call's `meter`. A call
//! that has ended is a `record`, and `bill` adds the records up.

mod bill;
mod meter;
mod observer;
mod reason;
mod record;
mod rip;
#[cfg(test)]
mod tests;

pub(crate) use bill::{Bill, Blamed, Totals};
pub(crate) use observer::CallLog;
pub(crate) use reason::Blame;
pub(crate) use record::{CallRecord, DialledFor, Mark};
