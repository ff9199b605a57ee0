//! The part of a capture that `--since` and `--until` show. The tracker sees all of it.

use super::moment::{Bound, Moment};
use crate::capture::{FrameId, Span, Timestamp};
use crate::circuit;
use crate::session::Stamp;

/// The two options, as they were written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Window {
    pub since: Option<Moment>,
    pub until: Option<Moment>,
}

/// A window in one capture. Both ends are in it, and the default has everything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub since: Option<Bound>,
    pub until: Option<Bound>,
}

/// A frame and its time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub frame: FrameId,
    pub time: Option<Timestamp>,
}

impl From<circuit::Moment> for Place {
    fn from(circuit::Moment { frame, time, .. }: circuit::Moment) -> Self {
        Self { frame, time }
    }
}

impl From<&Stamp> for Place {
    fn from(stamp: &Stamp) -> Self {
        Self {
            frame: stamp.frame,
            time: stamp.time,
        }
    }
}

impl Window {
    pub(crate) fn is_whole(&self) -> bool {
        self.since.is_none() && self.until.is_none()
    }

    /// Places the window in a capture that begins at `start`.
    pub(crate) fn in_capture(&self, start: Option<Timestamp>) -> Bounds {
        let place = |moment: &Option<Moment>| moment.as_ref()?.in_capture(start);
        let mut bounds = Bounds {
            since: place(&self.since),
            until: place(&self.until),
        };
        // A time of day takes its date from the other end, so that 23:50 to 00:10 is twenty minutes.
        if let (Some(since), Some(until)) = (&self.since, &self.until)
            && let (Some(Bound::Time(first)), Some(Bound::Time(last))) =
                (bounds.since, bounds.until)
        {
            if until.is_time_of_day() {
                bounds.until = until.first_from(first).map(Bound::Time);
            }
            // A window that is open at the first frame has begun before it.
            let is_open_at_start = last < first && start.is_some_and(|start| start <= last);
            if since.is_time_of_day() && (!until.is_time_of_day() || is_open_at_start) {
                bounds.since = since.last_by(last).map(Bound::Time);
                bounds.until = Some(Bound::Time(last));
            }
        }
        bounds
    }
}

impl Bound {
    pub(crate) fn is_after(self, place: Place) -> bool {
        match self {
            Self::Frame(frame) => frame > place.frame.number,
            Self::Time(time) => place.time.is_some_and(|other| time > other),
        }
    }

    /// Text cuts a time off at the microsecond, and a time that is copied from there must include its frame.
    pub(crate) fn is_before(self, place: Place) -> bool {
        match self {
            Self::Frame(frame) => frame < place.frame.number,
            Self::Time(time) => {
                let cut_off = Span(if time.0 % 1000 == 0 { 999 } else { 0 });
                place.time.is_some_and(|other| time + cut_off < other)
            }
        }
    }
}

impl Bounds {
    pub(crate) fn is_whole(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn is_reversed(&self) -> bool {
        match (self.since, self.until) {
            (Some(Bound::Frame(first)), Some(Bound::Frame(last))) => first > last,
            (Some(Bound::Time(first)), Some(Bound::Time(last))) => first > last,
            _ => false,
        }
    }

    /// No time keeps out a frame that has none.
    pub(crate) fn contains(&self, place: Place) -> bool {
        self.overlaps(place, Some(place))
    }

    /// Whether any of something is in the window. `last` is `None` if it lasts to the capture's end.
    pub(crate) fn overlaps(&self, first: Place, last: Option<Place>) -> bool {
        let is_too_late = self.until.is_some_and(|until| until.is_before(first));
        let is_too_early = self
            .since
            .zip(last)
            .is_some_and(|(since, last)| since.is_after(last));
        !is_too_late && !is_too_early
    }
}

#[cfg(test)]
mod tests {
    use jiff::tz::TimeZone;

    use super::*;

