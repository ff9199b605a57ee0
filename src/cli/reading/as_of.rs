//! `--at`, for the commands that show how things stood at one time.

use super::args::Reading;
use super::moments::{Flag, remark};
use crate::cli::console::Console;
use crate::replay::{Moment, Outcome, Settings};

#[derive(clap::Args)]
pub(crate) struct AsOf {
    /// As of this frame or time, not the end: 120, 14:02, a date and time, or 90s
    #[arg(long, value_name = "WHEN", value_parser = Moment::parse)]
    pub at: Option<Moment>,
}

impl AsOf {
    /// The settings of a replay that stops there.
    pub(crate) fn settings(&self, reading: &Reading) -> anyhow::Result<Settings> {
        anyhow::ensure!(
            self.at.is_none() || !reading.both_ends,
            "--at stops in one capture, so it cannot go with --both-ends"
        );
        let mut settings = reading.settings()?;
        settings.as_of = self.at.as_ref().map(|moment| reading.clock.zoned(moment));
        reading.clock.warn_of_zone_of(self.at.as_ref());
        Ok(settings)
    }

    /// Warns if the moment is outside the capture, or in it more than once.
    pub(crate) fn report(
        &self,
        reading: &Reading,
        name: &str,
        outcome: &Outcome,
        console: &mut Console,
    ) {
        let Some(moment) = self.at.as_ref().map(|moment| reading.clock.zoned(moment)) else {
            return;
        };
        let bound = moment.in_capture(outcome.start);
        let zone = reading.clock.format().zone();
        if let Some(remark) = remark(name, Flag::At, &moment, bound, outcome, zone) {
            console.warn(remark);
        }
    }
}
