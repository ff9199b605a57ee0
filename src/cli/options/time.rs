//! `-t`, `--since` and `--until`, and a warning wherever we use UTC and local time may be meant.

use clap::ValueEnum;
use jiff::civil::DateTime;
use jiff::tz::{Offset, TimeZone};

use crate::cli::console::{self, Console};
use crate::output::values::time::TimeFormat;
use crate::replay::{Moment, Window, Zone};

#[derive(clap::Args)]
pub(crate) struct ClockOptions {
    /// How to show times: r relative, u UTC, l local, ud and ld with the date, e epoch; for dump also d and dd, deltas [default: r]
    #[arg(
        short,
        long,
        value_name = "FORMAT",
        hide_possible_values = true,
        help_heading = "Times"
    )]
    time: Option<Time>,

    /// Show only what happened from then on: 14:02, a date and time, 90s, or a frame; in UTC unless -t is l or ld
    #[arg(long, value_name = "WHEN", value_parser = Moment::parse, help_heading = "Times")]
    since: Option<Moment>,

    /// Show only what happened up to then; states, counts and the verdict are still the whole capture's
    #[arg(long, value_name = "WHEN", value_parser = Moment::parse, help_heading = "Times")]
    until: Option<Moment>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Time {
    R,
    A,
    Ad,
    U,
    Ud,
    L,
    Ld,
    D,
    Dd,
    E,
}

impl ClockOptions {
    pub(crate) fn format(&self) -> TimeFormat {
        match self.time.unwrap_or(Time::R) {
            Time::R => TimeFormat::Relative,
            Time::A | Time::U => TimeFormat::TimeOfDay(Zone::Utc),
            Time::Ad | Time::Ud => TimeFormat::Date(Zone::Utc),
            Time::L => TimeFormat::TimeOfDay(Zone::Local),
            Time::Ld => TimeFormat::Date(Zone::Local),
            Time::D => TimeFormat::SinceFrame,
            Time::Dd => TimeFormat::SinceRow,
            Time::E => TimeFormat::Epoch,
        }
    }

    /// The time format for a report. A report skips frames, so it refuses the delta formats.
    /// The format that `-t` gives for a report, or `None` without `-t`.
    pub(crate) fn chosen_format(&self) -> anyhow::Result<Option<TimeFormat>> {
        self.time.map(|_| self.format_of_report()).transpose()
    }

    pub(crate) fn format_of_report(&self) -> anyhow::Result<TimeFormat> {
        anyhow::ensure!(
            !matches!(self.time, Some(Time::D | Time::Dd)),
            "-t d and -t dd are for `trig-rip dump`; here -t takes r, a, ad, u, ud, l, ld or e"
        );
        Ok(self.format())
    }

    /// Whether `-t` or a window asks for times, in a table that otherwise has none.
    pub(crate) fn wants_times(&self) -> bool {
        self.time.is_some() || !self.window().is_whole()
    }

    pub(crate) fn window(&self) -> Window {
        let [since, until] =
            [&self.since, &self.until].map(|moment| Some(self.zoned(moment.as_ref()?)));
        Window { since, until }
    }

    /// A time that names no zone is read in the one in which times are shown.
    pub(crate) fn zoned(&self, moment: &Moment) -> Moment {
        moment.or_in(self.format().zone().rules())
    }

    pub(crate) fn moments(&self) -> impl Iterator<Item = &Moment> {
        self.since.iter().chain(&self.until)
    }

    pub(crate) fn warn_of_zone(&self) {
        if matches!(self.time, Some(Time::A | Time::Ad)) {
            warn_of_utc("times are in UTC, where tshark would show local time");
        }
        self.warn_of_zone_of(self.moments().find(|moment| moment.lacks_zone()));
    }

    /// Says that a time is taken as UTC, unless it or `-t` names a zone.
    pub(crate) fn warn_of_zone_of(&self, moment: Option<&Moment>) {
        let shows_zone = matches!(
            self.format(),
            TimeFormat::TimeOfDay(_) | TimeFormat::Date(_)
        );
        if let Some(moment) = moment.filter(|moment| moment.lacks_zone() && !shows_zone) {
            warn_of_utc(&format!("{moment} is taken as UTC, and not as local time"));
        }
    }
}

fn warn_of_utc(doubt: &str) {
    let offset = Zone::Local.rules().to_offset(jiff::Timestamp::now());
    if offset != Offset::UTC {
        console::warn(format_args!(
            "note: {doubt}, now {offset}; -t l uses local time, and -t u UTC without this note"
        ));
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
