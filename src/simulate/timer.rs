//! Virtual time, and the RFCs' timers.

/// Virtual time, in milliseconds from the start.
pub(super) type Millis = u64;

pub(super) const SECOND: Millis = 1000;
// RFC 2091 section 6, RFC 1582 section 7.
pub(super) const RETRANSMISSION_TIMER: Millis = 5 * SECOND;
pub(super) const REASSEMBLY_TIMER: Millis = 4 * RETRANSMISSION_TIMER;
pub(super) const DATABASE_TIMER: Millis = 180 * SECOND;
pub(super) const HOLD_DOWN_TIMER: Millis = 120 * SECOND;
pub(super) const POLL_INTERVAL: Millis = 60 * SECOND;
/// RFC 2091 section 6.4 leaves its length to the implementation.
pub(super) const OVER_SUBSCRIPTION_TIMER: Millis = 20 * SECOND;

/// A retransmission timer.
#[derive(Clone, Copy)]
pub(crate) struct Timer {
    pub due: Millis,
    pub resends: u32,
}

/// The peer answered none of the resends.
pub(crate) struct GaveUp;

impl Timer {
    pub(crate) fn start(now: Millis) -> Self {
        Self {
            due: now + RETRANSMISSION_TIMER,
            resends: 0,
        }
    }

    /// Whether it is time to resend.
    pub(crate) fn fire(&mut self, max_resends: u32, now: Millis) -> Result<bool, GaveUp> {
        match self.due <= now {
            false => Ok(false),
            true if self.resends >= max_resends => Err(GaveUp),
            true => {
                *self = Self {
                    resends: self.resends + 1,
                    ..Self::start(now)
                };
                Ok(true)
            }
        }
    }
}
