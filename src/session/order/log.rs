//! A stream's recent responses, and the hypotheses about their order that are still open.

use std::cmp::Ordering;
use std::collections::VecDeque;

use super::arrival::{Arrival, Arrived, Asked, Placed, Position};
use super::differences::Differences;
use super::hypothesis::{Cost, Hypothesis, LONGEST_DELAY, longest_absence};
use super::ip_ids::IpIds;
use crate::capture::{FrameId, Span, Timestamp};
use crate::limits::push_sparingly;
use crate::session::config::Timers;
use crate::session::context::Context;
use crate::session::event::{Awaited, Fact, Harm, Jump, Open};
use crate::session::load::Load;
use crate::session::packet::Packet;
use crate::session::routes::Table;
use crate::session::sender::NEAR;
use crate::wire::{Role, Sequence};

/// While no more responses than this are remembered, each is kept for the give-up time.
const FEW: usize = 32;
/// Up to this many, each is kept for four retransmit timers.
const MOST: usize = 256;
/// A response's place is decided when this many more have arrived, at the latest.
const MOST_UNDECIDED: usize = 32;
const MOST_HYPOTHESES: usize = 48;
/// A hypothesis that is this much less likely than the best is dropped.
const MARGIN: Cost = 20.0;
/// One that is less than this behind leaves the best in doubt.
const IN_DOUBT: Cost = 8.0;
/// At the end, a hypothesis by which a late response has left wrong routes wins even if it is this
/// far behind. To miss that is the worse mistake, and more so on a link that is known to delay packets.
const WRONG_ROUTES: Cost = 3.0;
const WRONG_ROUTES_AMID_DELAYS: Cost = MARGIN;
const TIMER_PRECISION: Span = Span::millis(10);

#[derive(Clone, Copy)]
struct Newest {
    position: Position,
    sequence: Sequence,
    frame: FrameId,
}

#[derive(Clone)]
pub(crate) struct Order {
    arrivals: VecDeque<Arrival>,
    /// The positions of the earlier arrivals.
    decided: VecDeque<Position>,
    /// The ways to place the rest, best first. There is always one, and each places all of the rest.
    hypotheses: Vec<Hypothesis>,
    /// The last in the sender's order, of those that are decided.
    newest: Option<Newest>,
    restarted_at: Option<Timestamp>,
    /// The sender has restarted, and so has lost what it was told before this frame.
    forgot_before: Option<FrameId>,
    ip_ids: IpIds,
    routes: usize,
    differences: Differences,
}

impl Default for Order {
    fn default() -> Self {
        Self {
            arrivals: VecDeque::new(),
            decided: VecDeque::new(),
            hypotheses: vec![Hypothesis::default()],
            newest: None,
            restarted_at: None,
            forgot_before: None,
            ip_ids: IpIds::default(),
            routes: 0,
            differences: Differences::default(),
        }
    }
}

impl Order {
    /// Returns where the response stands by the best hypothesis, which later responses may overturn.
    pub(crate) fn on_response(&mut self, arrival: &Arrival, cx: &mut Context<'_>) -> Arrived {
        self.forget_old(cx);

        let arrived = match self.next_position(arrival) {
            Some(position) => {
                self.on_newest(arrival, position, cx);
                push_sparingly(&mut self.decided, position);
                Arrived::InOrder
            }
            None => self.weigh(arrival, &cx.timers),
        };
        self.routes += arrival.content.routes.len();
        push_sparingly(&mut self.arrivals, arrival.clone());
        while self.is_oldest_undecided_due() {
            self.decide_oldest(cx);
        }
        arrived
    }

    /// For every message of the sender, responses too.
    pub(crate) fn on_message(&mut self, packet: &Packet<'_>, timers: &Timers) {
        if packet.message.role() == Some(Role::Acknowledge) && packet.message.flush() != Some(false)
        {
            for hypothesis in &mut self.hypotheses {
                hypothesis.on_ack_of_table(packet.stamp.steady, timers.reassembly());
            }
            self.hypotheses.sort_by(Hypothesis::by_cost);
        }
        if let Some(id) = packet.datagram.envelope.ip_id() {
            self.ip_ids.on_message(id, packet.stamp);
        }
    }

    /// Whether the latest response may well be in order, and follow a restart that is not certain yet.
    pub(crate) fn may_follow_restart(&self) -> bool {
        let Some(newest) = self.newest.filter(|_| self.has_undecided()) else {
            return false;
        };
        let has_restart = |hypothesis: &&Hypothesis| {
            hypothesis
                .positions
                .last()
                .is_some_and(|last| last.incarnation > newest.position.incarnation)
        };
        self.plausible(IN_DOUBT)
            .any(|hypothesis| has_restart(&hypothesis))
    }

