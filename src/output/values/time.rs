//! Times and spans as text, among them the forms of tshark's `-t`.

use super::line_builder::LineBuilder;
use crate::capture::{Span, Timestamp};

/// What a time may be counted from.
#[derive(Clone, Copy, Default)]
pub(crate) struct Origins {
    pub start: Option<Timestamp>,
    pub previous_frame: Option<Timestamp>,
    pub previous_row: Option<Timestamp>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TimeFormat {
    #[default]
    Relative,
    TimeOfDay,
    Date,
    SinceFrame,
    SinceRow,
    Epoch,
}

impl TimeFormat {
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Relative | Self::SinceFrame | Self::SinceRow => 11,
            Self::TimeOfDay => 15,
            Self::Epoch => 17,
            Self::Date => 27,
        }
    }

    pub(crate) fn text(self, time: Option<Timestamp>, origins: Origins) -> String {
        LineBuilder::build(|line| self.append(line, time, origins))
    }

    pub(crate) fn append(
        self,
        line: &mut LineBuilder,
        time: Option<Timestamp>,
        origins: Origins,
    ) -> &mut LineBuilder {
        let Some(time) = time else {
            return line.text("-");
        };
        let origin = match self {
            Self::TimeOfDay => return line.text(&rfc3339(time)[11..26]),
            Self::Date => return line.text(&rfc3339(time)[..26]).text("Z"),
            Self::Epoch => Some(Timestamp(0)),
            Self::Relative => origins.start,
            Self::SinceFrame => origins.previous_frame,
            Self::SinceRow => origins.previous_row,
        };
        line.seconds(time - origin.unwrap_or(time), 6)
    }
}

/// Writes a time as RFC 3339 in UTC, to the microsecond unless the capture has more.
pub(crate) fn rfc3339(time: Timestamp) -> String {
    let (seconds, nanos) = time.split();
    let digits = if nanos % 1000 == 0 { 6 } else { 9 };
    let time = jiff::Timestamp::new(seconds, nanos as i32)
        .expect("64 bits of nanoseconds are within jiff's range");
    jiff::fmt::temporal::DateTimePrinter::new()
        .precision(Some(digits))
        .timestamp_to_string(&time)
}

/// Seconds, cut off after `digits` decimals.
pub(crate) fn decimal_seconds(span: Span, digits: u32) -> String {
    LineBuilder::build(|line| line.seconds(span, digits))
}

/// Seconds since the capture's first frame, or a dash.
pub(crate) fn relative(span: Option<Span>) -> String {
    span.map_or("-".into(), |span| decimal_seconds(span, 6))
}

/// Milliseconds, with fewer decimals as they grow.
pub(crate) fn in_milliseconds(span: Span) -> String {
    let digits = match span {
        _ if span < Span::millis(1) => 2,
        _ if span < Span::millis(100) => 1,
        _ => 0,
    };
    format!("{:.digits$}", span.as_seconds() * 1e3)
}
