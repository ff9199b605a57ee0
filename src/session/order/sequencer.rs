//! Gives each response its place in the sender's order: by a list of tests, or by comparing hypotheses if no test is sure.

use std::cmp::Ordering;

use super::doubt::{Conclusion, Doubt};
use super::hypothesis::{Clues, Hypothesis, Seen, has_asked_lately};
use super::ip_ids::{COMPARABLE_FOR, IpIds};
use super::weights::PLAUSIBLE;
use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::session::{
    Asked, Context, Fact, Gap, Harm, Jump, LONGEST_DELAY, Log, NEAR, Newest, Packet, Position,
    Sending, SentResponse, Stamp, Timers,
};
use crate::wire::Role;

/// A retransmit timer runs out within this of its time.
const TIMER_PRECISION: Span = Span::millis(10);

/// How a response stands to those that were seen before it.
#[derive(Clone, Copy)]
pub(crate) enum Arrived {
    InOrder,
    /// Its sender has begun to count again.
    AfterRestart,
    /// It arrives after this response, which was sent later.
    Late(Newest),
}

/// The likeliest position of a response so far. Later responses may overturn it.
pub(crate) struct Estimate {
    pub position: Position,
    pub arrived: Arrived,
    /// The link has doubled it: the very same datagram has just been seen.
    pub is_doubled: bool,
    /// It is the very datagram of a response that has been acknowledged, so no timer has sent it.
    pub is_copy_of_acked: bool,
    /// It may well follow a restart that is not certain yet.
    pub may_follow_restart: bool,
    /// The hypotheses that remain with this response. There are none if a test was sure.
    hypotheses: Vec<Hypothesis>,
}

#[derive(Clone, Default)]
pub(crate) struct Order {
    /// The newest of the responses that are decided.
    newest: Option<Newest>,
    doubt: Option<Box<Doubt>>,
    restarted_at: Option<Timestamp>,
    /// The longest step forward since the last restart. A hub may have one counter for all its peers.
    longest_step: u16,
    /// The longest that the link has been found to hold a packet back.
    longest_delay: Option<Span>,
    ip_ids: IpIds,
}

impl Arrived {
    fn after(newest: Option<Newest>, position: Position) -> Self {
        match newest {
            Some(newest) if newest.position > position => Self::Late(newest),
            Some(newest) if newest.position.incarnation < position.incarnation => {
                Self::AfterRestart
            }
            _ => Self::InOrder,
        }
    }
}

impl Estimate {
    pub(crate) fn is_sure(&self) -> bool {
        self.hypotheses.is_empty()
    }
}

impl Order {
    /// Where a response most likely stands. Nothing changes until it is added or decided.
    pub(crate) fn estimate(&self, sending: &Sending, log: &Log, timers: &Timers) -> Estimate {
        let earlier = log.numbered(sending.number());
        let Some(position) = self.sure_position(sending, earlier, log) else {
            return self.weigh(sending, log, timers);
        };
        let mut earlier_sendings = earlier.into_iter().flat_map(SentResponse::sendings);
        let original = earlier_sendings.find(|original| self.is_copy(sending, original));
        Estimate {
            position,
            arrived: Arrived::after(self.newest, position),
            is_doubled: original
                .is_some_and(|original| is_too_soon_to_resend(sending, original, timers)),
            is_copy_of_acked: original.is_some()
                && earlier.is_some_and(|earlier| earlier.ack.is_some()),
            may_follow_restart: false,
            hypotheses: Vec::new(),
        }
    }

    /// Takes a response whose position is not sure. It is undecided until [`Order::take_decided`] gives it back.
    pub(crate) fn add(&mut self, sending: Sending, estimate: Estimate) {
        let doubt = self.doubt.get_or_insert_with(|| Doubt::new(None).into());
        doubt.add(sending, estimate.hypotheses);
    }

    pub(crate) fn take_decided(&mut self) -> Option<Sending> {
        let doubt = self.doubt.as_mut()?;
        let decided = doubt.take_decided();
        if doubt.oldest().is_none() {
            self.longest_delay = doubt.best().longest_delay;
            self.doubt = None;
        }
        decided
    }

