//! Matches each arrival with its sending, and puts the two captures' messages in one order.
//!
//! Each capture keeps its own order, and no packet arrives before it was sent. A sending waits until
//! its arrival has been read, or until the other capture has gone on for the longest delay without it.

use super::comparison::TOLERANCE;
use super::plan::{Crossing, Plan};
use super::queue::{Item, OwnedDatagram, Part, Queue, Waiting};
use super::sent::{CLOCK_ERROR, SentPacket, SentPacketId};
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
}

pub(super) struct Matcher<'a> {
    plan: &'a Plan,
    pub queues: [Queue<'a>; 2],
    /// How many of each queue's first messages have had their sendings looked for.
    matched: [usize; 2],
    /// For each link that both captures have, the direction from each end.
    directions: Vec<[Direction; 2]>,
    /// For each end, when the last packet arrived that it had sent before its capture began.
    last_early_arrival: [Timestamp; 2],
    /// For each end, when the last of the packets that have been replayed as sent will arrive.
    last_arrival: [Timestamp; 2],
    /// Each capture's messages from a time that the other does not cover.
    pub outside: [u64; 2],
    /// The packets that count as lost although the other capture had ended.
    pub lost_after_end: u64,
}

/// What one direction of a link has lately done.
#[derive(Clone, Copy)]
struct Direction {
    /// The average delay of the latest packets.
    usual_delay: Span,
    /// The latest packet was lost.
    is_losing: bool,
}

