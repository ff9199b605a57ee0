//! Virtual time, and the RFCs' timers.

/// Virtual time, in milliseconds from the start.
pub(crate) type Millis = u64;

pub(crate) const SECOND: Millis = 1000;
// RFC 2091 section 6, RFC 1582 section 7.
pub(crate) const RETRANSMISSION_TIMER: Millis = 5 * SECOND;
pub(crate) const REASSEMBLY_TIMER: Millis = 4 * RETRANSMISSION_TIMER;
pub(crate) const DATABASE_TIMER: Millis = 180 * SECOND;
pub(crate) const HOLD_DOWN_TIMER: Millis = 120 * SECOND;
pub(crate) const POLL_INTERVAL: Millis = 60 * SECOND;
/// RFC 2091 section 6.4 leaves its length to the implementation.
pub(crate) const OVER_SUBSCRIPTION_TIMER: Millis = 20 * SECOND;

/// A retransmission timer.
#[derive(Clone, Copy)]
pub(crate) struct Timer {
    pub due: Millis,
    resends: u32,
    interval: Millis,
}

/// How many resends a router makes before it gives up.
#[derive(Clone, Copy)]
pub(crate) enum ResendLimit {
    AtMost(u32),
    Unlimited,
}

/// The peer answered none of the resends.
pub(crate) struct GaveUp;

impl Timer {
    pub(crate) fn start(now: Millis) -> Self {
        Self::every(RETRANSMISSION_TIMER, now)
    }

    pub(crate) fn every(interval: Millis, now: Millis) -> Self {
        Self {
            due: now + interval,
            resends: 0,
            interval,
        }
    }

    pub(crate) fn is_due(&self, now: Millis) -> bool {
        self.due <= now
    }

    /// Counts a resend and starts again, unless that is one resend too many.
    pub(crate) fn restart(&mut self, limit: ResendLimit, now: Millis) -> Result<(), GaveUp> {
        if let ResendLimit::AtMost(most) = limit
            && self.resends >= most
        {
            return Err(GaveUp);
        }
        self.resends += 1;
        self.due = now + self.interval;
        Ok(())
    }
}
