//! Counts and timings of one stream, in constant memory, and the state that it ended in.

use crate::session::Samples;

/// How a session stood when the capture ended.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, strum::IntoStaticStr,
)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum SessionState {
    /// Everything has been acknowledged or answered.
    Settled,
    /// Something is unacknowledged or unanswered, and it is too soon to tell.
    Pending,
    /// Something is overdue, a sender is stuck, or a late packet has left wrong routes.
    Stalled,
    /// Only one direction was captured.
    OneWay,
    /// Plain RIP, which is never acknowledged.
    Periodic,
}

impl SessionState {
    pub(crate) fn name(self) -> &'static str {
        self.into()
    }
}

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
