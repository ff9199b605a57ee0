//! Counts and timings of one stream, in constant memory.

use crate::session::{Acked, Samples};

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
    pub flush_echoes: FlushEchoes,
}

/// Which flush flags the acks of a stream's responses have had, by the response's flag and then the ack's.
#[derive(Clone, Copy, Default)]
pub(crate) struct FlushEchoes([[bool; 2]; 2]);

impl FlushEchoes {
    pub(super) fn add(&mut self, response: Acked, ack_flush: bool) {
        self.0[usize::from(response.flush)][usize::from(ack_flush)] = true;
    }

    /// Whether the flushes, or the other responses, have only had acks with the wrong flag.
    pub(crate) fn are_always_wrong(self) -> bool {
        matches!(self.0, [[false, true], _] | [_, [true, false]])
    }
}

impl Stats {
    pub(crate) fn messages(&self) -> u64 {
        self.requests + self.responses + self.acks + self.discarded
    }
}
