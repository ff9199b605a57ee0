//! Counts and timings of one stream, in constant memory.

use crate::session::Samples;

#[derive(Clone, Default)]
pub(crate) struct Stats {
    pub requests: u64,
    pub responses: u64,
    pub acks: u64,
    /// The acks that were the first for a response, and came within a retransmit timer of it.
    pub fitting_acks: u64,
    /// Responses that sent something again.
    pub resends: u64,
    pub discarded: u64,
    /// The times until this stream's responses were acknowledged.
    pub ack_times: Samples,
    pub resend_intervals: Samples,
}

impl Stats {
    pub(crate) fn messages(&self) -> u64 {
        self.requests + self.responses + self.acks + self.discarded
    }
}
