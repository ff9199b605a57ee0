//! Capture time, in nanoseconds. Arithmetic saturates, since a file may claim any time.

use std::ops::{Add, Mul, Sub};
use std::time::{Duration, SystemTime};

pub(super) const NANOS_PER_SECOND: i64 = 1_000_000_000;

/// dumpcap writes its interfaces' frames out of order by less than this. A longer step back is where
/// two files were joined, or a clock was set.
pub(crate) const DISORDER: Span = Span::seconds(2);

/// A moment, counted from the Unix epoch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Timestamp(pub i64);

/// A length of time. It is negative where a capture's clock steps back.
#[derive(
    Clone,
    Copy,
    Debug,
    Default,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    serde::Serialize,
    serde::Deserialize,
)]
pub struct Span(pub i64);

impl Timestamp {
    /// Whole seconds, and the nanoseconds after them.
    pub fn split(self) -> (i64, u32) {
        (
            self.0.div_euclid(NANOS_PER_SECOND),
            self.0.rem_euclid(NANOS_PER_SECOND) as u32,
        )
    }
}

impl Span {
    pub const ZERO: Self = Self(0);

    pub const fn seconds(seconds: i64) -> Self {
        Self(seconds.saturating_mul(NANOS_PER_SECOND))
    }

    pub const fn millis(millis: i64) -> Self {
        Self(millis.saturating_mul(1_000_000))
    }

    pub fn abs(self) -> Self {
        Self(self.0.saturating_abs())
    }

    /// Scales the span for display. Gives the scaled span, the decimals to show, and the unit.
    pub fn in_unit(self) -> (Self, u32, &'static str) {
        match self.0.unsigned_abs() {
            ..100_000 => (self * 1000, 3, "ms"),
            100_000..950_000_000 => (self * 1000, 1, "ms"),
            _ => (self, 1, "s"),
        }
    }

    pub fn as_seconds(self) -> f64 {
        self.0 as f64 / NANOS_PER_SECOND as f64
    }
}

impl From<Duration> for Span {
    fn from(duration: Duration) -> Self {
        Self(i64::try_from(duration.as_nanos()).unwrap_or(i64::MAX))
    }
}

impl From<Timestamp> for SystemTime {
    fn from(time: Timestamp) -> Self {
        let distance = Duration::from_nanos(time.0.unsigned_abs());
        if time.0 < 0 {
            Self::UNIX_EPOCH - distance
        } else {
            Self::UNIX_EPOCH + distance
        }
    }
}

impl From<Timestamp> for jiff::Timestamp {
    fn from(time: Timestamp) -> Self {
        let (seconds, nanos) = time.split();
        Self::new(seconds, nanos as i32).expect("64 bits of nanoseconds are within jiff's range")
    }
}

impl From<jiff::Timestamp> for Timestamp {
    fn from(time: jiff::Timestamp) -> Self {
        Self(time.as_nanosecond().clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }
}

impl Add<Span> for Timestamp {
    type Output = Self;
    fn add(self, span: Span) -> Self {
        Self(self.0.saturating_add(span.0))
    }
}

impl Sub<Span> for Timestamp {
    type Output = Self;
    fn sub(self, span: Span) -> Self {
        Self(self.0.saturating_sub(span.0))
    }
}

impl Sub for Timestamp {
    type Output = Span;
    fn sub(self, earlier: Self) -> Span {
        Span(self.0.saturating_sub(earlier.0))
    }
}

impl Add for Span {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Span {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl Mul<i64> for Span {
    type Output = Self;
    fn mul(self, times: i64) -> Self {
        Self(self.0.saturating_mul(times))
    }
}

/// Writes the span in the unit that suits its size.
impl std::fmt::Display for Span {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (scaled, digits, unit) = self.in_unit();
        write!(f, "{:.*} {unit}", digits as usize, scaled.as_seconds())
    }
}
