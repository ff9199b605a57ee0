//! Time, and the RFCs' timers.

/// Milliseconds, since any start that the speaker's caller chooses.
pub(crate) type Millis = u64;

pub(crate) const SECOND: Millis = 1000;

/// RFC 2091 section 6, RFC 1582 section 7.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timers {
    pub retransmit: Millis,
    /// For how long RFC 2091 resends. RFC 1582 counts its resends instead.
    pub give_up: Millis,
    pub database: Millis,
    pub hold_down: Millis,
    pub poll: Millis,
    /// RFC 2091 section 6.4 leaves its length to the implementation.
    pub over_subscription: Millis,
    /// RFC 1582 section 2.1: changes wait a little, so that several go in one update.
    pub grouping: Millis,
}

impl Timers {
    pub(crate) const SUGGESTED: Self = Self {
        retransmit: 5 * SECOND,
        give_up: 180 * SECOND,
        database: 180 * SECOND,
        hold_down: 120 * SECOND,
        poll: 60 * SECOND,
        over_subscription: 20 * SECOND,
        grouping: 2 * SECOND,
    };

    /// RFC 1582 section 7.3.
    pub(crate) fn reassembly(&self) -> Millis {
        4 * self.retransmit
    }
}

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
