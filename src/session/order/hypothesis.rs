//! One way to read a stream's sequence numbers, and how unlikely it is.

use std::cmp::Ordering;

use super::ip_ids::{self, IpIds};
use super::weights::*;
use crate::capture::{Span, Timestamp};
use crate::limits;
use crate::session::{Asked, LONGEST_DELAY, NEAR, Position, SHORTEST_TIMER, Sending, Timers};

/// A router repeats its request this often, at least (RFC 2091 section 4.1).
const REQUEST_INTERVAL: Span = Span::seconds(6);

/// An earlier sending, where one hypothesis puts it.
#[derive(Clone, Copy)]
pub(super) struct Seen<'a> {
    pub sending: &'a Sending,
    pub position: Position,
}

/// What is known of a sending besides the earlier ones that it is weighed against.
pub(super) struct Clues<'a> {
    pub ids: &'a IpIds,
    pub timers: &'a Timers,
    /// The longest step forward that needs no restart to explain it.
    pub reach: u16,
    /// The sending may be a late one whose neighbours are not among those weighed: its number was skipped, or the stream is busy.
    pub may_be_very_late: bool,
}

/// Whether the sender has lately sent a request, as a router does when it restarts.
pub(super) fn has_asked_lately(sending: &Sending) -> bool {
    sending
        .since_request
        .is_some_and(|since| since <= REQUEST_INTERVAL * 2)
}

#[derive(Clone, Default)]
pub(super) struct Hypothesis {
    /// The position of each undecided sending.
    pub positions: Vec<Position>,
    pub cost: Cost,
    /// The longest that the link must have held a packet back.
    pub longest_delay: Option<Span>,
    /// The time and cost of the latest supposed restart, while no request has confirmed it.
    unexplained_restart: Option<(Timestamp, Cost)>,
}

impl Hypothesis {
    pub(super) fn new(longest_delay: Option<Span>) -> Self {
        Self {
            longest_delay,
            ..Self::default()
        }
    }