    pub(crate) fn on_request(&mut self, cx: &Context<'_>) {
        for hypothesis in &mut self.hypotheses {
            hypothesis.on_request(cx.now.steady, cx.timers.reassembly());
        }
        self.hypotheses.sort_by(Hypothesis::by_cost);
    }

    /// The receiver got a response that the capture missed, which may have set any route right.
    pub(crate) fn on_missed_response(&mut self) {
        self.differences = Differences::default();
    }

    /// Whether the link has doubled this response. One that comes a retransmit timer later may be a stored resend.
    pub(crate) fn is_doubled(&self, arrival: &Arrival, cx: &Context<'_>) -> bool {
        self.original_of(arrival).is_some_and(|index| {
            cx.since(self.arrivals[index].stamp.steady) * 4 < cx.timers.retransmit * 3
        })
    }

    /// If a restart has just been decided, the frame before which the sender has lost what it was told.
    pub(crate) fn take_restart(&mut self) -> Option<FrameId> {
        self.forgot_before.take()
    }

    /// Decides all, and returns the late responses whose harm stands in the receiver's table.
    pub(crate) fn finish(&mut self, table: &Table, cx: &mut Context<'_>) -> Vec<Open> {
        let Some((hypothesis, harms, shortfall)) = self.best_with_wrong_routes(table, cx) else {
            return self.conclude(table, cx);
        };
        if shortfall <= 0.0 {
            self.hypotheses = vec![hypothesis];
            return self.conclude(table, cx);
        }
        let mut open = self.conclude(table, cx);
        let doubts = harms.into_iter().filter(|_| shortfall <= IN_DOUBT);
        open.extend(doubts.map(|harm| Open {
            awaited: Awaited::Correction(Harm {
                may_be_restart: true,
                ..harm
            }),
            is_overdue: false,
        }));
        open
    }

    /// The best hypothesis by which the receiver has wrong routes, the harm, and by how much it falls short of being taken.
    fn best_with_wrong_routes(
        &self,
        table: &Table,
        cx: &mut Context<'_>,
    ) -> Option<(Hypothesis, Vec<Harm>, Cost)> {
        let [best, _, ..] = &self.hypotheses[..] else {
            return None;
        };
        if self
            .arrivals
            .back()
            .is_some_and(|latest| latest.is_in_transit)
        {
            return None;
        }
        let has_delays = best.longest_delay.is_some() || self.ip_ids.show_disorder();
        let mut since_restart = self
            .placed(best)
            .filter(|placed| Some(placed.position.incarnation) == best.latest_incarnation());
        let has_no_table = since_restart.all(|placed| placed.arrival.content.routes.is_empty());
        let needs_fewer_restarts =
            |hypothesis: &Hypothesis| hypothesis.latest_incarnation() < best.latest_incarnation();
        let rivals = self.hypotheses.iter().filter(|&hypothesis| {
            let is_credible = (has_delays || needs_fewer_restarts(hypothesis))
                && hypothesis.longest_delay <= best.longest_delay.max(Some(LONGEST_DELAY))
                && !self.takes_a_number_from(best, hypothesis);
            hypothesis.cost <= best.cost || is_credible
        });
        rivals
            .map(|hypothesis| (hypothesis, self.harms(hypothesis, table, cx)))
            .find(|(_, harms)| !harms.is_empty())
            .map(|(hypothesis, harms)| {
                // A router seldom restarts with far fewer routes, and more seldom with none.
                let doublings =
                    (harms.iter().map(|harm| harm.routes.len()).sum::<usize>() as f64).log2();
                let margin = if has_delays {
                    WRONG_ROUTES_AMID_DELAYS
                } else {
                    WRONG_ROUTES + doublings * if has_no_table { 3.0 } else { 2.0 }
                };
                (
                    hypothesis.clone(),
                    harms,
                    hypothesis.cost - best.cost - margin,
                )
            })
    }

    /// Whether the rival dates a response from before a restart, though it has just the number that
    /// the count since then would otherwise skip.
    fn takes_a_number_from(&self, best: &Hypothesis, rival: &Hypothesis) -> bool {
        let latest = rival.latest_incarnation();
        let since_restart = || {
            self.placed(rival)
                .filter(|placed| Some(placed.position.incarnation) == latest)
        };
        let is_skipped = |sequence: Sequence| {
            since_restart().all(|placed| placed.arrival.sequence != sequence)
                && since_restart()
                    .any(|placed| (1..=NEAR).contains(&placed.arrival.sequence.since(sequence)))
        };
        self.placed(best)
            .zip(self.placed(rival))
            .any(|(by_best, by_rival)| {
                Some(by_best.position.incarnation) == best.latest_incarnation()
                    && Some(by_rival.position.incarnation) < latest
                    && !by_best.arrival.starts_table()
                    && is_skipped(by_best.arrival.sequence)
            })
    }

