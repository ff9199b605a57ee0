//! Matches each arrival with its sending, and puts the two captures' messages in one order.
//!
//! Each capture keeps its own order, and no packet arrives before it was sent. A sending waits until
//! its arrival has been read, or until the other capture has gone on for the longest delay without it.

use super::clocks::TOLERANCE;
use super::plan::Plan;
use super::queue::{Item, Part, Queue, Waiting};
use super::sent::{SentPacket, SentPacketId};
use crate::capture::{End, FrameId, Span, Timestamp};
use crate::session::{DUPLICATE_WINDOW, Fate, LONGEST_DELAY, Receipt, Sighting};

/// What the replay must do next.
pub(super) enum Step {
    Read(End),
    Take(End),
    Finish,
}

/// The result of looking for a message in the other capture.
pub(super) enum Matched {
    Seen(Sighting),
    /// It arrived, and the sender's capture has missed it.
    MissedBySender,
    /// The other capture does not cover its time.
    Outside,
}

pub(super) struct Matcher<'a> {
    plan: &'a Plan,
    pub queues: [Queue<'a>; 2],
    /// How many of each queue's first messages have had their sendings looked for.
    matched: [usize; 2],
    /// The average delay of the latest packets from each end.
    usual_delay: [Span; 2],
    /// The latest packet from each end was lost.
    is_losing: [bool; 2],
}

