//! The least, the median and the greatest of some times, in constant memory.

use crate::capture::Span;
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spread {
    pub min: Span,
    pub median: Span,
    pub max: Span,
}

/// Past `MOST` samples the median comes from an even selection of them.
#[derive(Clone, Default)]
pub(crate) struct Samples<const MOST: usize = { limits::TIME_SAMPLES }> {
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
        let thinned = |own: &'a Self| own.kept.iter().step_by(1 << (thinning - own.thinning));
        let mut kept: Vec<_> = all.flat_map(thinned).collect();
        let middle = kept.len() / 2;
        Some(Spread {
            min,
            median: **kept.select_nth_unstable(middle).1,
            max,
        })
    }
}
