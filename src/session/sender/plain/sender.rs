//! Follows a plain speaker through its updates, and the silences between them.

use std::ops::Range;

use super::interval::Interval;
use super::whole_updates::WholeUpdates;
use crate::capture::{FrameId, Span, Timestamp};
use crate::link::Address;
use crate::session::{
    Content, Context, Fact, Fate, Offered, Packet, RouteEntry, Silence, Stamp, Table, Timers,
    Withdrawal,
};
use crate::wire::Protocol;

/// A router has sent all the packets of one update, or of its shutdown, within this time.
const ONE_UPDATE: Span = Span::seconds(5);
/// A switch floods a few unicasts before it learns an address. This many updates are no accident.
const UNICAST_UPDATES_TO_BE_SURE: u64 = 3;
/// The timeout is six update intervals (RFC 2453 section 3.8), and those who shorten one shorten both.
const INTERVALS_IN_A_TIMEOUT: i64 = 6;
/// IPX's timeout is three intervals, and no router has fewer.
const FEWEST_INTERVALS_IN_A_TIMEOUT: i64 = 3;
/// A withdrawn route is advertised for four intervals, so a gap of that length may hide the withdrawal.
const INTERVALS_IN_A_WITHDRAWAL: i64 = 4;

#[derive(Clone, Default)]
pub(crate) struct Sender {
    interval: Interval,
    whole_updates: WholeUpdates,
    /// The speaker's latest response, leaving out those that can only be answers.
    latest_update: Option<Stamp>,
    has_updated_all: bool,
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

    /// To be called before the table takes the response.
    pub(crate) fn on_response(
        &mut self,
        packet: &Packet<'_>,
        content: &Content,
        table: &mut Table,
        cx: &mut Context<'_>,
    ) {
        let now = packet.stamp;
        let envelope = &packet.datagram.envelope;
        self.has_other_audience |= *self.first_audience.get_or_insert(now.dst) != now.dst;
        let is_to_all = packet.is_to_all();
        // IPX sends only answers by unicast.
        let is_between_routers =
            !packet.message.protocol.is_ipx() && envelope.ports.src == envelope.ports.dst;
        if !is_to_all && !is_between_routers {
            return;
        }
        self.state_silence(table, cx);
        if is_to_all && !self.has_updated_all {
            // Until now there were only answers to requests.
            self.has_updated_all = true;
            self.interval = Interval::default();
        }
        if is_to_all == self.has_updated_all {
            self.follow_routes(packet, content, table, cx);
        }
        self.has_offered |= content.routes.iter().any(RouteEntry::is_reachable);
        if is_to_all {
            self.follow_withdrawal(content, cx);
        }
        self.expire_routes(table, cx);
        self.latest_update = Some(now);
    }

    /// A speaker whose responses are discarded is not silent.
    pub(crate) fn on_discarded_response(&mut self, now: Stamp) {
        self.latest_update = self.latest_update.and(Some(now));
        self.whole_updates.on_unknown_routes(now.frame);
    }

    pub(crate) fn finish(&mut self, table: &mut Table, cx: &mut Context<'_>) {
        if let Some(frames) = self.whole_updates.finish() {
            self.state_left_out(frames, table, cx);
        }
        self.state_silence(table, cx);
        self.expire_routes(table, cx);
        if table.has_reachable() {
            self.withdrawal = None;
        }
    }

    /// States the time since the latest update, if that may prove to be too long.
    fn state_silence(&mut self, table: &Table, cx: &mut Context<'_>) {
        let Some(silence) = self.silence_until(cx.now.steady) else {
            return;
        };
        let interval = self
            .interval
            .steady()
            .or(self.interval.latest().map(|(_, length)| length));
        let may_be_too_long = silence.length >= cx.timers.database
            || interval.is_some_and(|interval| silence.length >= interval * INTERVALS_IN_A_TIMEOUT);
        if may_be_too_long {
            let routes = table.offered_at(silence.last.steady, cx.timers).collect();
            cx.emit(Fact::FellSilent(silence, routes));
        }
    }

    fn follow_routes(
        &mut self,
        packet: &Packet<'_>,
        content: &Content,
        table: &Table,
        cx: &mut Context<'_>,
    ) {
        let now = *cx.now;
        let steady = self.interval.steady();
        let may_hide_withdrawal = self
            .silence_until(now.steady)
            .zip(steady)
            .is_some_and(|(silence, steady)| silence.length >= steady * INTERVALS_IN_A_WITHDRAWAL);
        let may_lack_routes = content.is_truncated
            || packet.sighting.fate() == Some(Fate::Lost)
            || cx.losses().is_near(now.steady, cx.timers);
        if may_hide_withdrawal || may_lack_routes {
            self.whole_updates.on_unknown_routes(now.frame);
        }
        // Each service of a NetWare server may have its own timer, of up to a minute.
        let spacing = match packet.message.protocol {
            Protocol::IpxSap => Span(cx.timers.database.0 / 4),
            _ => Span(steady.unwrap_or(ONE_UPDATE).0 / 2),
        };
        if let Some(began) = self.interval.on_update(content, table.changes(), cx)
            && let Some(frames) = self.whole_updates.on_whole(began, now, spacing)
        {
            self.state_left_out(frames, table, cx);
        }
        self.whole_updates.on_entries(content.routes.len());
    }