    /// The undecided responses, each at its likeliest position.
    pub(crate) fn undecided(&self) -> Vec<Sending> {
        self.doubt
            .as_ref()
            .map_or_else(Vec::new, |doubt| doubt.sendings_by(doubt.best()))
    }

    /// Takes a response whose position is final. If it shows a restart, returns the frame before which
    /// the sender has lost what it was told.
    pub(crate) fn on_decided(
        &mut self,
        sending: &Sending,
        cx: &mut Context<'_>,
    ) -> Option<FrameId> {
        let position = sending.position;
        let is_no_older = |newest: Newest| newest.position >= position;
        if self.newest.is_some_and(is_no_older) {
            return None;
        }
        let before = self.newest.replace(sending.as_newest(position))?;
        let jump = Jump {
            from: before.sequence,
            to: sending.sequence,
            previous: before.frame,
        };
        let step = jump.to.since(jump.from);
        // A number that goes forward may be a wrap, or show that the sender has one counter for many peers.
        let has_gone_forward =
            (1..=NEAR).contains(&step) || (jump.to > jump.from && jump.from.since(jump.to) > NEAR);
        let may_be_at_power_on = sending.flush || sending.follows_own_request();
        if before.position.incarnation == position.incarnation
            || (has_gone_forward && !may_be_at_power_on)
        {
            self.longest_step = self.longest_step.max(step);
            return None;
        }
        self.longest_step = 0;
        self.restarted_at = Some(sending.stamp.steady);
        if !sending.flush || has_gone_forward {
            return None;
        }
        cx.emit(Fact::Restarted {
            flush: sending.stamp,
            jump,
            routes: sending.content.routes.len(),
        });
        Some(match sending.asked {
            Asked::JustBefore {
                last_ack: Some(last_ack),
            } => last_ack.max(before.frame),
            _ => before.frame,
        })
    }

    /// Takes every message of the sender, even one that is discarded.
    pub(crate) fn on_message(&mut self, packet: &Packet<'_>, timers: &Timers) {
        let message = &packet.message;
        if let Some(doubt) = &mut self.doubt
            && message.role() == Some(Role::Acknowledge)
            && message.flush() != Some(false)
        {
            let now = packet.stamp.steady;
            doubt.reweigh(now, timers.in_flight(), Hypothesis::on_ack_of_table);
        }
        if let Some(id) = packet.datagram.envelope.ip_id() {
            self.ip_ids.on_message(id, packet.stamp);
        }
    }

    pub(crate) fn on_request(&mut self, cx: &Context<'_>) {
        if let Some(doubt) = &mut self.doubt {
            doubt.reweigh(cx.now.steady, cx.timers.in_flight(), Hypothesis::on_request);
        }
    }

    /// Decides the undecided responses as if no others will follow. `harms_of` finds the routes that one order leaves wrong.
    pub(crate) fn conclude(
        &self,
        log: &Log,
        timers: &Timers,
        harms_of: impl FnMut(&[Sending]) -> Vec<Harm>,
    ) -> Option<Conclusion> {
        let doubt = self.doubt.as_ref()?;
        let decided = self.decided_before(doubt.oldest()?, None, log, timers);
        Some(doubt.conclude(&decided, self.ip_ids.show_disorder(), harms_of))
    }

    /// The undecided responses are about to be decided by a [`Conclusion`].
    pub(crate) fn end_doubt(&mut self) {
        self.doubt = None;
    }

    /// The sender's latest position that is beyond doubt.
    pub(crate) fn newest(&self) -> Position {
        self.newest
            .map_or(Position::EARLIEST, |newest| newest.position)
    }

