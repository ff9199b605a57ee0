//! Two routers on virtual time, over a link that loses, delays, reorders and duplicates.
//!
//! The speakers follow the RFCs or BIRD, and share no protocol logic with the tracker, so that
//! each tests the other.

mod bird;
mod database;
mod demand;
mod encoding;
mod ending;
mod fault;
mod injector;
mod line;
mod pdu;
mod router;
mod run;
mod scenario;
mod speaker;
#[cfg(test)]
mod tests;
mod timer;
mod triggered;
mod world;

pub(crate) use encoding::Encoding;
pub(crate) use ending::Ending;
pub(crate) use fault::{FAULTS, Fault};
pub(crate) use line::{CapturePoint, Impairments};
pub(crate) use pdu::Side;
pub(crate) use run::simulate;
pub(crate) use scenario::Scenario;
pub(crate) use speaker::Implementation;
pub(crate) use triggered::ResendStyle;
