//! Follows X.25's lines and calls, and takes the datagrams out of their packets (RFC 1356).
//!
//! `window` and `tcp` take out what the carrier sent twice. `line` then gives each packet to its
//! logical channel, and `sequence` joins packets by their M bit. `calls` turns calls and clears
//! into statements about the circuit.

mod calls;
mod encapsulation;
pub(crate) mod line;
pub(crate) mod lines;
mod received;
mod sequence;
mod tcp;
mod window;