    /// The position, if one of these tests is sure of it. `earlier` is the response that last had the same number.
    fn sure_position(
        &self,
        sending: &Sending,
        earlier: Option<&SentResponse>,
        log: &Log,
    ) -> Option<Position> {
        if self.doubt.is_some() {
            return None;
        }
        let Some(newest) = self.newest else {
            return Some(Position::default());
        };
        if self.may_be_from_before_restart(sending) || self.is_older_by_ip_id(sending, log) {
            return None;
        }
        let ahead = sending.sequence.since(newest.sequence);
        let is_resend = |earlier: &&SentResponse| earlier.first.agrees_with(sending);
        // A router that restarts sends a request, and then begins a table, most often under number 0 or 1.
        let has_asked = has_asked_lately(sending);
        let may_begin_count = sending.starts_table() && (has_asked || sending.sequence.0 <= 1);

        match (ahead, earlier) {
            // The response has the next number.
            (1, _) => Some(newest.position.plus(1)),
            // The newest response is resent. After its ack and a request, it may instead follow a restart.
            (0, Some(earlier)) if is_resend(&earlier) => {
                (earlier.ack.is_none() || !sending.follows_own_request()).then_some(newest.position)
            }
            // A further fragment of the newest RFC 1582 update.
            (0, None) if sending.fragment.is_some() && !sending.follows_own_request() => {
                let update = log.numbered(sending.sequence.into());
                update.filter(is_resend).map(|_| newest.position)
            }
            (0, _) => None,
            // Numbers were lost on the way, or went to the sender's other peers.
            (_, None) if ahead <= self.reach() => {
                (!may_begin_count).then(|| newest.position.plus(ahead.into()))
            }
            // An RFC 1582 hub may take long steps, and would have sent a request if it had restarted.
            (..=limits::SEQUENCE_STEP, None)
                if sending.fragment.is_some()
                    && sending.sequence > newest.sequence
                    && !sending.follows_own_request() =>
            {
                Some(newest.position.plus(ahead.into()))
            }
            _ if sending.starts_table() || has_asked => None,
            // An earlier response is resent, while later ones are in flight.
            (_, Some(earlier)) => Some(earlier.latest().position).filter(|position| {
                is_resend(&earlier) && position.incarnation == newest.position.incarnation
            }),
            (_, None) => None,
        }
    }

    /// The longest step forward that needs no restart to explain it.
    fn reach(&self) -> u16 {
        self.longest_step
            .saturating_mul(4)
            .clamp(NEAR, u16::MAX / 2)
    }

    fn may_be_from_before_restart(&self, sending: &Sending) -> bool {
        // Where a packet is captured as it leaves, no link has delayed it.
        !sending.is_in_transit()
            && self
                .restarted_at
                .is_some_and(|when| sending.stamp.steady - when <= LONGEST_DELAY)
    }

    fn is_older_by_ip_id(&self, sending: &Sending, log: &Log) -> bool {
        let last = log.last().and_then(|last| last.latest().numbered_by_ip());
        let ids = sending.numbered_by_ip().zip(last);
        ids.is_some_and(|(own, last)| self.ip_ids.order(own, last) == Some(Ordering::Less))
    }

    /// Whether a sending is the very datagram that was seen before.
    fn is_copy(&self, sending: &Sending, original: &Sending) -> bool {
        let age = sending.stamp.steady - original.stamp.steady;
        // A host that reboots may count its ids from the same start again.
        let may_have_rebooted =
            age > COMPARABLE_FOR && sending.since_request.is_some_and(|since| since < age);
        self.ip_ids.vary()
            && sending.is_same_datagram(original)
            && (Span::ZERO..=LONGEST_DELAY).contains(&age)
            && !may_have_rebooted
    }