impl<'a> Matcher<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let directions = plan.clocks.usual_delay.map(|usual_delay| Direction {
            usual_delay,
            is_losing: false,
        });
        Self {
            plan,
            queues: End::BOTH.map(|end| Queue::new(end, plan)),
            matched: [0; 2],
            directions: vec![directions; plan.links],
            last_early_arrival: [Timestamp(i64::MIN); 2],
            last_arrival: [Timestamp(i64::MIN); 2],
            outside: [0; 2],
            lost_after_end: 0,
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
        let Some((end, head)) = heads.min_by_key(|&(end, head)| {
            (
                self.is_before_its_sending(end, head),
                self.turn_of(end, head),
            )
        }) else {
            return Step::Finish;
        };
        let is_known = match head.item {
            Item::Message(_, Part::Unmatched(..)) => false,
            Item::Message(_, Part::Sent(_, id)) => {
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
        (frame, time): (FrameId, Timestamp),
        datagram: &OwnedDatagram,
        part: Part,
    ) -> Matched {
        let coverage = &self.plan.coverage;
        let sighting = match part {
            Part::Alone => return Matched::Seen(Sighting::Only),
            Part::Duplicate(original) => Sighting::Duplicate(original.in_pair(end, 0)),
            Part::Sent(crossing, id) => {
                let fate = self.arrival(end, id, frame);
                let fate = fate.or_else(|| self.loss(crossing, time, datagram));
                self.directions[crossing.link][end].is_losing = fate == Some(Fate::Lost);
                fate.map_or(Sighting::Unchecked, Sighting::Sent)
            }
            Part::Arrival { of, is_copy } => {
                let sending = self.sending(end.other(), of);
                match sending.and_then(|sending| sending.replayed) {
                    Some(sent_in) => Sighting::Received(Receipt { sent_in, is_copy }),
                    None => Sighting::Only,
                }
            }
            Part::Unsent(crossing)
                if crossing.is_from_end && coverage.would_show_sending(end.other(), time) =>
            {
                return Matched::MissedBySender;
            }
            Part::Unsent(_) | Part::Unmatched(..) => Sighting::Only,
        };
        let is_alone = matches!(sighting, Sighting::Only | Sighting::Unchecked);
        self.outside[end] += u64::from(is_alone && !coverage.files[end.other()].contains(&time));
        Matched::Seen(sighting)
    }

    /// Notes that a sending has had its turn, and gives its arrival if it has one.
    fn arrival(&mut self, end: End, id: SentPacketId, frame: FrameId) -> Option<Fate> {
        let sending = self.queues[end].sendings.get_mut(id)?;
        sending.replayed = Some(frame);
        let (arrival, time) = sending.arrival?;
        self.last_arrival[end] = self.last_arrival[end].max(time);
        let delay = (time - sending.time).max(Span::ZERO);
        Some(Fate::Arrives {
            frame: arrival.in_pair(end.other(), 0),
            delay: self.plan.clocks.knows_delay.then_some(delay),
        })
    }

    /// The fate of a packet that has no arrival, or `None` if the other capture would not show one.
    fn loss(
        &mut self,
        crossing: Crossing,
        sent: Timestamp,
        datagram: &OwnedDatagram,
    ) -> Option<Fate> {
        let coverage = &self.plan.coverage;
        let receiver = crossing.from.other();
        // At the very end it may still be on its way, unless the link is losing what goes that way.
        let is_losing = self.directions[crossing.link][crossing.from].is_losing;
        if coverage.would_show_arrival(receiver, sent) || (is_losing && coverage.is_last(sent)) {
            return Some(Fate::Lost);
        }
        let is_lost = coverage.has_fallen_quiet(receiver, sent)
            && (is_losing || coverage.would_show_arrival(crossing.from, sent))
            && datagram.needs_answer();
        self.lost_after_end += u64::from(is_lost);
        is_lost.then_some(Fate::Lost)
    }

    fn has_ended(&self, end: End) -> bool {
        self.queues[end].read_until == Timestamp(i64::MAX)
    }

    fn sending(&self, end: End, id: SentPacketId) -> Option<&SentPacket> {
        self.queues[end].sendings.get(id)
    }

    /// When a message takes its turn. A packet that only one capture has is sent and received at once, so
    /// where a capture begins or ends, a sending waits for those that were sent before it to arrive.
    fn turn_of(&self, end: End, waiting: &Waiting) -> Timestamp {
        let Item::Message(_, Part::Sent(_, id)) = waiting.item else {
            return waiting.time;
        };
        let is_unchecked = !self
            .plan
            .coverage
            .would_show_arrival(end.other(), waiting.time)
            && self
                .sending(end, id)
                .is_some_and(|sending| sending.arrival.is_none());
        let arrivals = if is_unchecked {
            self.last_arrival
        } else {
            self.last_early_arrival
        };
        waiting.time.max(arrivals[end] + Span(1))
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
        let coverage = &self.plan.coverage;
        let [first, second] = &mut self.queues;
        let (own, senders) = if end == End::First {
            (first, second)
        } else {
            (second, first)
        };
        while let Some(waiting) = own.waiting.get_mut(self.matched[end]) {
            if let Item::Message(_, part) = &mut waiting.item
                && let Part::Unmatched(crossing, fingerprint) = *part
            {
                if waiting.time + TOLERANCE > senders.read_until {
                    return;
                }
                let usual_delay = &mut self.directions[crossing.link][crossing.from].usual_delay;
                let id = senders
                    .sendings
                    .find(fingerprint, waiting.time, *usual_delay);
                let found = id.and_then(|id| Some((id, senders.sendings.get_mut(id)?)));
                // While the sender's capture is not running, an equal packet is another sending.
                let senders_time = &coverage.files[crossing.from];
                let is_covered = senders_time.contains(&(waiting.time - *usual_delay));
                let delays = Span::ZERO - CLOCK_ERROR..=coverage.margin;
                let is_its_own = |(_, sending): &(_, &mut SentPacket)| {
                    is_covered
                        || (sending.arrival.is_none()
                            && delays.contains(&(waiting.time - sending.time)))
                };
                *part = match found.filter(is_its_own) {
                    Some((id, sending)) => arrive(
                        crossing,
                        id,
                        sending,
                        (waiting.frame, waiting.time),
                        usual_delay,
                    ),
                    None => Part::Unsent(crossing),
                };
                if matches!(part, Part::Unsent(_))
                    && waiting.time < *senders_time.start() + coverage.margin
                {
                    self.last_early_arrival[crossing.from] = waiting.time;
                }
            }
            self.matched[end] += 1;
        }
    }
}

fn arrive(
    crossing: Crossing,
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
        None if sending.replayed.is_some() => Part::Unsent(crossing),
        None => {
            sending.arrival = Some((frame, time));
            // One packet that was held back should not count for much.
            *usual_delay = Span((*usual_delay * 3 + (time - sending.time)).0 / 4);
            Part::Arrival { of, is_copy: false }
        }
    }
}
