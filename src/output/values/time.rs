//! Times and spans as text, among them the forms of tshark's `-t`.

use jiff::fmt::temporal::DateTimePrinter;

use super::line_builder::LineBuilder;
use crate::capture::{Span, Timestamp};
use crate::replay::Zone;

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
    TimeOfDay(Zone),
    Date(Zone),
    SinceFrame,
    SinceRow,
    Epoch,
}

impl TimeFormat {
    pub(crate) fn width(self) -> usize {
        match self {
            Self::Relative | Self::SinceFrame | Self::SinceRow => 11,
            Self::TimeOfDay(_) => 15,
            Self::Epoch => 17,
            Self::Date(Zone::Utc) => 27,
            Self::Date(Zone::Local) => 32,
        }
    }

    pub(crate) fn zone(self) -> Zone {
        match self {
            Self::TimeOfDay(zone) | Self::Date(zone) => zone,
            Self::Relative | Self::SinceFrame | Self::SinceRow | Self::Epoch => Zone::Utc,
        }
    }

    /// Writes a time of a capture that begins at `start`, for a report's table.
    pub(crate) fn in_report(self, time: Option<Timestamp>, start: Option<Timestamp>) -> String {
        self.text(
            time,
            Origins {
                start,
                ..Origins::default()
            },
        )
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
            Self::TimeOfDay(zone) => return line.text(&dated(time, zone)[11..26]),
            Self::Date(zone) => return line.text(&dated(time, zone)),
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
    let digits = if time.0 % 1000 == 0 { 6 } else { 9 };
    DateTimePrinter::new()
        .precision(Some(digits))
        .timestamp_to_string(&time.into())
}

/// Writes a time as RFC 3339, cut off at the microsecond.
fn dated(time: Timestamp, zone: Zone) -> String {
    let printer = DateTimePrinter::new().precision(Some(6));
    let time = time.into();
    match zone {
        Zone::Utc => printer.timestamp_to_string(&time),
        Zone::Local => printer.timestamp_with_offset_to_string(&time, zone.rules().to_offset(time)),
    }
}

/// Writes a time for a sentence, as in "2025-03-09 14:02:30 UTC" or "2025-03-09 15:02:30 +01:00".
pub(crate) fn calendar(time: Timestamp, zone: Zone) -> String {
    let form = match zone {
        Zone::Utc => "%F %T UTC",
        Zone::Local => "%F %T %:z",
    };
    let time = jiff::Timestamp::from(time).to_zoned_datetime(zone.rules().clone());
    time.strftime(form).to_string()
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

/// Writes "13.0 s", "12 min 5 s" or "3 h 20 min".
pub(crate) fn length(span: Span) -> String {
    match span.as_seconds().round() as i64 {
        ..120 => format!("{:.1} s", span.as_seconds()),
        seconds @ ..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
    }
}