    pub(crate) fn forget_old(&mut self, cx: &Context<'_>) {
        while let Some((oldest, &position)) = self.arrivals.front().zip(self.decided.front()) {
            let count = self.decided.len();
            let lifetime = if count > FEW {
                cx.timers.reassembly()
            } else {
                longest_absence(&cx.timers)
            };
            let is_newest = self
                .newest
                .is_some_and(|newest| newest.position == position);
            let is_needed = is_newest || self.has_undecided();
            if count <= MOST && (is_needed || cx.since(oldest.stamp.steady) <= lifetime) {
                break;
            }
            self.routes -= oldest.content.routes.len();
            self.arrivals.pop_front();
            self.decided.pop_front();
        }
    }

    pub(crate) fn arrivals(&self) -> impl Iterator<Item = &Arrival> {
        self.arrivals.iter()
    }

    pub(crate) fn load(&self) -> Load {
        Load {
            updates: self.arrivals.len(),
            copies: self.routes,
            routes: 0,
        }
    }

    fn has_undecided(&self) -> bool {
        self.decided.len() < self.arrivals.len()
    }

    fn plausible(&self, margin: Cost) -> impl Iterator<Item = &Hypothesis> {
        let least = self.hypotheses[0].cost;
        self.hypotheses
            .iter()
            .take_while(move |hypothesis| hypothesis.cost <= least + margin)
    }

    /// Decides all that is left by the best hypothesis.
    fn conclude(&mut self, table: &Table, cx: &mut Context<'_>) -> Vec<Open> {
        while self.has_undecided() {
            self.decide_oldest(cx);
        }
        let seen: Vec<_> = self.placed(&self.hypotheses[0]).collect();
        self.differences.open_at_end(&seen, table, cx)
    }

    /// What late responses have left wrong at the end, if this hypothesis is right.
    fn harms(&self, hypothesis: &Hypothesis, table: &Table, cx: &mut Context<'_>) -> Vec<Harm> {
        let mut trial = Self {
            hypotheses: vec![hypothesis.clone()],
            ..self.clone()
        };
        let open = cx.without_events(|cx| trial.conclude(table, cx));
        open.into_iter()
            .filter_map(|open| match open.awaited {
                Awaited::Correction(harm) => Some(harm),
                _ => None,
            })
            .collect()
    }

    fn placed<'a>(&'a self, hypothesis: &'a Hypothesis) -> impl Iterator<Item = Placed<'a>> {
        let positions = self.decided.iter().chain(&hypothesis.positions);
        self.arrivals
            .iter()
            .zip(positions)
            .map(|(arrival, &position)| Placed { arrival, position })
    }

    /// Nearly every response has the next number, and then there is nothing to weigh.
    fn next_position(&self, arrival: &Arrival) -> Option<Position> {
        let newest = self.newest?;
        let may_be_from_before_restart = self
            .restarted_at
            .is_some_and(|when| arrival.stamp.steady - when <= LONGEST_DELAY);
        let last_id = self.arrivals.back().and_then(Arrival::numbered_by_ip);
        let is_older = arrival
            .numbered_by_ip()
            .zip(last_id)
            .is_some_and(|(own, last)| self.ip_ids.order(own, last) == Some(Ordering::Less));
        let is_next = arrival.sequence == newest.sequence.plus(1)
            && !self.has_undecided()
            && !may_be_from_before_restart
            && !is_older;
        is_next.then_some(Position {
            number: newest.position.number + 1,
            ..newest.position
        })
    }

    /// The index of an earlier arrival of the very same datagram.
    fn original_of(&self, arrival: &Arrival) -> Option<usize> {
        let is_original = |earlier: &Arrival| {
            arrival.is_same_datagram(earlier)
                && (Span::ZERO..=LONGEST_DELAY)
                    .contains(&(arrival.stamp.steady - earlier.stamp.steady))
        };
        self.ip_ids
            .vary()
            .then(|| self.arrivals.iter().position(is_original))
            .flatten()
    }