    fn follow_withdrawal(&mut self, content: &Content, cx: &Context<'_>) {
        if content.routes.is_empty() {
            return;
        }
        if content.is_truncated || content.routes.iter().any(RouteEntry::is_reachable) {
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

    /// Runs the timeout. A route may expire before three whole updates have been counted, as when the others keep changing.
    fn expire_routes(&mut self, table: &mut Table, cx: &mut Context<'_>) {
        // A sweep visits every route, so it is not made for every packet.
        if cx.since(self.swept) * INTERVALS_IN_A_TIMEOUT < cx.timers.database {
            return;
        }
        self.swept = cx.now.steady;
        let mut expired = table.expire_temporary(cx);
        let Some(latest) = self
            .latest_update
            .filter(|latest| cx.since(latest.steady) < cx.timers.database)
        else {
            return;
        };
        expired.retain(|route| {
            !self.whole_updates.has_judged(route.frame)
                && (latest.steady - route.advertised) * 2 >= cx.timers.database
        });
        self.state_dropped(expired, cx);
    }

    fn state_left_out(&self, frames: Range<FrameId>, table: &Table, cx: &mut Context<'_>) {
        let routes = table
            .offered()
            .filter(|route| frames.contains(&route.frame));
        self.state_dropped(routes.collect(), cx);
    }

    fn state_dropped(&self, mut routes: Vec<Offered>, cx: &mut Context<'_>) {
        routes.retain(|route| route.was_sent_to_all || !self.has_updated_all);
        if !routes.is_empty() {
            cx.emit(Fact::LeftOut(routes));
        }
    }

    pub(crate) fn silence_until(&self, now: Timestamp) -> Option<Silence> {
        let last = self.latest_update?;
        let length = now - last.steady;
        Some(Silence { last, length })
    }

    /// The withdrawal of all its routes, if it sent nothing else up to `latest`, its last message.
    pub(crate) fn last_withdrawal(&self, latest: Stamp) -> Option<Withdrawal> {
        // A router that has nothing but poisoned routes sends the same from the start.
        let is_shutdown = |withdrawal: &Withdrawal| {
            self.has_offered || latest.steady - withdrawal.first.steady <= ONE_UPDATE
        };
        let has_gone_on = latest.steady - self.latest_update?.steady > ONE_UPDATE;
        self.withdrawal.filter(is_shutdown).filter(|_| !has_gone_on)
    }

    /// How long the speaker's pace suggests that routes last, where it runs.
    pub(crate) fn timeout(&self, timers: &Timers) -> Span {
        let usual = self.usual_interval().unwrap_or_default();
        let longest = timers.database.max(usual * FEWEST_INTERVALS_IN_A_TIMEOUT);
        let by_pace = |steady: Span| steady.max(usual) * INTERVALS_IN_A_TIMEOUT;
        self.interval
            .steady()
            .map_or(longest, |steady| by_pace(steady).min(longest))
    }

    pub(crate) fn usual_interval(&self) -> Option<Span> {
        self.interval.usual()
    }

    /// The time between its last two updates.
    pub(crate) fn latest_interval(&self) -> Option<Silence> {
        let (last, length) = self.interval.latest()?;
        Some(Silence { last, length })
    }

    pub(crate) fn latest_update(&self) -> Option<Stamp> {
        self.latest_update
    }

    /// Whether a capture of its link can be expected to have all its updates.
    pub(crate) fn is_in_view(&self) -> bool {
        self.has_updated_all || self.interval.count() >= UNICAST_UPDATES_TO_BE_SURE
    }

    /// How many times it has repeated its table.
    pub(crate) fn repeats(&self) -> u64 {
        self.interval.count()
    }

    /// Whether any of its updates has had a reachable route.
    pub(crate) fn has_offered(&self) -> bool {
        self.has_offered
    }

    pub(crate) fn has_updated_all(&self) -> bool {
        self.has_updated_all
    }

    pub(crate) fn has_responded_only_to(&self, dst: Address) -> bool {
        self.has_one_audience() && self.first_audience.is_none_or(|first| first == dst)
    }

    /// Whether all its responses have gone to one address.
    pub(crate) fn has_one_audience(&self) -> bool {
        !self.has_other_audience
    }
}
