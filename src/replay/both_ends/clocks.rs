//! How the second capture's clock runs beside the first's.
//!
//! A packet's lag is its time in the second capture less its time in the first. That is the clocks'
//! offset plus the delay if it was sent from the first end, and the offset minus the delay otherwise.
//! So the offset is a line that runs between the two sets of lags. As NTP does, it is put halfway,
//! which takes the least delay to be the same both ways.

use super::comparison::{MOST_DRIFT, Shared, TOLERANCE};
use super::summary::Unmatched;
use crate::capture::{End, Span, Timestamp};
use crate::limits;

/// Drift is assumed only if it parts the two sets by this share of what it adds up to.
const LEAST_GAIN: f64 = 0.1;
/// A round trip of less than this many seconds shows that a packet was taken for an equal one.
const LEAST_ROUND_TRIP: f64 = -0.01;

#[derive(Clone, Copy, Debug)]
pub(super) struct Clocks {
    /// The time, on the first capture's clock, from which the drift counts.
    origin: Timestamp,
    /// How far the second clock is ahead of the first at `origin`.
    pub offset: Span,
    pub drift: f64,
    /// For each end, the median delay of what is sent from there.
    pub usual_delay: [Span; 2],
    pub greatest_delay: Span,
    /// Packets got through both ways. Otherwise their least delay is counted in the offset.
    pub knows_delay: bool,
}

/// A packet's time since the origin, and its lag beyond the first packet's, both in seconds.
#[derive(Clone, Copy)]
struct Point {
    time: f64,
    lag: f64,
    /// Without an IP id, the two sightings may be of two equal packets.
    has_ip_id: bool,
}

/// The packets' lags, by the end that they were sent from.
struct Lags([Vec<Point>; 2]);

fn span(seconds: f64) -> Span {
    Span((seconds * 1e9).round() as i64)
}

impl Clocks {
    /// Fits the offset and the drift. `packets` is in order of time, and has the end that each was sent from.
    pub(super) fn fit(packets: &[(Shared, End)]) -> Result<Self, Unmatched> {
        let (first, _) = packets.first().ok_or(Unmatched::NothingShared)?;
        let mut lags = Lags::new(packets, first);
        let mut drift = lags.best_drift();
        for _ in 0..packets.len().div_ceil(4).min(limits::CLOCK_MISMATCHES) {
            if lags.gap(drift) >= LEAST_ROUND_TRIP || lags.remove_outlier(drift).is_none() {
                break;
            }
            drift = lags.best_drift();
        }
        // Hardly any clock drifts so fast. A few uneven delays may make it seem to.
        if drift.abs() > MOST_DRIFT * 0.99 && lags.gap(0.0) >= LEAST_ROUND_TRIP {
            drift = 0.0;
        }
        let gap = span(lags.gap(drift));
        if gap + TOLERANCE < Span::ZERO {
            return Err(Unmatched::ClockStep(gap.abs()));
        }
        let edges: Vec<_> = End::BOTH
            .iter()
            .filter_map(|&end| lags.edge(end, drift))
            .collect();
        let offset = edges.iter().sum::<f64>() / edges.len() as f64;
        let delays = End::BOTH.map(|end| lags.delays(end, offset, drift));
        Ok(Self {
            origin: first.time(),
            offset: first.lag() + span(offset),
            drift,
            usual_delay: delays
                .each_ref()
                .map(|delays| delays.get(delays.len() / 2).copied().unwrap_or_default()),
            greatest_delay: delays.iter().flatten().copied().max().unwrap_or_default(),
            knows_delay: edges.len() == 2,
        })
    }

    /// A capture's time, on the first one's clock.
    pub(super) fn common(&self, end: End, time: Timestamp) -> Timestamp {
        if end == End::First {
            return time;
        }
        let since_origin = (time - self.offset - self.origin).as_seconds();
        time - self.offset - span(since_origin * self.drift / (1.0 + self.drift))
    }
}

impl Point {
    fn lag_without(self, drift: f64) -> f64 {
        self.lag - drift * self.time
    }
}

impl Lags {
    fn new(packets: &[(Shared, End)], first: &Shared) -> Self {
        let mut lags = [Vec::new(), Vec::new()];
        for &(packet, end) in packets {
            lags[end].push(Point {
                time: (packet.time() - first.time()).as_seconds(),
                lag: (packet.lag() - first.lag()).as_seconds(),
                has_ip_id: packet.has_ip_id(),
            });
        }
        Self(lags)
    }

    /// The lag of the quickest packet from this end.
    fn edge(&self, end: End, drift: f64) -> Option<f64> {
        let lags = self.0[end].iter().map(|point| point.lag_without(drift));
        lags.reduce([f64::min, f64::max][end])
    }

    /// The least round trip. It is negative if the line cannot part the two sets.
    fn gap(&self, drift: f64) -> f64 {
        let edges = self
            .edge(End::First, drift)
            .zip(self.edge(End::Second, drift));
        edges.map_or(0.0, |(above, below)| above - below)
    }

    /// How well a drift fits; higher is better. With packets from one end only, the line should lie close along them.
    fn merit(&self, drift: f64) -> f64 {
        match &self.0 {
            [points, none] | [none, points] if none.is_empty() => {
                let mean = points
                    .iter()
                    .map(|point| point.lag_without(drift))
                    .sum::<f64>()
                    / points.len() as f64;
                let edge = End::BOTH.iter().find_map(|&end| self.edge(end, drift));
                -(mean - edge.unwrap_or(mean)).abs()
            }
            _ => self.gap(drift),
        }
    }

    /// The merit is concave in the drift, so a ternary search finds the best.
    fn best_drift(&self) -> f64 {
        let duration = self
            .0
            .iter()
            .flatten()
            .map(|point| point.time)
            .fold(0.0, f64::max);
        let score = |drift: f64| self.merit(drift) - LEAST_GAIN * duration * drift.abs();
        let mut range = -MOST_DRIFT..MOST_DRIFT;
        while range.end - range.start > 1e-11 {
            let third = (range.end - range.start) / 3.0;
            if score(range.start + third) < score(range.end - third) {
                range.start += third;
            } else {
                range.end -= third;
            }
        }
        if score(range.start) > score(0.0) {
            range.start
        } else {
            0.0
        }
    }

    /// Of the two ends' quickest packets, removes the one that is further ahead of the next few from its end.
    /// Returns `None` if both are sure to be rightly matched.
    fn remove_outlier(&mut self, drift: f64) -> Option<Point> {
        let quickest = |end: End| {
            let sign = [1.0, -1.0][end];
            let points = self.0[end].iter();
            let delays = points.map(|point| sign * point.lag_without(drift));
            let mut delays: Vec<_> = delays.zip(0..).collect();
            delays.sort_by(|(one, _), (other, _)| one.total_cmp(other));
            let &(least, index) = delays.first()?;
            let &(usual, _) = delays.get(delays.len().div_ceil(4))?;
            (!self.0[end][index].has_ip_id).then_some((usual - least, end, index))
        };
        let candidates = End::BOTH.into_iter().filter_map(quickest);
        let (_, end, index) = candidates.max_by(|one, other| one.0.total_cmp(&other.0))?;
        Some(self.0[end].remove(index))
    }

    /// The delays of the packets from one end, least first.
    fn delays(&self, end: End, offset: f64, drift: f64) -> Vec<Span> {
        let sign = [1.0, -1.0][end];
        let mut delays: Vec<_> = self.0[end]
            .iter()
            .map(|point| span(sign * (point.lag_without(drift) - offset)))
            .collect();
        delays.sort_unstable();
        delays
    }
}