    /// The index of the sender's last flush, if that has had no ack and this is its resend.
    fn flush_resent_by(&self, arrival: &Arrival, timers: &Timers) -> Option<usize> {
        if !arrival.flush || !arrival.is_awaited {
            return None;
        }
        let index = self.arrivals.iter().rposition(|earlier| earlier.flush)?;
        let earlier = &self.arrivals[index];
        // After a request it may be a restart's, unless it comes just as the retransmit timer runs out.
        let is_on_time = (arrival.stamp.steady - earlier.stamp.steady - timers.retransmit).abs()
            <= TIMER_PRECISION;
        let is_same = earlier.sequence == arrival.sequence && earlier.agrees_with(arrival);
        (is_same && (arrival.asked == Asked::No || is_on_time)).then_some(index)
    }

    /// Continues every hypothesis in every way, and keeps the best.
    fn weigh(&mut self, arrival: &Arrival, timers: &Timers) -> Arrived {
        let original = self
            .original_of(arrival)
            .or_else(|| self.flush_resent_by(arrival, timers));
        let mut next = Vec::new();
        for hypothesis in &self.hypotheses {
            let seen: Vec<_> = self.placed(hypothesis).collect();
            match original {
                Some(index) => next.push(hypothesis.with(seen[index].position, 0.0)),
                None => next.extend(hypothesis.continuations(&seen, arrival, &self.ip_ids, timers)),
            }
        }
        next.sort_by(Hypothesis::by_cost);
        next.truncate(MOST_HYPOTHESES);
        let least = next[0].cost;
        next.retain(|hypothesis| hypothesis.cost < least + MARGIN);
        next.shrink_to_fit();
        self.hypotheses = next;

        let best = &self.hypotheses[0];
        let position = best.positions[best.positions.len() - 1];
        match self.placed(best).max_by_key(|placed| placed.position) {
            Some(newest) if newest.position > position => Arrived::Late {
                newer: newest.arrival.sequence,
                newer_frame: newest.arrival.stamp.frame,
            },
            Some(newest) if newest.position.incarnation < position.incarnation => {
                Arrived::AfterRestart
            }
            _ => Arrived::InOrder,
        }
    }

    fn is_oldest_undecided_due(&self) -> bool {
        if !self.has_undecided() {
            return false;
        }
        let best = &self.hypotheses[0].positions;
        let is_agreed = self
            .hypotheses
            .iter()
            .all(|other| other.positions.first() == best.first());
        is_agreed || best.len() > MOST_UNDECIDED
    }

    fn decide_oldest(&mut self, cx: &mut Context<'_>) {
        let position = self.hypotheses[0].positions[0];
        self.hypotheses
            .retain(|hypothesis| hypothesis.positions[0] == position);
        for hypothesis in &mut self.hypotheses {
            hypothesis.positions.remove(0);
        }
        let arrival = self.arrivals[self.decided.len()].clone();
        match self.newest {
            Some(newest) if position < newest.position => {
                let earlier = self
                    .arrivals
                    .iter()
                    .zip(&self.decided)
                    .map(|(arrival, &position)| Placed { arrival, position });
                let later: Vec<_> = earlier
                    .filter(|placed| placed.position > position)
                    .collect();
                self.differences.on_late(&arrival, later, cx);
            }
            Some(newest) if position == newest.position => self.differences.on_resend(&arrival),
            _ => self.on_newest(&arrival, position, cx),
        }
        push_sparingly(&mut self.decided, position);
    }

    fn on_newest(&mut self, arrival: &Arrival, position: Position, cx: &mut Context<'_>) {
        self.differences.on_newest(arrival);
        let before = self.newest.replace(Newest {
            position,
            sequence: arrival.sequence,
            frame: arrival.stamp.frame,
        });
        let Some(before) =
            before.filter(|before| before.position.incarnation < position.incarnation)
        else {
            return;
        };
        self.restarted_at = Some(arrival.stamp.steady);
        let jump = Jump {
            from: before.sequence,
            to: arrival.sequence,
            previous: before.frame,
        };
        // A number that goes forward may be a wrap, or show that the sender has one counter for many peers.
        let has_gone_forward = (1..=NEAR).contains(&jump.to.since(jump.from))
            || (jump.to > jump.from && jump.from.since(jump.to) > NEAR);
        if arrival.flush && !has_gone_forward {
            self.forgot_before = Some(match arrival.asked {
                Asked::JustBefore {
                    last_ack: Some(last_ack),
                } => last_ack.max(before.frame),
                _ => before.frame,
            });
            cx.emit(Fact::Restarted {
                flush: arrival.stamp,
                jump,
                routes: arrival.content.routes.len(),
            });
        }
    }
}
