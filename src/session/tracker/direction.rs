//! One direction of a session, in figures.

use crate::link::Address;
use crate::session::{Samples, Spread, Stream};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Direction {
    pub from: Address,
    pub requests: u64,
    pub responses: u64,
    pub acks: u64,
    pub resends: u64,
    pub discarded: u64,
    pub resend_interval: Option<Spread>,
    /// The time until this sender's responses were acknowledged.
    pub ack_time: Option<Spread>,
    /// What the link did with the packets, if there is a capture at each end.
    pub delivery: Option<Delivery>,
}

/// What the link did with one sender's packets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Delivery {
    pub sent: u64,
    pub lost: u64,
    /// Those that were sent while the other capture was not running.
    pub unknown: u64,
    pub doubled: u64,
    pub reordered: u64,
    pub delay: Option<Spread>,
}

impl Direction {
    pub(super) fn new(from: Address, stream: &Stream) -> Self {
        let spread = |samples| Samples::spread(std::iter::once(samples));
        let stats = &stream.stats;
        let counts = stream.transit.as_ref().map(|transit| &transit.counts);
        Self {
            from,
            requests: stats.requests,
            responses: stats.responses,
            acks: stats.acks,
            resends: stats.resends,
            discarded: stats.discarded,
            resend_interval: spread(&stats.resend_intervals),
            ack_time: spread(&stats.ack_times),
            delivery: counts.map(|counts| Delivery {
                sent: counts.sent,
                lost: counts.lost,
                unknown: counts.unknown,
                doubled: counts.doubled,
                reordered: counts.reordered,
                delay: spread(&counts.delays),
            }),
        }
    }
}
