//! Follows a plain speaker through its updates, and the silences between them.

use super::interval::Interval;

use crate::capture::{Span, Timestamp};
use crate::link::Address;
use crate::session::{Content, Context, Fact, RouteEntry, Silence, Stamp, Table, Withdrawal};

/// A router has sent all the packets of one update, or of its shutdown, within this time.
const ONE_UPDATE: Span = Span::seconds(5);
/// A switch floods a few unicasts before it learns an address. This many updates are no accident.
const UNICAST_UPDATES_TO_BE_SURE: u64 = 3;

#[derive(Clone, Default)]
pub(crate) struct Sender {
    interval: Interval,
    /// The time of the speaker's latest multicast or broadcast response.
    latest_update: Option<Timestamp>,
    latest_truncated: Option<Timestamp>,
    first_audience: Option<Address>,
    has_other_audience: bool,
    has_offered: bool,
    /// The first of the speaker's latest updates, if all their routes have been unreachable.
    withdrawal: Option<Withdrawal>,
    swept: Timestamp,
}

impl Sender {
    pub(crate) fn new(first: Stamp) -> Self {
        Self {
            swept: first.steady,
            ..Self::default()
        }
    }

    pub(crate) fn on_response(&mut self, content: &Content, cx: &Context<'_>) {
        self.interval.on_response(content, cx);
        self.has_other_audience |= *self.first_audience.get_or_insert(cx.now.dst) != cx.now.dst;
        if content.is_truncated {
            self.latest_truncated = Some(cx.now.steady);
        }
        if !cx.now.is_to_all() || content.routes.is_empty() {
            return;
        }
        self.latest_update = Some(cx.now.steady);
        if content.is_truncated || content.routes.iter().any(RouteEntry::is_reachable) {
            self.has_offered = true;
            self.withdrawal = None;
            return;
        }
        let withdrawal = self.withdrawal.get_or_insert(Withdrawal {
            first: *cx.now,
            routes: 0,
        });
        if cx.since(withdrawal.first.steady) <= ONE_UPDATE {
            withdrawal.routes += content.routes.len();
        }
    }

    /// To be called before each of its messages, and at the end of the capture. `last` is its latest message.
    pub(crate) fn run_timers(&mut self, last: Stamp, table: &mut Table, cx: &mut Context<'_>) {
        let silence = Silence {
            last,
            length: cx.since(last.steady),
        };
        // A router that has nothing but poisoned routes sends the same from the start.
        let is_shutdown = |withdrawal: &Withdrawal| {
            self.has_offered || last.steady - withdrawal.first.steady <= ONE_UPDATE
        };
        if let Some(withdrawal) = self.withdrawal.filter(is_shutdown)
            && silence.length >= ONE_UPDATE
            && !table.has_reachable()
        {
            cx.emit(Fact::WithdrewAll(withdrawal, silence));
        }
        // A sweep visits every route, so it is not made for every packet.
        if cx.since(self.swept) * 6 < cx.timers.database && silence.length < cx.timers.database {
            return;
        }
        self.swept = cx.now.steady;
        let mut expired = table.expire_temporary(cx);
        if silence.length >= cx.timers.database {
            expired.retain(|route| last.steady - route.advertised < cx.timers.database);
            return cx.emit(Fact::FellSilent(silence, expired));
        }
        let has_gone_on_without = |since: Timestamp| {
            self.latest_update
                .is_some_and(|update| (update - since) * 2 >= cx.timers.database)
                && self.latest_truncated < Some(since)
        };
        expired.retain(|route| route.was_sent_to_all && has_gone_on_without(route.advertised));
        if !expired.is_empty() {
            cx.emit(Fact::TimedOut(expired));
        }
    }

    pub(crate) fn usual_interval(&self) -> Option<Span> {
        self.interval.usual()
    }

    /// Whether a capture of its link can be expected to have all its updates.
    pub(crate) fn is_in_view(&self) -> bool {
        self.latest_update.is_some() || self.interval.count() >= UNICAST_UPDATES_TO_BE_SURE
    }

    pub(crate) fn has_updated_all(&self) -> bool {
        self.latest_update.is_some()
    }

    pub(crate) fn has_responded_only_to(&self, dst: Address) -> bool {
        self.has_one_audience() && self.first_audience.is_none_or(|first| first == dst)
    }

    /// Whether all its responses have gone to one address.
    pub(crate) fn has_one_audience(&self) -> bool {
        !self.has_other_audience
    }
}
