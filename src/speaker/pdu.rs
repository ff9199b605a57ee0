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

impl Pdu {
    pub(crate) fn routes(&self) -> &[Route] {
        match self {
            Self::Response { routes, .. } => routes,
            Self::Request | Self::Ack { .. } => &[],
        }
    }

    pub(crate) fn metric_of(&self, target: Target) -> Option<Metric> {
        let route = self.routes().iter().rfind(|route| route.0 == target);
        route.map(|&(_, metric)| metric)
    }

    pub(crate) fn is_response(&self) -> bool {
        matches!(self, Self::Response { .. })
    }

    pub(crate) fn is_flush(&self) -> bool {
        matches!(
            self,
            Self::Response {
                mark: Mark::Flush(true),
                ..
            }
        )
    }

    /// Of a response.
    pub(crate) fn sequence(&self) -> Option<Sequence> {
        match *self {
            Self::Response { sequence, .. } => Some(sequence),
            Self::Request | Self::Ack { .. } => None,
        }
    }

    /// The ack that a response earns.
    pub(crate) fn ack(&self) -> Option<Self> {
        match *self {
            Self::Response { sequence, mark, .. } => Some(Self::Ack {
                sequence,
                mark: mark.in_ack(),
            }),
            Self::Request | Self::Ack { .. } => None,
        }
    }
}

impl Mark {
    /// RFC 1582 section 3: an ack's number of fragments is zero.
    pub(crate) fn in_ack(self) -> Self {
        match self {
            Self::Flush(_) => self,
            Self::Fragment(number, _) => Self::Fragment(number, 0),
        }
    }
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
