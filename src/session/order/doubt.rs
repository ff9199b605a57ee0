//! The responses whose place in the sender's order is undecided, and the hypotheses about them that are still open.

use std::collections::VecDeque;

use super::hypothesis::{Clues, Hypothesis, Seen};
use super::weights::{Cost, MARGIN, PLAUSIBLE, WRONG_ROUTES, WRONG_ROUTES_AMID_DELAYS};
use crate::capture::{Span, Timestamp};
use crate::limits;
use crate::session::{Harm, LONGEST_DELAY, NEAR, Position, Sending};
use crate::wire::Sequence;

#[derive(Clone)]
pub(super) struct Doubt {
    undecided: VecDeque<Sending>,
    /// The hypotheses, best first. There is always one, and each gives a position to all of `undecided`.
    hypotheses: Vec<Hypothesis>,
}

/// How the undecided responses are to be read, if no others follow.
pub(crate) struct Conclusion {
    /// The undecided responses, in the order in which they were seen.
    pub sendings: Vec<Sending>,
    /// The routes that would be wrong under a less likely hypothesis that is still plausible.
    pub possible_harms: Vec<Harm>,
}

impl Doubt {
    pub(super) fn new(longest_delay: Option<Span>) -> Self {
        Self {
            undecided: VecDeque::new(),
            hypotheses: vec![Hypothesis::new(longest_delay)],
        }
    }

    pub(super) fn best(&self) -> &Hypothesis {
        &self.hypotheses[0]
    }

    pub(super) fn oldest(&self) -> Option<&Sending> {
        self.undecided.front()
    }

