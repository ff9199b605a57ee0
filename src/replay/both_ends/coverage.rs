//! The time that each capture covers, and so what it can show.

use std::ops::RangeInclusive;

use super::comparison::TOLERANCE;
use crate::capture::{End, Span, Timestamp};

/// All times are on the first capture's clock.
#[derive(Clone, Debug)]
pub(super) struct Coverage {
    pub files: [RangeInclusive<Timestamp>; 2],
    /// How long a packet may be on its way.
    pub margin: Span,
    /// The capture that ends first may only have had nothing more to record, as one with a filter
    /// does when the link fails. This is then the last time that its routers were heard.
    pub quiet_since: Option<Timestamp>,
}

impl Coverage {
    /// The capture that ends first.
    pub(super) fn shorter(&self) -> End {
        if self.files[End::First].end() < self.files[End::Second].end() {
            End::First
        } else {
            End::Second
        }
    }

    pub(super) fn end(&self) -> Timestamp {
        *self.files[self.shorter().other()].end()
    }

    pub(super) fn common_time(&self) -> Span {
        let [first, second] = &self.files;
        let start = *first.start().max(second.start());
        (*self.files[self.shorter()].end() - start).max(Span::ZERO)
    }

    /// Whether a packet was sent just as both captures ended.
    pub(super) fn is_last(&self, sent: Timestamp) -> bool {
        sent <= *self.files[self.shorter()].end() + self.margin
            && self.end() - sent <= self.margin + TOLERANCE
    }

    pub(super) fn has_fallen_quiet(&self, end: End, time: Timestamp) -> bool {
        end == self.shorter() && self.quiet_since.is_some_and(|since| since < time)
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
