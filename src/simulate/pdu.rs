//! What the speakers say to each other, before it is encoded.

use std::ops::{Index, IndexMut};

use crate::wire::{Metric, Sequence};

/// One of the two routers. It indexes any pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    First,
    Second,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::First, Self::Second];

    pub(crate) fn peer(self) -> Self {
        match self {
            Self::First => Self::Second,
            Self::Second => Self::First,
        }
    }
}

impl<T> Index<Side> for [T; 2] {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> IndexMut<Side> for [T; 2] {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}

/// A network or a service. The encoding gives it an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Target(pub u32);

pub(crate) type Route = (Target, Metric);

/// The rest of a dialect's header, beside the sequence number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    /// RFC 2091.
    Flush(bool),
    /// RFC 1582: the fragment's number, and the number of fragments.
    Fragment(u8, u8),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Pdu {
    Request,
    Response {
        sequence: Sequence,
        mark: Mark,
        routes: Vec<Route>,
    },
    Ack {
        sequence: Sequence,
        mark: Mark,
    },
}

/// The number of the next new response.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counter(pub Sequence);

impl Counter {
    pub(crate) fn take(&mut self) -> Sequence {
        let sequence = self.0;
        self.0 = sequence.plus(1);
        sequence
    }
}