    fn weigh(&self, sending: &Sending, log: &Log, timers: &Timers) -> Estimate {
        let no_doubt = Doubt::new(self.longest_delay);
        let doubt = self.doubt.as_deref().unwrap_or(&no_doubt);
        let earlier = log.numbered(sending.number());
        let decided = self.decided_before(doubt.oldest().unwrap_or(sending), earlier, log, timers);
        let seen = doubt.seen(&decided, doubt.best());
        let copied = seen
            .iter()
            .position(|seen| self.is_copy(sending, seen.sending));
        let is_awaited = earlier.is_some_and(|earlier| earlier.ack.is_none());
        let original =
            copied.or_else(|| flush_resent_by(sending, &seen, timers).filter(|_| is_awaited));
        let clues = Clues {
            ids: &self.ip_ids,
            timers,
            reach: self.reach(),
            may_be_very_late: may_be_very_late(sending, log),
        };
        let hypotheses = doubt.weigh(sending, &decided, original, &clues);

        let best = &hypotheses[0];
        let position = best.positions[best.positions.len() - 1];
        let newest = doubt
            .seen(&decided, best)
            .into_iter()
            .max_by_key(|seen| seen.position)
            .map(|seen| seen.sending.as_newest(seen.position));
        let incarnation = self.newest().incarnation;
        let mut plausible = hypotheses
            .iter()
            .take_while(|rival| rival.cost <= best.cost + PLAUSIBLE);
        let has_restart = |rival: &Hypothesis| {
            let last = rival.positions.last();
            last.is_some_and(|last| last.incarnation > incarnation)
        };
        Estimate {
            position,
            arrived: Arrived::after(newest, position),
            is_doubled: copied
                .is_some_and(|index| is_too_soon_to_resend(sending, seen[index].sending, timers)),
            is_copy_of_acked: copied.is_some() && !is_awaited,
            may_follow_restart: hypotheses.len() > 1 && plausible.any(has_restart),
            hypotheses,
        }
    }

    /// The latest sendings before the first undecided one, in the order in which they were seen, and those of `also`.
    fn decided_before<'a>(
        &self,
        undecided: &Sending,
        also: Option<&'a SentResponse>,
        log: &'a Log,
        timers: &Timers,
    ) -> Vec<&'a Sending> {
        let Stamp { frame, steady, .. } = undecided.stamp;
        let earlier = log
            .responses()
            .rev()
            .skip_while(|response| response.first.stamp.frame >= frame);
        let responses = earlier.take(limits::RESPONSES_WEIGHED).chain(also);
        let is_of_use = |sending: &&Sending| {
            let may_still_matter = steady - sending.stamp.steady <= timers.longest_absence()
                || sending.position == self.newest();
            sending.stamp.frame < frame && may_still_matter
        };
        let mut sendings: Vec<_> = responses
            .flat_map(SentResponse::sendings)
            .filter(is_of_use)
            .collect();
        sendings.sort_unstable_by_key(|sending| sending.stamp.frame);
        sendings.dedup_by_key(|sending| sending.stamp.frame);
        sendings
    }
}

/// A copy that comes a retransmit timer later may be a resend of the stored packet.
fn is_too_soon_to_resend(copy: &Sending, original: &Sending, timers: &Timers) -> bool {
    (copy.stamp.steady - original.stamp.steady) * 4 < timers.retransmit * 3
}

/// The index of the sender's last flush, if this may be its resend.
fn flush_resent_by(sending: &Sending, seen: &[Seen<'_>], timers: &Timers) -> Option<usize> {
    let index = seen.iter().rposition(|seen| seen.sending.flush)?;
    let flush = seen[index].sending;
    // After a request it may be a restart's, unless it comes just as the retransmit timer runs out.
    let is_on_time =
        (sending.stamp.steady - flush.stamp.steady - timers.retransmit).abs() <= TIMER_PRECISION;
    let is_same = flush.sequence == sending.sequence && flush.agrees_with(sending);
    (is_same && (!sending.follows_own_request() || is_on_time)).then_some(index)
}

/// Whether a response may be a late one, from further back than those that it is weighed against.
fn may_be_very_late(sending: &Sending, log: &Log) -> bool {
    let now = sending.stamp.steady;
    let mut not_weighed = log.responses().rev().skip(limits::RESPONSES_WEIGHED);
    let latest_not_weighed = not_weighed
        .next()
        .map(|response| response.first.stamp.steady)
        .max(log.forgotten_until());
    let is_busy = latest_not_weighed.is_some_and(|time| now - time <= LONGEST_DELAY);
    let may_begin_count = sending.starts_table() && has_asked_lately(sending);
    !may_begin_count
        && (is_busy || log.numbering.gap_at(sending.sequence, now) == Some(Gap::Skipped))
}