impl<'a> Matcher<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        Self {
            plan,
            queues: End::BOTH.map(|end| Queue::new(end, plan)),
            matched: [0; 2],
            is_losing: [false; 2],
            usual_delay: plan.clocks.usual_delay,
        }
    }

    pub(super) fn on_end_of_file(&mut self, end: End) {
        self.queues[end].read_until = Timestamp(i64::MAX);
    }

    pub(super) fn next_step(&mut self) -> Step {
        End::BOTH
            .into_iter()
            .for_each(|end| self.match_arrivals(end));
        let is_starved = |&end: &End| self.queues[end].waiting.is_empty() && !self.has_ended(end);
        if let Some(end) = End::BOTH.into_iter().find(is_starved) {
            return Step::Read(end);
        }
        let heads = End::BOTH
            .into_iter()
            .filter_map(|end| Some((end, self.queues[end].waiting.front()?)));
        let Some((end, head)) =
            heads.min_by_key(|&(end, head)| (self.is_before_its_sending(end, head), head.time))
        else {
            return Step::Finish;
        };
        let is_known = match head.item {
            Item::Message(_, Part::Unmatched(_)) => false,
            Item::Message(_, Part::Sent(id)) => {
                self.sending(end, id)
                    .is_some_and(|sending| sending.arrival.is_some())
                    || self.matched_until(end.other()) >= head.time + LONGEST_DELAY
            }
            _ => true,
        };
        let behind = End::BOTH
            .into_iter()
            .filter(|&end| !self.has_ended(end))
            .min_by_key(|&end| self.queues[end].read_until);
        behind
            .filter(|_| !is_known)
            .map_or(Step::Take(end), Step::Read)
    }

    /// Takes the first message of a queue, and numbers its frame with this turn of the replay.
    pub(super) fn take(&mut self, end: End, turn: u32) -> Option<Waiting> {
        let mut waiting = self.queues[end].pop()?;
        self.matched[end] = self.matched[end].saturating_sub(1);
        waiting.frame = waiting.frame.in_pair(end, turn);
        self.queues[end].sendings.forget_old(waiting.time);
        Some(waiting)
    }

    /// Says what became of the message that has just been taken.
    pub(super) fn judge(
        &mut self,
        end: End,
        frame: FrameId,
        time: Timestamp,
        part: Part,
    ) -> Matched {
        let coverage = &self.plan.coverage;
        let verdict = match part {
            Part::Sent(id) => self
                .fate(end, id, frame)
                .map(|fate| Matched::Seen(Sighting::Sent(fate))),
            Part::Arrival { of, is_copy } => {
                let sent_in = self
                    .sending(end.other(), of)
                    .and_then(|sending| sending.replayed);
                sent_in
                    .map(|sent_in| Matched::Seen(Sighting::Received(Receipt { sent_in, is_copy })))
            }
            Part::Duplicate(original) if coverage.is_judged(time) => {
                Some(Matched::Seen(Sighting::Duplicate(original.in_pair(end, 0))))
            }
            Part::Unsent if coverage.would_show_sending(end.other(), time) => {
                Some(Matched::MissedBySender)
            }
            _ => None,
        };
        verdict.unwrap_or(if coverage.is_judged(time) {
            Matched::Seen(Sighting::Only)
        } else {
            Matched::Outside
        })
    }

    /// Whether a packet arrived or was lost, or `None` if the other capture would not show that.
    fn fate(&mut self, end: End, id: SentPacketId, frame: FrameId) -> Option<Fate> {
        let sending = self.queues[end].sendings.get_mut(id)?;
        sending.replayed = Some(frame);
        let Some((arrival, time)) = sending.arrival else {
            // At the very end it may still be on its way, unless the link is losing what goes that way.
            let coverage = &self.plan.coverage;
            self.is_losing[end] = coverage.would_show_arrival(end.other(), sending.time)
                || (self.is_losing[end] && coverage.is_judged(sending.time));
            return self.is_losing[end].then_some(Fate::Lost);
        };
        self.is_losing[end] = false;
        let delay = (time - sending.time).max(Span::ZERO);
        Some(Fate::Arrives {
            frame: arrival.in_pair(end.other(), 0),
            delay: self.plan.clocks.knows_delay.then_some(delay),
        })
    }

    fn has_ended(&self, end: End) -> bool {
        self.queues[end].read_until == Timestamp(i64::MAX)
    }

    fn sending(&self, end: End, id: SentPacketId) -> Option<&SentPacket> {
        self.queues[end].sendings.get(id)
    }

    fn is_before_its_sending(&self, end: End, waiting: &Waiting) -> bool {
        let Item::Message(_, Part::Arrival { of, .. }) = waiting.item else {
            return false;
        };
        self.sending(end.other(), of)
            .is_some_and(|sending| sending.replayed.is_none())
    }

    /// Every arrival at this end before this time has been matched.
    fn matched_until(&self, end: End) -> Timestamp {
        let queue = &self.queues[end];
        queue
            .waiting
            .get(self.matched[end])
            .map_or(queue.read_until, |next| next.time)
    }

    /// Matches this end's arrivals, as far as the other capture has been read.
    fn match_arrivals(&mut self, end: End) {
        let [first, second] = &mut self.queues;
        let (own, senders) = if end == End::First {
            (first, second)
        } else {
            (second, first)
        };
        while let Some(waiting) = own.waiting.get_mut(self.matched[end]) {
            if let Item::Message(_, part) = &mut waiting.item
                && let Part::Unmatched(fingerprint) = *part
            {
                if waiting.time + TOLERANCE > senders.read_until {
                    return;
                }
                let usual_delay = &mut self.usual_delay[end.other()];
                let id = senders
                    .sendings
                    .find(fingerprint, waiting.time, *usual_delay);
                *part = match id.and_then(|id| Some((id, senders.sendings.get_mut(id)?))) {
                    Some((id, sending)) => {
                        arrive(id, sending, (waiting.frame, waiting.time), usual_delay)
                    }
                    None => Part::Unsent,
                };
            }
            self.matched[end] += 1;
        }
    }
}

fn arrive(
    of: SentPacketId,
    sending: &mut SentPacket,
    (frame, time): (FrameId, Timestamp),
    usual_delay: &mut Span,
) -> Part {
    match sending.arrival {
        Some((original, first)) if sending.is_duplicated && time - first <= DUPLICATE_WINDOW => {
            Part::Duplicate(original)
        }
        Some(_) => Part::Arrival { of, is_copy: true },
        None if sending.replayed.is_some() => Part::Unsent,
        None => {
            sending.arrival = Some((frame, time));
            // One packet that was held back should not count for much.
            *usual_delay = Span((*usual_delay * 3 + (time - sending.time)).0 / 4);
            Part::Arrival { of, is_copy: false }
        }
    }
}