    /// The `decided` sendings, and then the undecided ones where a hypothesis puts them.
    pub(super) fn seen<'a>(
        &'a self,
        decided: &[&'a Sending],
        hypothesis: &Hypothesis,
    ) -> Vec<Seen<'a>> {
        let decided = decided.iter().map(|&sending| (sending, &sending.position));
        let undecided = self.undecided.iter().zip(&hypothesis.positions);
        decided
            .chain(undecided)
            .map(|(sending, &position)| Seen { sending, position })
            .collect()
    }

    /// Continues every hypothesis in every way, and returns the best. `original` is the index in
    /// [`Doubt::seen`] of a sending that this one is known to repeat.
    pub(super) fn weigh(
        &self,
        sending: &Sending,
        decided: &[&Sending],
        original: Option<usize>,
        clues: &Clues<'_>,
    ) -> Vec<Hypothesis> {
        let mut next = Vec::new();
        for hypothesis in &self.hypotheses {
            let seen = self.seen(decided, hypothesis);
            match original {
                Some(index) => next.push(hypothesis.with(seen[index].position, 0.0)),
                None => next.extend(hypothesis.continuations(&seen, sending, clues)),
            }
        }
        next.sort_by(Hypothesis::by_cost);
        next.truncate(limits::HYPOTHESES);
        let least = next[0].cost;
        next.retain(|hypothesis| hypothesis.cost < least + MARGIN);
        next.shrink_to_fit();
        next
    }

    /// `hypotheses` is what [`Doubt::weigh`] gave for this sending.
    pub(super) fn add(&mut self, sending: Sending, hypotheses: Vec<Hypothesis>) {
        limits::push_sparingly(&mut self.undecided, sending);
        self.hypotheses = hypotheses;
    }

    /// Changes each hypothesis's cost for a request or an ack, since either may confirm a restart.
    pub(super) fn reweigh(
        &mut self,
        now: Timestamp,
        within: Span,
        change: fn(&mut Hypothesis, Timestamp, Span),
    ) {
        self.hypotheses
            .iter_mut()
            .for_each(|hypothesis| change(hypothesis, now, within));
        self.hypotheses.sort_by(Hypothesis::by_cost);
    }

    /// The oldest undecided sending, if the hypotheses agree on it or it can wait no longer.
    pub(super) fn take_decided(&mut self) -> Option<Sending> {
        let position = *self.best().positions.first()?;
        let agrees = |hypothesis: &Hypothesis| hypothesis.positions[0] == position;
        // The sender's own capture has every request and flush, in order, so later responses can add nothing.
        let is_due = self.undecided.len() > limits::UNDECIDED_RESPONSES
            || self.undecided.back()?.is_in_transit();
        if !is_due && !self.hypotheses.iter().all(agrees) {
            return None;
        }
        self.hypotheses.retain(agrees);
        for hypothesis in &mut self.hypotheses {
            hypothesis.positions.remove(0);
        }
        Some(Sending {
            position,
            ..self.undecided.pop_front()?
        })
    }

    pub(super) fn sendings_by(&self, hypothesis: &Hypothesis) -> Vec<Sending> {
        let placed = |(sending, &position): (&Sending, &Position)| Sending {
            position,
            ..sending.clone()
        };
        self.undecided
            .iter()
            .zip(&hypothesis.positions)
            .map(placed)
            .collect()
    }

    /// Takes the best hypothesis, unless one that leaves wrong routes is nearly as good. `harms_of` finds those routes.
    pub(super) fn conclude(
        &self,
        decided: &[&Sending],
        has_disorder: bool,
        mut harms_of: impl FnMut(&[Sending]) -> Vec<Harm>,
    ) -> Conclusion {
        let best = self.best();
        let has_delays = best.longest_delay.is_some() || has_disorder;
        let is_orderly_restart = !has_delays && self.follows_shutdown(decided);
        let is_credible = |rival: &&Hypothesis| {
            let needs_fewer_restarts =
                rival.latest_incarnation() < best.latest_incarnation() && !is_orderly_restart;
            // The best hypothesis may need a delay only for want of the rival's restart.
            let has_other_delays = has_disorder
                || (has_delays && rival.latest_incarnation() <= best.latest_incarnation());
            rival.cost <= best.cost
                || ((has_delays || needs_fewer_restarts)
                    && rival.longest_delay <= best.longest_delay.max(Some(LONGEST_DELAY))
                    && !self.leaves_a_gap(decided, rival)
                    && (has_other_delays || !self.needs_a_late_copy(decided, rival)))
        };
        let mut conclusion = Conclusion {
            sendings: self.sendings_by(best),
            possible_harms: Vec::new(),
        };
        for rival in self.hypotheses.iter().filter(is_credible) {
            let sendings = self.sendings_by(rival);
            let harms = harms_of(&sendings);
            if harms.is_empty() {
                continue;
            }
            let allowance = if has_delays {
                WRONG_ROUTES_AMID_DELAYS
            } else {
                self.allowance_for(decided, &harms)
            };
            let shortfall = rival.cost - best.cost - allowance;
            if shortfall <= 0.0 {
                conclusion.sendings = sendings;
            } else if shortfall <= PLAUSIBLE {
                conclusion.possible_harms = harms;
            }
            break;
        }
        conclusion
    }

    /// How much less likely a hypothesis with wrong routes may be, and still win. It grows with the number that are lost,
    /// since a router seldom restarts with far fewer routes, and still more seldom with none.
    fn allowance_for(&self, decided: &[&Sending], harms: &[Harm]) -> Cost {
        let seen = self.seen(decided, self.best());
        let latest = self.best().latest_incarnation();
        let mut since_restart = seen
            .iter()
            .filter(|seen| Some(seen.position.incarnation) == latest);
        let has_no_table = since_restart.all(|seen| seen.sending.content.routes.is_empty());
        let routes = harms.iter().flat_map(|harm| &harm.routes);
        let lost = routes
            .filter(|route| !route.sent.is_reachable())
            .count()
            .max(1);
        WRONG_ROUTES + (lost as f64).log2() * if has_no_table { 3.0 } else { 2.0 }
    }

    /// Whether the best hypothesis's latest restart is as BIRD's: an empty flush, a request, and a flush with the table.
    fn follows_shutdown(&self, decided: &[&Sending]) -> bool {
        let seen = self.seen(decided, self.best());
        let latest = self.best().latest_incarnation();
        let restart = seen
            .iter()
            .position(|seen| Some(seen.position.incarnation) == latest);
        let Some([.., last, first]) = restart.map(|restart| &seen[..=restart]) else {
            return false;
        };
        last.sending.is_empty_flush()
            && first.sending.flush
            && first.sending.follows_own_request()
            && !first.sending.is_empty_flush()
    }

    /// Whether the rival takes a response for the link's copy of one from before the latest restart. A router
    /// that reboots with the same table sends the same responses again.
    fn needs_a_late_copy(&self, decided: &[&Sending], rival: &Hypothesis) -> bool {
        let seen = self.seen(decided, rival);
        seen.iter()
            .enumerate()
            .skip(decided.len())
            .any(|(index, copy)| {
                let mut since_original = seen[..index]
                    .iter()
                    .skip_while(|earlier| earlier.position != copy.position);
                !copy.sending.starts_table()
                    && since_original
                        .any(|later| later.position.incarnation > copy.position.incarnation)
            })
    }

    /// Whether the rival needs a lost response where the best hypothesis needs none. That is so if it puts
    /// a response before the latest restart, and the count since that restart then skips the response's number.
    fn leaves_a_gap(&self, decided: &[&Sending], rival: &Hypothesis) -> bool {
        let best = self.best();
        let latest = rival.latest_incarnation();
        let by_rival = self.seen(decided, rival);
        let since_restart = || {
            by_rival
                .iter()
                .filter(|seen| Some(seen.position.incarnation) == latest)
        };
        let is_skipped = |sequence: Sequence| {
            since_restart().all(|seen| seen.sending.sequence != sequence)
                && since_restart()
                    .any(|seen| (1..=NEAR).contains(&seen.sending.sequence.since(sequence)))
        };
        self.seen(decided, best)
            .iter()
            .zip(&by_rival)
            .any(|(by_best, by_rival)| {
                Some(by_best.position.incarnation) == best.latest_incarnation()
                    && Some(by_rival.position.incarnation) < latest
                    && !by_best.sending.starts_table()
                    && is_skipped(by_best.sending.sequence)
            })
    }
}
