//! Whether each link's circuit is up, and if not, why. Nothing here knows RIP, files or wording.
//!
//! A [`Line`] is one circuit through all its calls. `lines` finds the line that a control packet is
//! about, and `line` is the one state machine. It asks `setup` how a call that is being set up
//! stands, and `keepalives` whether one that is connected has been lost.

mod call;
mod keepalives;
mod key;
mod line;
mod lines;
mod outage;
mod setup;
#[cfg(test)]
pub(crate) mod tests;
mod tries;

pub(crate) use call::{Call, CallEvent, CallOutcome, LineId, Moment};
pub(crate) use line::{Carried, Line};
pub(crate) use lines::Lines;
pub(crate) use outage::{Failure, Outage, Symptom};
