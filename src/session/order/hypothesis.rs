//! One way to read a stream's sequence numbers, and how unlikely it is.

use std::cmp::Ordering;

use super::arrival::{Arrival, Asked, Placed, Position};
use super::ip_ids::{self, IpIds};
use crate::capture::{Span, Timestamp};
use crate::session::config::Timers;
use crate::session::sender::NEAR;

/// How unlikely something is. Each unit roughly halves the odds, and costs add up.
pub(super) type Cost = f64;

/// A restart, by how well a request bears it out.
const RESTART_AFTER_REQUEST: Cost = 3.0;
const RESTART_NEAR_REQUEST: Cost = 6.0;
const RESTART_WITHOUT_REQUEST: Cost = 10.0;
/// A count that begins with no flush breaks RFC 2091 section 4.2.
const RESTART_WITHOUT_FLUSH: Cost = 12.0;
/// Routers count from 0 or 1, but no RFC says that they must.
const ANY_FIRST_NUMBER: Cost = 12.0;
/// An incarnation all of whose other packets were lost.
const UNSEEN_INCARNATION: Cost = 4.0;
/// Numbers that were used up, or a router that came back, sooner than timers allow.
const TOO_SOON: Cost = 4.0;
/// A delayed packet, on a link that has not delayed one yet, and on one that has.
const FIRST_DELAY: Cost = 4.0;
const FURTHER_DELAY: Cost = 2.5;
/// With several packets in flight, a resend follows later numbers as a matter of course.
/// It must cost less than a further delay, or every resend would pass for a packet from before a restart.
const RESEND_AMONG_OTHERS: Cost = 2.0;
/// The same, with a number below any that is remembered.
const RESEND_BEFORE_ALL: Cost = 3.0;
/// Such a number, after a silence in which its sender would have given up.
const AFTER_GIVING_UP: Cost = 6.0;

/// An order that the sender's IP ids contradict.
const AGAINST_IP_IDS: Cost = 12.0;
/// The same, where they show it to be just older. Ids that count up may only have been written in capture order.
const AGAINST_CLOSE_IP_IDS: Cost = 32.0;

/// No retransmit timer is shorter, and no router restarts sooner without saying so.
const SHORTEST_TIMER: Span = Span::millis(500);
/// A router repeats its request this often, at least (RFC 2091 section 4.1).
const REQUEST_INTERVAL: Span = Span::seconds(6);
/// No link holds a packet back for longer.
pub(crate) const LONGEST_DELAY: Span = Span::seconds(60);
/// How far back the incarnation of a delayed packet may be.
const EARLIER_INCARNATIONS: i32 = 6;

/// How long a response may still come: its sender resends it until it gives up (RFC 2091 section 6.3),
/// and the link may delay it.
pub(super) fn longest_absence(timers: &Timers) -> Span {
    timers.give_up.max(LONGEST_DELAY)
}

#[derive(Clone, Default)]
pub(super) struct Hypothesis {
    /// Of the arrivals that are not decided yet.
    pub positions: Vec<Position>,
    pub cost: Cost,
    /// Of the delayed packets that it has needed.
    pub longest_delay: Option<Span>,
    /// Its latest restart, while no request has borne that out.
    unexplained_restart: Option<(Timestamp, Cost)>,
}

