//! Two routers on virtual time, over a link that loses, delays, reorders and duplicates.

mod addressing;
mod ending;
mod fault;
mod injector;
mod line;
mod recorder;
mod run;
mod scenario;
mod side;
#[cfg(test)]
mod tests;
mod world;

pub(crate) use crate::speaker::{Encoding, Implementation, ResendStyle};
pub(crate) use ending::Ending;
pub(crate) use fault::{FAULTS, Fault};
pub(crate) use line::{CapturePoint, Impairments};
pub(crate) use run::simulate;
pub(crate) use scenario::Scenario;
pub(crate) use side::Side;
