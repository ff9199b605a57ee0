//! Says how a time that the user wrote was taken, where the capture may make that a surprise.

use super::args::Reading;
use crate::capture::{FrameNumber, Span};
use crate::cli::console::Console;
use crate::output::values::time::calendar;
use crate::replay::{Bound, Moment, Outcome, Zone};

/// An option that names a place in the capture.
#[derive(Clone, Copy, PartialEq, Eq, strum::Display)]
pub(crate) enum Flag {
    #[strum(to_string = "--since")]
    Since,
    #[strum(to_string = "--until")]
    Until,
    #[strum(to_string = "--at")]
    At,
}

impl Reading {
    pub(crate) fn report_window(&self, name: &str, outcome: &Outcome, console: &mut Console) {
        let window = self.clock.window();
        let bounds = window.in_capture(outcome.start);
        let zone = self.clock.format().zone();
        let ends = [
            (Flag::Since, &window.since, bounds.since),
            (Flag::Until, &window.until, bounds.until),
        ];
        // One remark is enough, since the second end takes its date from the first.
        let remark = ends.into_iter().find_map(|(flag, moment, bound)| {
            remark(name, flag, moment.as_ref()?, bound, outcome, zone)
        });
        if let Some(remark) = remark {
            console.warn(remark);
        }
    }
}

/// What to say of a moment that is outside the capture, or that is in it more than once.
pub(crate) fn remark(
    name: &str,
    flag: Flag,
    moment: &Moment,
    bound: Option<Bound>,
    outcome: &Outcome,
    zone: Zone,
) -> Option<String> {
    let has_ended = !outcome.was_stopped && outcome.failure.is_none();
    let (time, (start, end)) = match (bound, outcome.period()) {
        (Some(Bound::Frame(FrameNumber(frame))), _) => {
            let last = outcome.frames;
            let result = match flag {
                Flag::Since => "its last is",
                Flag::Until => return None,
                Flag::At => "this is as of its last,",
            };
            return (has_ended && frame > last)
                .then(|| format!("warning: {name} has no frame {frame}; {result} frame {last}"));
        }
        (Some(Bound::Time(time)), Some(period)) => (time, period),
        _ => {
            return (outcome.frames > 0).then(|| {
                format!("warning: {name} has no times, so {flag} has no effect; give it a frame")
            });
        }
    };
    let taken = format!("{flag} {moment} is taken as {}", calendar(time, zone));
    let [first, last] = [start, end].map(|time| calendar(time, zone));
    if time < start && flag != Flag::Since {
        Some(format!(
            "warning: {taken}, and {name} begins later, at {first}"
        ))
    } else if time > end && has_ended && flag == Flag::At {
        Some(format!(
            "warning: {taken}, after the end of {name}; this is as of its last frame, at {last}"
        ))
    } else if time > end && has_ended && flag == Flag::Since {
        Some(format!(
            "warning: {taken}, and {name} ends before that; it runs from {first} to {last}"
        ))
    } else {
        let again = moment
            .first_from(time + Span(1))
            .filter(|&again| again <= end)?;
        Some(format!(
            "note: {taken}; {name} also has '{}', which can be written in full",
            calendar(again, zone)
        ))
    }
}
