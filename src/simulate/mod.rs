//! Two routers on virtual time, over a link that loses and delays.
//!
//! The speakers are written from the RFCs and share no protocol logic with the tracker, so that
//! each tests the other.

mod carrier;
mod database;
mod demand;
mod fault;
mod line;
mod pdu;
mod router;
mod scenario;
#[cfg(test)]
mod tests;
mod triggered;
mod world;

pub(crate) use carrier::Carrier;
pub(crate) use fault::{FAULTS, Fault};
pub(crate) use line::CapturePoint;
pub(crate) use scenario::{Scenario, simulate};
pub(crate) use triggered::ResendStyle;

/// Virtual time, in milliseconds from the start.
type Millis = u64;

const SECOND: Millis = 1000;
// RFC 2091 section 6, RFC 1582 section 7.
const RETRANSMISSION_TIMER: Millis = 5 * SECOND;
const REASSEMBLY_TIMER: Millis = 4 * RETRANSMISSION_TIMER;
const DATABASE_TIMER: Millis = 180 * SECOND;
const HOLD_DOWN_TIMER: Millis = 120 * SECOND;
const POLL_INTERVAL: Millis = 60 * SECOND;
/// RFC 2091 section 6.4 leaves its length to the implementation.
const OVER_SUBSCRIPTION_TIMER: Millis = 20 * SECOND;
