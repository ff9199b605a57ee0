//! What speakers say to each other, apart from how it is encoded.

use super::target::Target;
use crate::wire::{Metric, Sequence};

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
