//! The forms of a frame's time, as tshark's `-t` has them.

use super::text::{decimal_seconds, rfc3339};
use crate::capture::Timestamp;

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
        let Some(time) = time else {
            return "-".into();
        };
        let since = |origin: Option<Timestamp>| decimal_seconds(time - origin.unwrap_or(time), 6);
        match self {
            Self::TimeOfDay => rfc3339(time)[11..26].into(),
            Self::Date => format!("{}Z", &rfc3339(time)[..26]),
            Self::Epoch => since(Some(Timestamp(0))),
            Self::Relative => since(origins.start),
            Self::SinceFrame => since(origins.previous_frame),
            Self::SinceRow => since(origins.previous_row),
        }
    }
}
