//! Most hosts count their packets in IPv4's identification field, and a restart of RIP does not reset it.
//! Where a sender is seen to do so, the ids say which of two packets was sent first.

use std::cmp::Ordering;

use crate::capture::Span;
use crate::session::Stamp;

/// Linux counts for each destination, and adds a random step of up to one for each millisecond.
const MOST_A_SECOND: f64 = 1000.0;
/// The host's other packets may use up this many ids in an instant.
const MOST_AT_ONCE: f64 = 64.0;
/// After a longer time than this, the counter may have gone more than half way round.
pub(super) const COMPARABLE_FOR: Span = Span::seconds(30);
/// Steps that must be seen before the ids are trusted. Nine in ten must be small.
const FEWEST_STEPS: u32 = 3;

#[derive(Clone, Default)]
pub(super) struct IpIds {
    latest: Option<(u16, Stamp)>,
    small_steps: u32,
    large_steps: u32,
    steps_back: u32,
}

impl IpIds {
    /// Takes the IP id of each message that the sender sends.
    pub(super) fn on_message(&mut self, id: u16, now: Stamp) {
        if let Some(latest) = self
            .latest
            .filter(|&(latest, stamp)| latest != id && are_comparable(stamp, now))
        {
            match step(latest, (id, now)) {
                Some(step) => {
                    // Random ids would hardly ever come this close, so one such step proves a counter.
                    let is_proof = are_close(latest.0, id);
                    let weight = if is_proof { FEWEST_STEPS } else { 1 };
                    self.small_steps = self.small_steps.saturating_add(weight);
                    self.steps_back = self.steps_back.saturating_add((step < 0).into());
                }
                None => self.large_steps = self.large_steps.saturating_add(1),
            }
        }
        self.latest = Some((id, now));
    }

    /// Whether the sender gives its packets different ids.
    pub(super) fn vary(&self) -> bool {
        self.small_steps > 0 || self.large_steps > 0
    }

    /// Whether any packet is seen to have overtaken another.
    pub(super) fn show_disorder(&self) -> bool {
        self.is_counter() && self.steps_back > 0
    }

    fn is_counter(&self) -> bool {
        self.small_steps >= FEWEST_STEPS && self.small_steps / 9 >= self.large_steps
    }

    /// Whether one packet was sent before or after another, if the ids can tell.
    pub(super) fn order(&self, one: (u16, Stamp), other: (u16, Stamp)) -> Option<Ordering> {
        let step =
            step(other, one).filter(|_| self.is_counter() && are_comparable(one.1, other.1))?;
        Some(step.cmp(&0))
    }
}

/// Random ids would hardly ever come this close.
fn are_close(one: u16, other: u16) -> bool {
    f64::from(one.wrapping_sub(other).cast_signed()).abs() <= MOST_AT_ONCE
}

pub(super) fn is_just_before(one: u16, other: u16) -> bool {
    are_close(one, other) && one.wrapping_sub(other).cast_signed() < 0
}

fn are_comparable(one: Stamp, other: Stamp) -> bool {
    one.dst == other.dst && (one.steady - other.steady).abs() <= COMPARABLE_FOR
}

/// The step from one id to another, or `None` if a counter could not go that far in the time between them.
fn step((from, earlier): (u16, Stamp), (to, later): (u16, Stamp)) -> Option<i16> {
    let step = to.wrapping_sub(from).cast_signed();
    let seconds = (later.steady - earlier.steady).abs().as_seconds();
    // A packet that was held back is seen later than it was sent.
    (f64::from(step).abs() <= MOST_AT_ONCE + MOST_A_SECOND * (seconds + 1.0)).then_some(step)
}
