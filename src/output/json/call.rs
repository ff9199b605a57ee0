//! `calls --json`.

use serde::Serialize;
use serde_with::skip_serializing_none;

use super::seconds;
use crate::calls::{Blame, Blamed, CallRecord, DialledFor};
use crate::capture::FrameId;
use crate::circuit::CallOutcome;
use crate::output::report::results::FileReport;
use crate::output::values::time::rfc3339;

/// One line of `trig-rip calls --json`: a call.
#[skip_serializing_none]
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Call<'a> {
    file: &'a str,
    link: &'a str,
    /// In seconds since the capture's first frame. Left out if the frames have no times.
    start: Option<f64>,
    /// In seconds since the capture's first frame. For a call that is `up`, the capture's end.
    end: Option<f64>,
    /// When it began, in RFC 3339 and UTC.
    time: Option<String>,
    /// When it ended, in RFC 3339 and UTC.
    end_time: Option<String>,
    /// In seconds, with its set-up.
    length: f64,
    first_frame: FrameId,
    last_frame: FrameId,
    outcome: CallOutcome,
    /// Why it failed or was lost: a cause of `circuit-down`.
    cause: Option<&'static str>,
    /// False if the call began before the capture shows it, so that it was longer.
    has_setup: bool,
    /// True if `--idle-timeout` gave the call, on a link without circuit control.
    worked_out: bool,
    /// Left out if the call carried nothing, or the capture lacks its set-up.
    dialled_for: Option<DialledFor>,
    /// The datagram that it was dialled for.
    dialled_for_frame: Option<FrameId>,
    /// That datagram in words, which may change.
    dialled_for_summary: Option<&'a str>,
    rip_datagrams: u64,
    /// Octets count from the IP or IPX header on, in both directions.
    rip_octets: u64,
    other_datagrams: u64,
    other_octets: u64,
    /// The longest time without a datagram, in seconds.
    longest_pause: f64,
    /// What kept it up, worst first. The seconds add up to `length`, unless it failed.
    blame: Vec<Share>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct Share {
    kind: Blame,
    /// Names the route, the routers, or the protocol and port. The wording may change.
    summary: String,
    seconds: f64,
    datagrams: u64,
    octets: u64,
}

impl<'a> Call<'a> {
    pub(crate) fn new(file: &'a FileReport, call: &'a CallRecord, blamed: Vec<Blamed>) -> Self {
        let dialler = call.dialled_for.as_ref();
        let share = |blamed: Blamed| Share {
            kind: blamed.blame,
            summary: blamed.text,
            seconds: blamed.cost.time.as_seconds(),
            datagrams: blamed.cost.count.datagrams,
            octets: blamed.cost.count.octets,
        };
        Self {
            file: &file.name,
            link: &call.link,
            start: seconds(file.since_start(call.start.time())),
            end: seconds(file.since_start(call.end.time())),
            time: call.start.time().map(rfc3339),
            end_time: call.end.time().map(rfc3339),
            length: call.length.as_seconds(),
            first_frame: call.start.frame,
            last_frame: call.end.frame,
            outcome: call.outcome,
            cause: call.cause.map(Into::into),
            has_setup: call.has_setup,
            worked_out: call.is_worked_out(),
            dialled_for: dialler.map(|dialler| dialler.kind),
            dialled_for_frame: dialler.map(|dialler| dialler.frame),
            dialled_for_summary: dialler.map(|dialler| dialler.summary.as_str()),
            rip_datagrams: call.rip.datagrams,
            rip_octets: call.rip.octets,
            other_datagrams: call.other.datagrams,
            other_octets: call.other.octets,
            longest_pause: call.longest_pause.as_seconds(),
            blame: blamed.into_iter().map(share).collect(),
        }
    }
}
