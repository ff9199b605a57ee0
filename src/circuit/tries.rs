//! A packet that is being repeated for want of an answer.

use super::call::Moment;
use crate::capture::Span;

/// No timer is shorter than this. A closer packet is a copy, or the next step of a negotiation.
const SHORTEST_TIMER: Span = Span::millis(400);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tries {
    /// The packet's name in its own standard.
    pub name: &'static str,
    pub first: Moment,
    pub last: Moment,
    pub count: u32,
}

impl Tries {
    pub(super) fn one(name: &'static str, now: Moment) -> Self {
        Self {
            name,
            first: now,
            last: now,
            count: 1,
        }
    }

    pub(super) fn add(tries: &mut Option<Self>, name: &'static str, now: Moment) {
        let tries = tries.get_or_insert(Self::one(name, now));
        if now.steady - tries.last.steady >= SHORTEST_TIMER {
            tries.last = now;
            tries.count = tries.count.saturating_add(1);
        }
    }
}
