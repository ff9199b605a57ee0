//! The forms of a frame's time, as tshark's `-t` has them.

use super::line_builder::LineBuilder;
use super::strings::rfc3339;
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
