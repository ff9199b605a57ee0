//! Says where the answer from a capture is not whole.

use super::args::Reading;
use crate::capture::SourceFrames;
use crate::cli::console::Console;
use crate::link::Unread;
use crate::replay::{Outcome, StepsBack};
use crate::words::counted;

/// Says why a capture was not read to its end. Call it after the report of what was read.
pub(crate) fn report_failure(name: &str, outcome: &Outcome, console: &mut Console) {
    if let Some(failure) = &outcome.failure {
        console.fail(format_args!("{name} {failure}"));
    }
}

/// Warns where the capture lacks some of what was sent, so that any answer from it is partial.
fn report_partial(name: &str, outcome: &Outcome, console: &mut Console) {
    let tracker = &outcome.tracker;
    if outcome.truncated > 0 {
        console.warn(format_args!(
            "warning: {name}: the snap length cut {}, so routes are missing; capture with `-s 0`",
            counted(outcome.truncated, "message")
        ));
    }
    if outcome.was_stopped {
        return;
    }
    if tracker.ids().any(|id| tracker.is_one_way(id)) {
        console.warn(format_args!(
            "warning: {name} has only one direction of a session"
        ));
    } else if tracker.losses().has_any() {
        console.warn(format_args!(
            "warning: {name}: the capture itself missed some packets, so routes may be missing"
        ));
    }
    if let Some(ends) = outcome
        .both_ends
        .as_ref()
        .filter(|ends| ends.files.iter().any(|file| file.outside > 0))
    {
        console.warn(format_args!(
            "warning: {name}: both captures cover only {}, and the rest is as one of them shows it",
            ends.common_time
        ));
    }
}

/// Warns of what could not be read. `audit` does not call it, since it has findings for the same
/// gaps.
pub(crate) fn report_gaps(name: &str, outcome: &Outcome, reading: &Reading, console: &mut Console) {
    let peers = &reading.routers.peers;
    let is_before_start = outcome.was_stopped && outcome.frames == 0;
    report_partial(name, outcome, console);
    reading.report_window(name, outcome, console);
    if let Some(lack) = reading.missing_session(outcome) {
        console.fail(format_args!("{name} {lack}"));
    }
    if outcome.ends_in_mid_frame {
        let cut = match SourceFrames::cited() {
            Some(sources) => sources.describe_cut_short(),
            None => format!("{name} ends in mid-frame, after frame {}", outcome.frames),
        };
        console.warn(format_args!("warning: {cut}"));
    }
    if let Some(steps) = outcome.steps_back {
        console.warn(format_args!(
            "warning: {name}: {}: {}",
            steps.describe(),
            StepsBack::CAUSE_AND_REMEDY
        ));
    }
    for (kind, unread) in &outcome.unread {
        console.warn(format_args!(
            "warning: {name}: cannot read {kind}, in {} of its frames",
            unread.count
        ));
    }
    if let Some(Unread { count, .. }) = outcome.incomplete {
        console.warn(format_args!(
            "warning: {name} lacks fragments of {}",
            counted(count, "message")
        ));
    }
    if outcome.messages == 0 && outcome.failure.is_none() && !is_before_start {
        let frames = counted(outcome.frames, "frame");
        let cause = outcome
            .wrong_link_type
            .map_or(String::new(), |wrong| format!(": {wrong}"));
        console.warn(format_args!(
            "warning: {name} has no RIP or SAP in the {frames} read{cause}"
        ));
    } else if !peers.is_empty() && !outcome.was_stopped && !outcome.tracker.has_session_of(peers) {
        console.warn(format_args!(
            "warning: {name} has no session of that --peer; `trig-rip sessions` lists them"
        ));
    }
    report_failure(name, outcome, console);
}

impl Reading {
    /// Says so if the capture lacks the session of `--session`. To pass such a capture would
    /// mislead.
    pub(crate) fn missing_session(&self, outcome: &Outcome) -> Option<String> {
        let tracker = &outcome.tracker;
        let session = self.session.filter(|_| !outcome.was_stopped)?;
        let is_missing = tracker.ids().all(|id| tracker.session_of(id) != session);
        is_missing.then(|| format!("has no session {session}; `trig-rip sessions` lists them"))
    }
}
