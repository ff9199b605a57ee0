//! `-t`, and a warning wherever tshark would use local time and we use UTC.

use clap::ValueEnum;
use jiff::civil::DateTime;
use jiff::tz::{Offset, TimeZone};

use crate::cli::console::Console;
use crate::output::values::time::TimeFormat;

#[derive(clap::Args)]
pub(crate) struct TimeOption {
    /// Times: relative, absolute (UTC), with the date, or epoch; for dump also delta, or delta between rows
    #[arg(short, long, value_name = "FORMAT", default_value = "r")]
    time: Time,
}

#[derive(Clone, Copy, ValueEnum)]
enum Time {
    R,
    A,
    Ad,
    U,
    Ud,
    D,
    Dd,
    E,
}

impl TimeOption {
    pub(crate) fn format(&self) -> TimeFormat {
        match self.time {
            Time::R => TimeFormat::Relative,
            Time::A | Time::U => TimeFormat::TimeOfDay,
            Time::Ad | Time::Ud => TimeFormat::Date,
            Time::D => TimeFormat::SinceFrame,
            Time::Dd => TimeFormat::SinceRow,
            Time::E => TimeFormat::Epoch,
        }
    }

    /// The time format for a report. A report skips frames, so it refuses the delta formats.
    pub(crate) fn format_of_report(&self) -> anyhow::Result<TimeFormat> {
        anyhow::ensure!(
            !matches!(self.time, Time::D | Time::Dd),
            "-t d and -t dd are for `trig-rip dump`; here -t takes r, a, ad, u, ud or e"
        );
        Ok(self.format())
    }

    pub(crate) fn warn_of_zone(&self, console: &mut Console) {
        if !matches!(self.time, Time::A | Time::Ad) {
            return;
        }
        let offset = TimeZone::system().to_offset(jiff::Timestamp::now());
        if offset != Offset::UTC {
            console.warn(format_args!(
                "note: times are in UTC, where tshark would show local time, now {offset}; \
                 -t u says so without this note"
            ));
        }
    }
}

pub(crate) fn warn_of_times_without_zone(filter: &str, console: &mut Console) {
    let quoted = filter
        .split('"')
        .skip(1)
        .step_by(2)
        .filter(|_| filter.contains("frame.time"));
    for text in quoted.filter(|text| text.parse::<jiff::Timestamp>().is_err()) {
        let local = text
            .parse::<DateTime>()
            .and_then(|time| time.to_zoned_datetime(TimeZone::system()));
        if let Ok(local) = local
            && local.offset() != Offset::UTC
        {
            let with_zone = local.timestamp().display_with_offset(local.offset());
            console.warn(format_args!(
                "warning: \"{text}\" is taken as UTC, where tshark takes it as local time; \
                 for that write \"{with_zone}\""
            ));
        }
    }
}
