//! The time that both captures cover.

use std::ops::RangeInclusive;

use crate::capture::{End, Span, Timestamp};
use crate::session::LONGEST_DELAY;

/// The time that both captures cover, on the first capture's clock.
#[derive(Clone, Debug)]
pub(super) struct Coverage {
    pub files: [RangeInclusive<Timestamp>; 2],
    /// How long a packet may be on its way.
    pub margin: Span,
    /// The capture that ends first may only have had nothing more to record, as one with a filter
    /// does when the link fails. The rest of the other is then judged by itself.
    pub judges_rest: bool,
}

impl Coverage {
    pub(super) fn start(&self) -> Timestamp {
        *self.files[End::First]
            .start()
            .max(self.files[End::Second].start())
    }

    pub(super) fn common_end(&self) -> Timestamp {
        *self.files[End::First]
            .end()
            .min(self.files[End::Second].end())
    }

    /// The end of the time that is judged.
    pub(super) fn end(&self) -> Timestamp {
        if self.judges_rest {
            *self.files[End::First]
                .end()
                .max(self.files[End::Second].end())
        } else {
            self.common_end()
        }
    }

    pub(super) fn is_judged(&self, time: Timestamp) -> bool {
        (self.start()..=self.end()).contains(&time)
    }

    /// Whether a packet of this time may be judged, or be in the other capture too.
    pub(super) fn is_near(&self, time: Timestamp) -> bool {
        (self.start() - LONGEST_DELAY..=self.end() + LONGEST_DELAY).contains(&time)
    }

    /// Whether the receiver's capture was running when a packet that was sent at this time should have arrived.
    pub(super) fn would_show_arrival(&self, receiver: End, sent: Timestamp) -> bool {
        let file = &self.files[receiver];
        file.contains(&sent) && file.contains(&(sent + self.margin))
    }

    pub(super) fn would_show_sending(&self, sender: End, arrived: Timestamp) -> bool {
        let file = &self.files[sender];
        file.contains(&arrived) && file.contains(&(arrived - self.margin))
    }
}
