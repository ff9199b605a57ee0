//! In which order did the sender speak?
//!
//! A receiver applies responses as they arrive, so one that the link has delayed can undo a later
//! one. The sequence numbers give the sender's own order, except that a number which goes back may
//! as well be a restart. So each way to read the numbers is a hypothesis, and the one that needs the
//! least loss, delay and restarting is taken, once later responses have had their say.
//! With a capture at each end, the order is known.

mod arrival;
mod differences;
mod hypothesis;
mod ip_ids;
mod known;
mod log;

pub(crate) use arrival::{Arrival, Arrived, Asked};
pub(crate) use hypothesis::LONGEST_DELAY;
pub(crate) use known::KnownOrder;
pub(crate) use log::Order;
