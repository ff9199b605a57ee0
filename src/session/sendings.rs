//! The times that one thing was sent, and when its sender should give up.

use super::Stamp;
use super::event::Context;
use crate::capture::{FrameNumber, Span, Timestamp};
use crate::limits;
use crate::wire::Dialect;

/// RFC 1582 section 7.2.
pub(super) const DEMAND_RESENDS: u32 = 10;

#[derive(Clone, Debug)]
pub(crate) struct Sendings {
    pub first: Stamp,
    pub count: u32,
    /// Boxed, since nearly everything is sent once.
    pub first_resend: Option<Box<Stamp>>,
    /// The frames after the first. If there are too many, the last is the latest.
    pub later: Vec<FrameNumber>,
    latest: Timestamp,
    resends: u32,
    give_up_at: Option<Timestamp>,
}

impl Sendings {
    pub(super) fn new(first: Stamp, cx: &Context<'_>) -> Self {
        let give_up_at =
            (cx.dialect == Dialect::Triggered).then(|| first.steady + cx.timers.give_up);
        Self {
            first,
            count: 1,
            first_resend: None,
            later: Vec::new(),
            latest: first.steady,
            resends: 0,
            give_up_at,
        }
    }

    /// Records a sending for want of an answer, and gives the time since the one before.
    pub(super) fn resend(&mut self, cx: &Context<'_>) -> Span {
        let interval = cx.since(self.latest);
        self.record(cx);
        self.first_resend.get_or_insert_with(|| cx.now.into());
        self.resends += 1;
        if cx.dialect == Dialect::Demand && self.resends == DEMAND_RESENDS {
            self.give_up_at
                .get_or_insert(cx.now.steady + cx.timers.retransmit);
        }
        interval
    }

    /// Records a sending that the peer asked for. It shows that the peer lives, so the count starts again.
    pub(super) fn send_on_request(&mut self, cx: &Context<'_>) {
        self.record(cx);
        self.resends = 0;
        if cx.dialect == Dialect::Demand && !self.is_given_up(cx) {
            self.give_up_at = None;
        }
    }

    fn record(&mut self, cx: &Context<'_>) {
        self.count = self.count.saturating_add(1);
        self.later.truncate(limits::RELATED_FRAMES - 1);
        self.later.push(cx.now.frame);
        self.latest = cx.now.steady;
    }

    pub(crate) fn latest_frame(&self) -> FrameNumber {
        self.later.last().copied().unwrap_or(self.first.frame)
    }

    pub(crate) fn duration(&self) -> Span {
        self.latest - self.first.steady
    }

    pub(super) fn give_up_at(&self) -> Option<Timestamp> {
        self.give_up_at
    }

    pub(super) fn is_given_up(&self, cx: &Context<'_>) -> bool {
        self.give_up_at
            .is_some_and(|deadline| deadline <= cx.now.steady)
    }

    /// Whether an answer should have come by now.
    pub(super) fn is_overdue(&self, cx: &Context<'_>) -> bool {
        cx.since(self.first.steady) >= cx.timers.retransmit || self.is_given_up(cx)
    }

    /// Whether it was still being resent well after the time to give up.
    pub(super) fn outlasted_patience(&self, cx: &Context<'_>) -> bool {
        self.give_up_at
            .is_some_and(|deadline| self.latest > deadline + cx.timers.retransmit)
    }
}