impl Hypothesis {
    /// Every way to go on with one more arrival. `seen` has those before it, as this hypothesis places them.
    pub(super) fn continuations(
        &self,
        seen: &[Placed<'_>],
        arrival: &Arrival,
        ids: &IpIds,
        timers: &Timers,
    ) -> Vec<Self> {
        let Some(current) = seen.iter().map(|placed| placed.position.incarnation).max() else {
            return vec![self.with(Position::default(), 0.0)];
        };
        (current - EARLIER_INCARNATIONS..=current)
            .filter_map(|incarnation| self.within(incarnation, seen, arrival, timers))
            .chain([self.restarting(current + 2, seen, arrival)])
            .chain(self.of_unseen_incarnation(current, seen, arrival))
            .chain(self.of_earliest_incarnation(seen, arrival, ids))
            .map(|next| next.checked_by_ip_ids(seen, arrival, ids))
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

    fn checked_by_ip_ids(mut self, seen: &[Placed<'_>], arrival: &Arrival, ids: &IpIds) -> Self {
        let (Some(own), Some(&position)) = (arrival.numbered_by_ip(), self.positions.last()) else {
            return self;
        };
        let own_placed = Placed { arrival, position };
        // A resend has a new id, and keeps its place.
        let is_contradiction = |first: &Placed<'_>, second: &Placed<'_>| {
            let may_be_resend = !second.arrival.starts_table()
                && !first.arrival.starts_table()
                && first.position.incarnation == second.position.incarnation;
            second.position < first.position && !may_be_resend
        };
        let contradicts = |placed: &Placed<'_>| match placed
            .arrival
            .numbered_by_ip()
            .and_then(|other| ids.order(own, other))
        {
            Some(Ordering::Less) => is_contradiction(&own_placed, placed),
            Some(Ordering::Greater) => is_contradiction(placed, &own_placed),
            Some(Ordering::Equal) | None => false,
        };
        let cost = |placed: &Placed<'_>| match placed.arrival.ip_id {
            Some(other) if ip_ids::is_just_before(own.0, other) => AGAINST_CLOSE_IP_IDS,
            _ => AGAINST_IP_IDS,
        };
        self.cost += seen
            .iter()
            .filter(|placed| contradicts(placed))
            .map(cost)
            .fold(0.0, Cost::max);
        self
    }

    fn restarting(&self, incarnation: i32, seen: &[Placed<'_>], arrival: &Arrival) -> Self {
        let now = arrival.stamp.steady;
        let previous = seen.last().map(|placed| placed.arrival);
        let pause = previous.map_or(Span::ZERO, |previous| now - previous.stamp.steady);
        let restart = match arrival.since_request {
            _ if !arrival.starts_table() => RESTART_WITHOUT_FLUSH,
            Some(since) if since <= REQUEST_INTERVAL && arrival.asked != Asked::No => {
                RESTART_AFTER_REQUEST
            }
            Some(since) if since <= REQUEST_INTERVAL * 2 => RESTART_NEAR_REQUEST,
            _ => RESTART_WITHOUT_REQUEST,
        };
        let first_number = cost_of_first_number(arrival, pause);
        // BIRD shuts down with an empty flush, and may be back at once.
        let follows_shutdown =
            previous.is_some_and(|previous| previous.flush && previous.content.routes.is_empty());
        let haste = if pause < SHORTEST_TIMER && !follows_shutdown {
            TOO_SOON
        } else {
            0.0
        };
        let mut next = self.with(
            Position {
                incarnation,
                number: 0,
            },
            restart + first_number + haste,
        );
        next.unexplained_restart =
            (arrival.starts_table() && restart > RESTART_AFTER_REQUEST).then_some((now, restart));
        next
    }

    /// The arrival may be all that comes of the incarnation before the current one.
    fn of_unseen_incarnation(
        &self,
        current: i32,
        seen: &[Placed<'_>],
        arrival: &Arrival,
    ) -> Option<Self> {
        let mut since = seen
            .iter()
            .filter(|placed| placed.position.incarnation == current);
        let began_at_power_on =
            since.any(|placed| placed.arrival.flush || placed.arrival.since_request.is_some());
        if !began_at_power_on || !arrival.starts_table() {
            return None;
        }
        let position = Position {
            incarnation: current - 1,
            number: 0,
        };
        let is_taken = seen
            .iter()
            .any(|placed| placed.position.incarnation == position.incarnation);
        // An RFC 1582 number says nothing of age (section 2.8), so it takes other evidence to call it old.
        let doubt = if arrival.fragment.is_some() {
            ANY_FIRST_NUMBER
        } else {
            UNSEEN_INCARNATION
        };
        let cost = RESTART_AFTER_REQUEST + cost_of_first_number(arrival, LONGEST_DELAY) + doubt;
        self.arriving(position, seen, arrival, cost)
            .filter(|_| !is_taken)
    }

    /// The arrival may be from before all that has been seen, if its IP id says so.
    fn of_earliest_incarnation(
        &self,
        seen: &[Placed<'_>],
        arrival: &Arrival,
        ids: &IpIds,
    ) -> Option<Self> {
        let earliest = seen.iter().min_by_key(|placed| placed.position)?;
        let own = arrival.numbered_by_ip()?;
        let other = earliest.arrival.numbered_by_ip()?;
        let is_earlier = ip_ids::is_just_before(own.0, other.0) && ids.order(own, other)?.is_lt();
        if !is_earlier || !arrival.starts_table() {
            return None;
        }
        let position = Position {
            incarnation: earliest.position.incarnation - 1,
            number: 0,
        };
        self.arriving(
            position,
            seen,
            arrival,
            RESTART_AFTER_REQUEST + ANY_FIRST_NUMBER + UNSEEN_INCARNATION,
        )
    }

    /// `None` if the arrival cannot be of that incarnation.
    fn within(
        &self,
        incarnation: i32,
        seen: &[Placed<'_>],
        arrival: &Arrival,
        timers: &Timers,
    ) -> Option<Self> {
        let own = || {
            seen.iter()
                .filter(|placed| placed.position.incarnation == incarnation)
        };
        let newest = own().max_by_key(|placed| placed.position)?;
        let oldest = own().min_by_key(|placed| placed.position)?;
        let ahead = i64::from(
            arrival
                .sequence
                .since(newest.arrival.sequence)
                .cast_signed(),
        );
        if ahead.abs() > NEAR.into() {
            return None;
        }
        let position = Position {
            incarnation,
            number: newest.position.number + ahead,
        };
        if own().any(|placed| placed.position == position && !placed.arrival.agrees_with(arrival)) {
            return None;
        }
        let numbering = if ahead > 0 {
            cost_of_skipping(
                ahead - 1,
                arrival.stamp.steady - newest.arrival.stamp.steady,
            )
        } else if position < oldest.position {
            // A sender begins with a flush, and waits for its ack.
            if oldest.arrival.flush && !arrival.flush {
                return None;
            }
            let silence = arrival.stamp.steady - seen.last()?.arrival.stamp.steady;
            let lateness = if silence > longest_absence(timers) {
                AFTER_GIVING_UP
            } else {
                0.0
            };
            lateness + cost_of_skipping(oldest.position.number - position.number - 1, LONGEST_DELAY)
        } else if own().all(|placed| placed.position != position) {
            // Its number was not lost after all.
            -cost_of_skipping(1, LONGEST_DELAY)
        } else {
            0.0
        };
        self.arriving(position, seen, arrival, numbering)
    }

    /// Adds the cost of arriving after responses that were sent later, if it does.
    fn arriving(
        &self,
        position: Position,
        seen: &[Placed<'_>],
        arrival: &Arrival,
        cost: Cost,
    ) -> Option<Self> {
        let later = || seen.iter().filter(|placed| placed.position > position);
        let Some(first_later) = later().next() else {
            return Some(self.with(position, cost));
        };
        let follows_its_own = |previous: &Placed<'_>| {
            previous.position > position
                && arrival.is_next_fragment_after(previous.arrival)
                && arrival.stamp.steady - previous.arrival.stamp.steady < SHORTEST_TIMER
        };
        if seen.last().is_some_and(follows_its_own) {
            return None;
        }
        // Where it was captured as it left, no link has delayed it. It can only be a resend.
        let is_resend = seen.iter().any(|placed| placed.position == position)
            && later().all(|placed| placed.position.incarnation == position.incarnation);
        if arrival.is_in_transit && !is_resend {
            return None;
        }
        if !arrival.starts_table()
            && later().all(|placed| {
                !placed.arrival.flush && placed.position.incarnation == position.incarnation
            })
        {
            let is_before_all = later().count() == seen.len();
            let resend = if is_before_all {
                RESEND_BEFORE_ALL
            } else {
                RESEND_AMONG_OTHERS
            };
            return Some(self.with(position, cost + resend));
        }
        let delay = (arrival.stamp.steady - first_later.arrival.stamp.steady).max(Span::ZERO);
        let has_restarted_since =
            later().any(|placed| placed.position.incarnation > position.incarnation);
        if has_restarted_since && delay > LONGEST_DELAY {
            return None;
        }
        let cost_of = |delay: Span| 2.0 * (1.0 + delay.as_seconds()).log2();
        let lateness = match self.longest_delay {
            None => FIRST_DELAY + cost_of(delay),
            Some(longest) => FURTHER_DELAY + (cost_of(delay) - cost_of(longest)).max(0.0) / 2.0,
        };
        let mut next = self.with(position, cost + lateness);
        next.longest_delay = self.longest_delay.max(Some(delay));
        Some(next)
    }
}

/// For a count that is first seen at this number, `time` after it can have begun.
fn cost_of_first_number(arrival: &Arrival, time: Span) -> Cost {
    match i64::from(arrival.sequence.0) {
        ..=1 => 0.0,
        lost => cost_of_skipping(lost, time).min(ANY_FIRST_NUMBER),
    }
}

/// For `count` numbers that have not been seen, and were used up within `time`.
fn cost_of_skipping(count: i64, time: Span) -> Cost {
    if count <= 0 {
        return 0.0;
    }
    let haste = if SHORTEST_TIMER * (count - 1) > time {
        TOO_SOON
    } else {
        0.0
    };
    2.0 + 2.0 * (count as f64).log2() + haste
}