    /// Every way to extend this hypothesis by one sending. `seen` has the earlier sendings, at this hypothesis's positions.
    pub(super) fn continuations(
        &self,
        seen: &[Seen<'_>],
        sending: &Sending,
        clues: &Clues<'_>,
    ) -> Vec<Self> {
        let ids = clues.ids;
        let incarnations = seen.iter().map(|earlier| earlier.position.incarnation);
        let Some(current) = incarnations.max() else {
            return vec![self.with(Position::default(), 0.0)];
        };
        (current - limits::EARLIER_INCARNATIONS..=current)
            .filter_map(|incarnation| self.within(incarnation, seen, sending, clues))
            .chain([self.restarting(current + 2, seen, sending)])
            .chain(self.of_unseen_incarnation(current, seen, sending))
            .chain(self.of_earliest_incarnation(seen, sending, ids))
            .map(|next| next.checked_by_ip_ids(seen, sending, ids))
            .collect()
    }

    pub(super) fn by_cost(&self, other: &Self) -> Ordering {
        self.cost.total_cmp(&other.cost)
    }

    pub(super) fn with(&self, position: Position, cost: Cost) -> Self {
        let mut next = self.clone();
        next.positions.push(position);
        next.cost += cost;
        next
    }

    /// A restarted router's request may be lost or delayed, and come after its flush.
    pub(super) fn on_request(&mut self, now: Timestamp, within: Span) {
        if let Some((when, cost)) = self.unexplained_restart.take()
            && now - when < within
        {
            self.cost -= cost - RESTART_AFTER_REQUEST - 1.0;
        }
    }

    /// A restarted router that acknowledges a flush has had its answer, whatever became of its request.
    pub(super) fn on_ack_of_table(&mut self, now: Timestamp, within: Span) {
        if let Some((when, cost)) = &mut self.unexplained_restart
            && now - *when < within
            && *cost > RESTART_NEAR_REQUEST
        {
            self.cost -= *cost - RESTART_NEAR_REQUEST;
            *cost = RESTART_NEAR_REQUEST;
        }
    }

    pub(super) fn latest_incarnation(&self) -> Option<i32> {
        self.positions
            .iter()
            .map(|position| position.incarnation)
            .max()
    }

    fn checked_by_ip_ids(mut self, seen: &[Seen<'_>], sending: &Sending, ids: &IpIds) -> Self {
        let (Some(own), Some(&position)) = (sending.numbered_by_ip(), self.positions.last()) else {
            return self;
        };
        let own_seen = Seen { sending, position };
        // A resend has a new id, and keeps its place.
        let is_contradiction = |first: &Seen<'_>, second: &Seen<'_>| {
            let may_be_resend = !second.sending.starts_table()
                && !first.sending.starts_table()
                && first.position.incarnation == second.position.incarnation;
            second.position < first.position && !may_be_resend
        };
        let order_by_id = |earlier: &Seen<'_>| ids.order(own, earlier.sending.numbered_by_ip()?);
        let contradicts = |earlier: &Seen<'_>| match order_by_id(earlier) {
            Some(Ordering::Less) => is_contradiction(&own_seen, earlier),
            Some(Ordering::Greater) => is_contradiction(earlier, &own_seen),
            Some(Ordering::Equal) | None => false,
        };
        if seen.iter().any(contradicts) {
            self.cost += AGAINST_IP_IDS;
        }
        self
    }

    fn restarting(&self, incarnation: i32, seen: &[Seen<'_>], sending: &Sending) -> Self {
        let now = sending.stamp.steady;
        let previous = seen.last().map(|earlier| earlier.sending);
        let pause = previous.map_or(Span::ZERO, |previous| now - previous.stamp.steady);
        let restart = match sending.since_request {
            _ if !sending.starts_table() => RESTART_UNANNOUNCED,
            Some(since) if since <= REQUEST_INTERVAL && sending.asked != Asked::No => {
                RESTART_AFTER_REQUEST
            }
            _ if has_asked_lately(sending) => RESTART_NEAR_REQUEST,
            _ => RESTART_UNANNOUNCED,
        };
        let first_number = cost_of_first_number(sending, pause);
        // BIRD shuts down with an empty flush, and may be back at once.
        let follows_shutdown = previous.is_some_and(Sending::is_empty_flush);
        let is_hasty = pause < SHORTEST_TIMER && !follows_shutdown;
        let haste = if is_hasty { TOO_SOON } else { 0.0 };
        let cost = restart + first_number + haste;
        let mut next = self.with(Position::first_of(incarnation), cost);
        next.unexplained_restart =
            (sending.starts_table() && restart > RESTART_AFTER_REQUEST).then_some((now, restart));
        next
    }

    /// Supposes that the sender restarted twice, and that this is the only packet seen from between the two restarts.
    fn of_unseen_incarnation(
        &self,
        current: i32,
        seen: &[Seen<'_>],
        sending: &Sending,
    ) -> Option<Self> {
        let mut since = seen
            .iter()
            .filter(|earlier| earlier.position.incarnation == current);
        let began_at_power_on =
            since.any(|earlier| earlier.sending.flush || earlier.sending.since_request.is_some());
        if !began_at_power_on || !sending.starts_table() {
            return None;
        }
        let position = Position::first_of(current - 1);
        let is_taken = seen
            .iter()
            .any(|earlier| earlier.position.incarnation == position.incarnation);
        // An RFC 1582 number says nothing of age (section 2.8), so it takes other evidence to call it old.
        let doubt = if sending.fragment.is_some() {
            ANY_FIRST_NUMBER
        } else {
            UNSEEN_INCARNATION
        };
        let cost = RESTART_AFTER_REQUEST + cost_of_first_number(sending, LONGEST_DELAY) + doubt;
        self.arriving(position, seen, sending, cost)
            .filter(|_| !is_taken)
    }

    /// Supposes that the sending is from before a restart that preceded all the others, if its IP id says so.
    fn of_earliest_incarnation(
        &self,
        seen: &[Seen<'_>],
        sending: &Sending,
        ids: &IpIds,
    ) -> Option<Self> {
        let earliest = seen.iter().min_by_key(|earlier| earlier.position)?;
        let own = sending.numbered_by_ip()?;
        let other = earliest.sending.numbered_by_ip()?;
        let is_earlier = ip_ids::is_just_before(own.0, other.0) && ids.order(own, other)?.is_lt();
        if !is_earlier || !sending.starts_table() {
            return None;
        }
        let position = Position::first_of(earliest.position.incarnation - 1);
        let cost = RESTART_AFTER_REQUEST + ANY_FIRST_NUMBER + UNSEEN_INCARNATION;
        self.arriving(position, seen, sending, cost)
    }

    /// Supposes that the sending belongs to this incarnation. Returns `None` if it cannot.
    fn within(
        &self,
        incarnation: i32,
        seen: &[Seen<'_>],
        sending: &Sending,
        clues: &Clues<'_>,
    ) -> Option<Self> {
        let own = || {
            seen.iter()
                .filter(|earlier| earlier.position.incarnation == incarnation)
        };
        let newest = own().max_by_key(|earlier| earlier.position)?;
        let oldest = own().min_by_key(|earlier| earlier.position)?;
        let steps = sending.sequence.since(newest.sending.sequence);
        let ahead = i64::from(steps.cast_signed());
        let position = newest.position.plus(ahead);
        let is_very_late =
            clues.may_be_very_late && position < oldest.position && position.number > 0;
        if ahead > clues.reach.into()
            || (position < oldest.position.plus(-i64::from(NEAR)) && !is_very_late)
        {
            return None;
        }
        if own()
            .any(|earlier| earlier.position == position && !earlier.sending.agrees_with(sending))
        {
            return None;
        }
        let is_longer_original = |earlier: &Seen<'_>| {
            earlier.position == position
                && !sending.starts_table()
                && earlier.sending.content.routes.len() > sending.content.routes.len()
        };
        let numbering = if ahead > 0 {
            let elapsed = sending.stamp.steady - newest.sending.stamp.steady;
            // A sender with such long steps has given the numbers between to its other peers.
            let lost = if clues.reach > NEAR { 0 } else { ahead - 1 };
            cost_of_skipping(lost, elapsed)
        } else if is_very_late {
            0.0
        } else if position < oldest.position {
            // A sender begins with a flush, and waits for its ack.
            if oldest.sending.flush && !sending.flush {
                return None;
            }
            let silence = sending.stamp.steady - seen.last()?.sending.stamp.steady;
            let has_given_up = silence > clues.timers.longest_absence();
            let lateness = if has_given_up { AFTER_GIVING_UP } else { 0.0 };
            lateness + cost_of_skipping(oldest.position.number - position.number - 1, LONGEST_DELAY)
        } else if own().all(|earlier| earlier.position != position) {
            // Its number was not lost after all.
            -cost_of_skipping(1, LONGEST_DELAY)
        } else if own().any(is_longer_original) {
            SHORTER_RESEND
        } else {
            0.0
        };
        self.arriving(position, seen, sending, numbering)
    }

    /// Adds the cost of arriving after responses that were sent later, if it does.
    fn arriving(
        &self,
        position: Position,
        seen: &[Seen<'_>],
        sending: &Sending,
        cost: Cost,
    ) -> Option<Self> {
        let later = || seen.iter().filter(|earlier| earlier.position > position);
        let Some(first_later) = later().next() else {
            return Some(self.with(position, cost));
        };
        let follows_its_own = |previous: &Seen<'_>| {
            previous.position > position
                && sending.is_next_fragment_after(previous.sending)
                && sending.stamp.steady - previous.sending.stamp.steady < SHORTEST_TIMER
        };
        if seen.last().is_some_and(follows_its_own) {
            return None;
        }
        // Where it was captured as it left, no link has delayed it. It can only be a resend.
        let is_resend = seen.iter().any(|earlier| earlier.position == position)
            && later().all(|earlier| earlier.position.incarnation == position.incarnation);
        if sending.is_in_transit() && !is_resend {
            return None;
        }
        if !sending.starts_table()
            && later().all(|earlier| {
                !earlier.sending.flush && earlier.position.incarnation == position.incarnation
            })
        {
            return Some(self.with(position, cost + RESEND));
        }
        let delay = (sending.stamp.steady - first_later.sending.stamp.steady).max(Span::ZERO);
        let has_restarted_since =
            later().any(|earlier| earlier.position.incarnation > position.incarnation);
        if has_restarted_since && delay > LONGEST_DELAY {
            return None;
        }
        // A copy of a response from before a restart is as old as that response, unless a timer has resent it since.
        let copied = seen
            .iter()
            .rfind(|earlier| has_restarted_since && earlier.position == position);
        let age = copied
            .map(|copied| sending.stamp.steady - copied.sending.stamp.steady - REQUEST_INTERVAL);
        let delay = delay.max(age.unwrap_or_default().min(LONGEST_DELAY));
        let cost_of = |delay: Span| 2.0 * (1.0 + delay.as_seconds()).log2();
        let lateness = DELAY
            + self.longest_delay.map_or(cost_of(delay), |longest| {
                (cost_of(delay) - cost_of(longest)).max(0.0) / 2.0
            });
        let mut next = self.with(position, cost + lateness);
        next.longest_delay = self.longest_delay.max(Some(delay));
        Some(next)
    }
}

/// The cost of first seeing a restarted sender at this number, at most `time` after the restart.
fn cost_of_first_number(sending: &Sending, time: Span) -> Cost {
    match i64::from(sending.sequence.0) {
        ..=1 => 0.0,
        lost => cost_of_skipping(lost, time).min(ANY_FIRST_NUMBER),
    }
}

/// The cost of `count` numbers that were used up within `time`, and never seen.
fn cost_of_skipping(count: i64, time: Span) -> Cost {
    if count <= 0 {
        return 0.0;
    }
    let is_hasty = SHORTEST_TIMER * (count - 1) > time;
    let haste = if is_hasty { TOO_SOON } else { 0.0 };
    2.0 + 2.0 * (count as f64).log2() + haste
}
