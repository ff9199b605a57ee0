//! Works out the order in which a sender sent its responses.
//!
//! A receiver applies responses as they arrive, so one that the link has delayed can undo a later
//! one. The sequence numbers give the sender's own order, and a short list of tests places nearly
//! every response by them. But a number that goes back may be a late packet or a restart. Then each
//! way to read the numbers is a hypothesis, and the one that needs the least loss, delay and
//! restarting is taken, once enough later responses have been seen.

mod doubt;
mod hypothesis;
mod ip_ids;
mod sequencer;
mod weights;

pub(crate) use sequencer::{Arrived, Estimate, Order};
