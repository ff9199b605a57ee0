//! Plays a router's peer on a lab link, and checks how the router answers.

mod check;
mod checks;
mod conversation;
mod peer;
mod prefixes;
mod run;
#[cfg(test)]
mod tests;
mod transport;
mod udp;

pub(crate) use check::{Check, Grade, Level, Outcome};
pub(crate) use checks::CHECKS;
pub(crate) use run::{Plan, Progress, Report, probe};
pub(crate) use udp::UdpTransport;
