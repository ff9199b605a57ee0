//! Tells new I frames of LAPB and LLC2 from those that are sent again.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;

use super::received::Order;
use crate::link::Modulo;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Unused,
    /// The capture has later frames, and not this one.
    Skipped,
    /// A hash of the frame's information field.
    Seen(u32),
}

/// What one station last sent under each N(S).
#[derive(Default)]
pub(super) struct Window {
    slots: Vec<Slot>,
    next: u8,
    /// The frames that may follow as resends, if the sender has gone back to before the capture began.
    resends: u8,
}

impl Window {
    /// Gives `None` for a frame that has been seen. The window is smaller than the modulus, so the
    /// next number is never that of a resend.
    pub(super) fn admit(&mut self, number: u8, modulo: Modulo, packet: &[u8]) -> Option<Order> {
        if self.slots.len() != usize::from(modulo.count()) {
            self.slots = vec![Slot::Unused; modulo.count().into()];
            self.next = number;
        }
        let seen = Slot::Seen(FixedState::default().hash_one(packet) as u32);
        let before = std::mem::replace(&mut self.slots[usize::from(number)], seen);
        if number != self.next && before == seen {
            return None;
        }
        if number != self.next && before == Slot::Skipped {
            return Some(Order::Late);
        }
        let is_resend = self.resends > 0 && before == seen;
        self.resends = match before {
            Slot::Unused if number != self.next => modulo.distance(number + 1, self.next),
            _ if is_resend => self.resends - 1,
            _ => 0,
        };
        for step in 0..modulo.distance(self.next, number) {
            self.slots[usize::from((self.next + step) % modulo.count())] = Slot::Skipped;
        }
        self.next = (number + 1) % modulo.count();
        (!is_resend).then_some(Order::Newest)
    }

    pub(super) fn footprint(&self) -> usize {
        size_of_val(&self.slots[..])
    }
}