    const BERLIN: &str = "CET-1CEST,M3.5.0,M10.5.0/3";

    fn at(text: &str) -> Timestamp {
        let time: jiff::Timestamp = format!("2025-{text}Z").parse().unwrap();
        time.into()
    }

    fn moment(text: &str, zone: &str) -> Moment {
        Moment::parse(text)
            .unwrap()
            .or_in(&TimeZone::posix(zone).unwrap())
    }

    #[test]
    fn each_form_is_placed_by_the_first_frame() {
        for (typed, zone, start, expected) in [
            ("14:02", "UTC0", "03-09T09:00", "03-09T14:02"),
            ("9:30:05.25", "UTC0", "03-09T09:00", "03-09T09:30:05.25"),
            ("14:02", "UTC0", "03-09T14:30", "03-09T14:02"),
            ("00:10", "UTC0", "03-09T23:50", "03-10T00:10"),
            ("23:50", "UTC0", "03-10T00:10", "03-09T23:50"),
            ("07:00", "UTC0", "03-09T09:00", "03-10T07:00"),
            ("00:30", BERLIN, "03-09T23:10", "03-09T23:30"),
            ("14:02Z", BERLIN, "03-09T09:00", "03-09T14:02"),
            ("14:02-05:00", BERLIN, "03-09T09:00", "03-09T19:02"),
            ("2025-07-01 14:02", BERLIN, "03-09T09:00", "07-01T12:02"),
            ("2025-03-08 14:02 UTC", BERLIN, "03-09T09:00", "03-08T14:02"),
            ("2025-03-10", "UTC0", "03-09T09:00", "03-10T00:00"),
            (
                "2025-03-09T14:02:30.000001Z",
                BERLIN,
                "03-09T09:00",
                "03-09T14:02:30.000001",
            ),
            ("90.5s", "UTC0", "03-09T09:00", "03-09T09:01:30.5"),
            (
                "@1741528950.000000001",
                "UTC0",
                "03-09T09:00",
                "03-09T14:02:30.000000001",
            ),
            // The clocks go forward, and then back.
            ("02:30", BERLIN, "03-30T00:00", "03-30T01:00"),
            ("02:30", BERLIN, "10-26T00:10", "10-26T00:30"),
            ("02:30", BERLIN, "10-26T01:10", "10-26T01:30"),
            ("2025-10-26 02:30", BERLIN, "10-26T01:10", "10-26T01:30"),
        ] {
            let placed = moment(typed, zone).in_capture(Some(at(start)));
            assert_eq!(
                placed,
                Some(Bound::Time(at(expected))),
                "{typed} from {start}"
            );
        }
    }

    #[test]
    fn a_time_of_day_takes_its_date_from_the_other_end() {
        for (since, until, first, last) in [
            ("23:50", "00:10", "03-09T23:50", "03-10T00:10"),
            ("06:00", "10:00", "03-09T06:00", "03-09T10:00"),
            ("06:00", "08:30", "03-10T06:00", "03-10T08:30"),
            ("2025-03-12 14:00", "14:10", "03-12T14:00", "03-12T14:10"),
            ("14:00", "2025-03-12 14:10", "03-12T14:00", "03-12T14:10"),
        ] {
            let [since, until] = [since, until].map(|text| Some(moment(text, "UTC0")));
            let bounds = Window { since, until }.in_capture(Some(at("03-09T09:00")));
            let expected = [first, last].map(|text| Some(Bound::Time(at(text))));
            assert_eq!([bounds.since, bounds.until], expected);
        }
    }

    #[test]
    fn what_is_no_time_is_refused() {
        for text in [
            "",
            "0",
            "-5",
            "12.5",
            "25:00",
            "14:60",
            "2025-02-30",
            "noon",
            "s",
            "@",
            "1é:00",
            "1.12345678és",
            "14:02[No/Where]",
        ] {
            assert!(Moment::parse(text).is_err(), "{text}");
        }
    }
}
