//! `probe --json`.

use serde::Serialize;

use crate::capture::FrameNumber;
use crate::output::probe::Results;
use crate::probe::{self, Grade, Level};

/// One run of `trig-rip probe`.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(deny_unknown_fields))]
pub(crate) struct Probe<'a> {
    /// The version of this format.
    schema: u8,
    /// The address that was probed.
    router: &'a str,
    /// In the order in which they ran.
    checks: Vec<Check<'a>>,
    /// Why the probe ended early.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    /// The settings file that was used.
    #[serde(skip_serializing_if = "Option::is_none")]
    config: Option<&'a str>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(deny_unknown_fields))]
struct Check<'a> {
    name: &'a str,
    result: Grade,
    /// A failed MUST gives exit status 1, unless `--fail-on` says otherwise.
    level: Level,
    /// The RFC and its section.
    reference: &'a str,
    /// What the router did, or why the check was skipped.
    message: &'a str,
    /// The evidence, numbered as in the capture that `-w` writes.
    frames: &'a [FrameNumber],
}

impl<'a> Probe<'a> {
    pub(crate) fn new(results: &'a Results<'a>) -> Self {
        let Results { router, report, .. } = results;
        let check = |outcome: &'a probe::Outcome| Check {
            name: outcome.check.name,
            result: outcome.judgement.grade,
            level: outcome.check.level,
            reference: outcome.reference,
            message: &outcome.judgement.message,
            frames: &outcome.judgement.frames,
        };
        Self {
            schema: 1,
            router,
            checks: report.outcomes.iter().map(check).collect(),
            error: report.stop.as_ref().map(|stop| format!("{router} {stop}")),
            config: results.settings_file.as_deref(),
        }
    }
}
