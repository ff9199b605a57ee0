//! A place in a capture as the user writes it: a frame, a time of day, a date and so on.

use std::fmt;
use std::sync::LazyLock;

use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::temporal::Pieces;
use jiff::tz::{AmbiguousOffset, TimeZone};

use crate::capture::{FrameNumber, Span, Timestamp};

const FORMS: &str = "write a time such as 14:02, '2025-03-09 14:02:30' or 2025-03-09T14:02:30Z, \
    seconds since the first frame such as 90s, or a frame number from 1 up";

/// A time of day that is this shortly before a capture's first frame is not the next day's.
const LEAD: Span = Span::seconds(3600);

/// The zone in which times are shown, and in which those without one are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Zone {
    #[default]
    Utc,
    Local,
}

/// `Display` gives what was typed.
#[derive(Clone, Debug)]
pub(crate) struct Moment {
    typed: String,
    form: Form,
    zone: Option<TimeZone>,
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Frame(FrameNumber),
    SinceStart(Span),
    Exact(Timestamp),
    Dated(DateTime),
    TimeOfDay(Time),
}

/// A moment, once it has been placed in one capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    Frame(FrameNumber),
    Time(Timestamp),
}

impl Zone {
    pub(crate) fn rules(self) -> &'static TimeZone {
        static UTC: TimeZone = TimeZone::UTC;
        static LOCAL: LazyLock<TimeZone> = LazyLock::new(TimeZone::system);
        match self {
            Self::Utc => &UTC,
            Self::Local => &LOCAL,
        }
    }
}

impl Moment {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let typed = text.trim();
        let (form, zone) = match number_form(typed) {
            Some(form) => (form, None),
            None if typed.contains('.') && decimal_seconds(typed).is_some() => {
                return Err(format!(
                    "a bare number is a frame; write {typed}s for seconds since the first frame, or @{typed} for seconds since 1970"
                ));
            }
            None => clock_form(typed).ok_or(FORMS)?,
        };
        Ok(Self {
            typed: typed.into(),
            form,
            zone,
        })
    }

    /// Whether it is a clock's reading that names no zone.
    pub(crate) fn lacks_zone(&self) -> bool {
        self.zone.is_none() && matches!(self.form, Form::Dated(_) | Form::TimeOfDay(_))
    }

    /// Gives it this zone, unless it names its own.
    pub(crate) fn or_in(&self, zone: &TimeZone) -> Self {
        Self {
            zone: self.zone.clone().or(Some(zone.clone())),
            ..self.clone()
        }
    }

    pub(crate) fn is_frame(&self) -> bool {
        matches!(self.form, Form::Frame(_))
    }

    pub(in crate::replay) fn is_time_of_day(&self) -> bool {
        matches!(self.form, Form::TimeOfDay(_))
    }

    /// Places it in a capture that begins at `start`. The end has no part in it, since a pipe's is not known.
    pub(crate) fn in_capture(&self, start: Option<Timestamp>) -> Option<Bound> {
        let time = match self.form {
            Form::Frame(frame) => return Some(Bound::Frame(frame)),
            Form::Exact(time) => time,
            Form::SinceStart(span) => start? + span,
            Form::Dated(_) | Form::TimeOfDay(_) => {
                let start = start.unwrap_or_default();
                match (self.last_by(start), self.first_from(start)) {
                    (Some(before), Some(after))
                        if start - before <= LEAD && after - start > LEAD =>
                    {
                        before
                    }
                    (before, after) => after.or(before)?,
                }
            }
        };
        Some(Bound::Time(time))
    }

    /// The first time from `earliest` on at which a clock reads so.
    pub(crate) fn first_from(&self, earliest: Timestamp) -> Option<Timestamp> {
        self.readings_near(earliest)
            .into_iter()
            .find(|&time| time >= earliest)
    }

    /// The last time up to `latest` at which a clock reads so.
    pub(in crate::replay) fn last_by(&self, latest: Timestamp) -> Option<Timestamp> {
        self.readings_near(latest)
            .into_iter()
            .rfind(|&time| time <= latest)
    }

    /// The times at which a clock reads so, in order. For a time of day, they are those of three days.
    fn readings_near(&self, near: Timestamp) -> Vec<Timestamp> {
        let zone = self.zone.as_ref().unwrap_or(Zone::Utc.rules());
        match self.form {
            Form::Dated(reading) => times_of(reading, zone),
            Form::TimeOfDay(time) => {
                let day = zone.to_datetime(near.into()).date();
                let days = [day.yesterday(), Ok(day), day.tomorrow()];
                let on = |day: Date| times_of(day.to_datetime(time), zone);
                days.into_iter().flatten().flat_map(on).collect()
            }
            Form::Frame(_) | Form::SinceStart(_) | Form::Exact(_) => Vec::new(),
        }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.typed)
    }
}

/// A reading comes twice when the clocks go back. One that they skip stands for the time of the change.
fn times_of(reading: DateTime, zone: &TimeZone) -> Vec<Timestamp> {
    let ambiguous = zone.to_ambiguous_timestamp(reading);
    let earlier = ambiguous.earlier().ok();
    let times = match ambiguous.offset() {
        AmbiguousOffset::Unambiguous { .. } => [earlier, None],
        AmbiguousOffset::Fold { .. } => [earlier, ambiguous.later().ok()],
        AmbiguousOffset::Gap { .. } => {
            let change = earlier.and_then(|time| zone.following(time).next());
            [change.map(|change| change.timestamp()), None]
        }
    };
    times.into_iter().flatten().map(Timestamp::from).collect()
}

/// Reads `120`, `90.5s` and `@1741528950.5`.
fn number_form(text: &str) -> Option<Form> {
    if let Some(seconds) = text.strip_suffix('s') {
        decimal_seconds(seconds).map(Form::SinceStart)
    } else if let Some(seconds) = text.strip_prefix('@') {
        decimal_seconds(seconds).map(|span| Form::Exact(Timestamp(span.0)))
    } else {
        let frame = text.parse().ok().filter(|&frame| frame > 0)?;
        Some(Form::Frame(FrameNumber(frame)))
    }
}

/// A float would lose the last digits of a time since 1970.
fn decimal_seconds(text: &str) -> Option<Span> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits = format!("{whole}{fraction:0<9}");
    let is_decimal = !whole.is_empty() && digits.bytes().all(|octet| octet.is_ascii_digit());
    let nanos = digits.get(..whole.len() + 9).filter(|_| is_decimal)?;
    nanos.parse().ok().map(Span)
}

/// Reads a time of day, or a date with or without one. Either may end in a zone.
fn clock_form(text: &str) -> Option<(Form, Option<TimeZone>)> {
    let text = text
        .replace(" UTC", "Z")
        .replace(" +", "+")
        .replace(" -", "-");
    // jiff reads a zone only after a date, so a time of day is lent one.
    let lent_date = match text.find(':') {
        Some(1) => "2000-01-01T0",
        Some(2) => "2000-01-01T",
        _ => "",
    };
    let text = format!("{lent_date}{text}");
    let pieces = Pieces::parse(&text).ok()?;
    let time = pieces.time().unwrap_or_default();
    let form = match lent_date {
        "" => Form::Dated(pieces.date().to_datetime(time)),
        _ => Form::TimeOfDay(time),
    };
    let offset = pieces.to_numeric_offset().map(TimeZone::fixed);
    Some((form, offset.or(pieces.to_time_zone().ok()?)))
}
