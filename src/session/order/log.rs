//! A stream's recent responses, and the hypotheses about their order that are still open.

use std::collections::VecDeque;

use super::arrival::{Arrival, Arrived, Asked, Placed, Position};
use super::differences::Differences;
use super::hypothesis::{Cost, Hypothesis, LONGEST_DELAY};
use crate::capture::{FrameNumber, Span, Timestamp};
use crate::session::context::Context;
use crate::session::event::{Fact, Jump, Open};
use crate::session::load::Load;
use crate::session::routes::Table;
use crate::session::sender::NEAR;
use crate::wire::Sequence;

/// While no more responses than this are remembered, each is kept for the give-up time.
const FEW: usize = 32;
/// Up to this many, each is kept for four retransmit timers.
const MOST: usize = 256;
/// A response's place is decided when this many more have arrived, at the latest.
const MOST_UNDECIDED: usize = 32;
const MOST_HYPOTHESES: usize = 12;
/// A hypothesis that is this much less likely than the best is dropped.
const MARGIN: Cost = 16.0;

#[derive(Clone, Copy)]
struct Newest {
    position: Position,
    sequence: Sequence,
    frame: FrameNumber,
}

#[derive(Clone)]
pub(crate) struct Order {
    arrivals: VecDeque<Arrival>,
    /// The positions of the earlier arrivals.
    decided: VecDeque<Position>,
    /// The ways to place the rest, best first. There is always one.
    hypotheses: Vec<Hypothesis>,
    /// The last in the sender's order, of those that are decided.
    newest: Option<Newest>,
    restarted_at: Option<Timestamp>,
    /// The sender has restarted, and so has lost what it was told before this frame.
    forgot_before: Option<FrameNumber>,
    /// The sender does not give all its packets the same IP id.
    has_varied_ids: bool,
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
            has_varied_ids: false,
            routes: 0,
            differences: Differences::default(),
        }
    }
}

impl Order {
    /// Returns where the response stands by the best hypothesis, which later responses may overturn.
    pub(crate) fn on_response(&mut self, arrival: &Arrival, cx: &mut Context<'_>) -> Arrived {
        self.forget_old(cx);
        self.has_varied_ids |= self
            .arrivals
            .back()
            .is_some_and(|last| last.ip_id != arrival.ip_id);
        let arrived = match self.next_position(arrival) {
            Some(position) => {
                self.hypotheses[0].positions.push(position);
                Arrived::InOrder
            }
            None => self.weigh(arrival),
        };
        self.routes += arrival.content.routes.len();
        self.arrivals.push_back(arrival.clone());
        while self.is_oldest_undecided_due() {
            self.decide_oldest(cx);
        }
        arrived
    }

    pub(crate) fn on_request(&mut self, cx: &Context<'_>) {
        for hypothesis in &mut self.hypotheses {
            hypothesis.on_request(cx.now.steady, cx.timers.reassembly());
        }
        self.hypotheses
            .sort_by(|one, other| one.cost.total_cmp(&other.cost));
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
    pub(crate) fn take_restart(&mut self) -> Option<FrameNumber> {
        self.forgot_before.take()
    }

    /// Decides all by the best hypothesis, and returns the late responses whose harm stands in the receiver's table.
    pub(crate) fn finish(&mut self, table: &Table, cx: &mut Context<'_>) -> Vec<Open> {
        while !self.hypotheses[0].positions.is_empty() {
            self.decide_oldest(cx);
        }
        let seen: Vec<_> = self.placed(&self.hypotheses[0]).collect();
        self.differences.open_at_end(&seen, table, cx)
    }

    pub(crate) fn forget_old(&mut self, cx: &Context<'_>) {
        while let Some((oldest, &position)) = self.arrivals.front().zip(self.decided.front()) {
            let count = self.decided.len();
            let lifetime = if count > FEW {
                cx.timers.reassembly()
            } else {
                cx.timers.give_up.max(LONGEST_DELAY)
            };
            let is_newest = self
                .newest
                .is_some_and(|newest| newest.position == position);
            if count <= MOST && (is_newest || cx.since(oldest.stamp.steady) <= lifetime) {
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
        let is_next = arrival.sequence == newest.sequence.plus(1)
            && self.decided.len() == self.arrivals.len()
            && !may_be_from_before_restart;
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
        self.has_varied_ids
            .then(|| self.arrivals.iter().position(is_original))
            .flatten()
    }

    /// Continues every hypothesis in every way, and keeps the best.
    fn weigh(&mut self, arrival: &Arrival) -> Arrived {
        let original = self.original_of(arrival);
        let mut next = Vec::new();
        for hypothesis in &self.hypotheses {
            let seen: Vec<_> = self.placed(hypothesis).collect();
            match original {
                Some(index) => next.push(hypothesis.with(seen[index].position, 0.0)),
                None => next.extend(hypothesis.continuations(&seen, arrival)),
            }
        }
        next.sort_by(|one, other| one.cost.total_cmp(&other.cost));
        next.truncate(MOST_HYPOTHESES);
        let least = next[0].cost;
        next.retain(|hypothesis| hypothesis.cost < least + MARGIN);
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
        let best = &self.hypotheses[0].positions;
        let is_agreed = self
            .hypotheses
            .iter()
            .all(|other| other.positions.first() == best.first());
        !best.is_empty() && (is_agreed || best.len() > MOST_UNDECIDED)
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
        self.decided.push_back(position);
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
