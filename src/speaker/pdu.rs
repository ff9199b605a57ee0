//! What the speakers say to each other, before it is encoded.

use crate::wire::{Metric, Sequence};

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
