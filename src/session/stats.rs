//! Counts and timings of one stream, in constant memory, and the state that it ended in.

use crate::capture::Span;

/// How a session stood when the capture ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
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
        match self {
            Self::Settled => "settled",
            Self::Pending => "pending",
            Self::Stalled => "stalled",
            Self::OneWay => "one-way",
            Self::Periodic => "periodic",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spread {
    pub min: Span,
    pub median: Span,
    pub max: Span,
}

/// Past `MOST` samples the median comes from an even selection of them.
#[derive(Clone, Default)]
pub(crate) struct Samples<const MOST: usize = 1024> {
    kept: Vec<Span>,
    count: u64,
    /// One sample in two to this power is kept.
    thinning: u32,
    range: Option<(Span, Span)>,
}

impl<const MOST: usize> Samples<MOST> {
    pub(crate) fn add(&mut self, sample: Span) {
        let sample = sample.max(Span::ZERO);
        self.range = Some(self.range.map_or((sample, sample), |(min, max)| {
            (min.min(sample), max.max(sample))
        }));
        if self.count.trailing_zeros() >= self.thinning {
            if self.kept.len() == MOST {
                self.kept = self.kept.iter().step_by(2).copied().collect();
                self.thinning += 1;
            }
            self.kept.push(sample);
        }
        self.count += 1;
    }

    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    /// The spread of several streams' samples together.
    pub(crate) fn spread<'a>(all: impl Iterator<Item = &'a Self> + Clone) -> Option<Spread> {
        let (min, max) = all
            .clone()
            .filter_map(|samples| samples.range)
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        let thinning = all.clone().map(|samples| samples.thinning).max()?;
        let mut kept: Vec<_> = all
            .flat_map(|samples| {
                samples
                    .kept
                    .iter()
                    .step_by(1 << (thinning - samples.thinning))
            })
            .collect();
        let middle = kept.len() / 2;
        Some(Spread {
            min,
            median: **kept.select_nth_unstable(middle).1,
            max,
        })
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
    /// Of this stream's responses.
    pub ack_times: Samples,
    pub resend_intervals: Samples,
}

impl Stats {
    pub(crate) fn messages(&self) -> u64 {
        self.requests + self.responses + self.acks + self.discarded
    }
}
