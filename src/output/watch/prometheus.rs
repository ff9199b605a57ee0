//! The text that node_exporter's textfile collector reads.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};

use foldhash::HashMap;
use strum::IntoEnumIterator;

use crate::capture::{Span, Timestamp};
use crate::limits;
use crate::output::report::results::FileReport;
use crate::output::values::strings::printable;
use crate::session::{RouteState, Session, SessionId, SessionState, StreamId, Tracker};
use crate::watch::OpenFinding;

/// What the metrics are made from.
pub(crate) struct Standing<'a> {
    pub file: &'a FileReport,
    pub tracker: &'a Tracker,
    pub open: &'a [&'a OpenFinding],
    pub latest_frame: Option<Timestamp>,
    pub forgotten: u64,
}

/// The text so far, and the metric whose series are being written.
#[derive(Default)]
struct Metrics {
    text: String,
    name: &'static str,
}

/// A session that has series of its own.
struct Shown<'a> {
    session: &'a Session,
    labels: String,
    streams: Vec<StreamId>,
}

pub(crate) fn text(standing: &Standing<'_>) -> String {
    let mut metrics = Metrics::default();
    let sessions = shown(standing);
    metrics.add_totals(standing, sessions.len());
    metrics.add_findings(standing.open);
    metrics.add_exchanges(&sessions);
    metrics.add_routes(&sessions, standing.tracker);
    metrics.add_circuits(&sessions, standing.tracker);
    metrics.text
}

/// The sessions that most need looking at, in the order of their numbers.
fn shown<'a>(standing: &Standing<'a>) -> Vec<Shown<'a>> {
    let Standing { file, tracker, .. } = standing;
    let mut streams: HashMap<SessionId, Vec<_>> = HashMap::default();
    for id in tracker.ids() {
        streams.entry(tracker.session_of(id)).or_default().push(id);
    }
    let mut sessions = file.sessions_by_concern();
    sessions.truncate(limits::SESSIONS_IN_METRICS);
    sessions.sort_by_key(|session| session.id);
    let show = |session: &'a Session| {
        let peer = |index| {
            session
                .peers
                .get(index)
                .map_or(String::new(), ToString::to_string)
        };
        let labels = [
            label("session", session.id),
            label("protocol", session.protocol.title(session.version)),
            label("router", peer(0)),
            label("peer", peer(1)),
        ];
        Shown {
            session,
            labels: labels.join(","),
            streams: streams.remove(&session.id).unwrap_or_default(),
        }
    };
    sessions.into_iter().map(show).collect()
}

fn label(name: &str, value: impl Display) -> String {
    let value = printable(&value.to_string())
        .replace('\\', r"\\")
        .replace('"', r#"\""#);
    format!("{name}=\"{value}\"")
}

impl Metrics {
    /// Begins a metric. One whose name ends in `_total` is a counter.
    fn begin(&mut self, name: &'static str, help: &str) -> &mut Self {
        self.name = name;
        let kind = if name.ends_with("_total") {
            "counter"
        } else {
            "gauge"
        };
        _ = writeln!(
            self.text,
            "# HELP trig_rip_{name} {help}\n# TYPE trig_rip_{name} {kind}"
        );
        self
    }

    fn add(&mut self, labels: &[&str], value: impl Display) {
        _ = match labels {
            [] => writeln!(self.text, "trig_rip_{} {value}", self.name),
            _ => writeln!(
                self.text,
                "trig_rip_{}{{{}}} {value}",
                self.name,
                labels.join(",")
            ),
        };
    }

    fn add_totals(&mut self, standing: &Standing<'_>, shown: usize) {
        let file = standing.file;
        if let Some(time) = standing.latest_frame {
            self.begin(
                "last_frame_timestamp_seconds",
                "The time of the latest frame of any kind.",
            )
            .add(&[], Span(time.0).as_seconds());
        }
        self.begin("frames_total", "Frames read.")
            .add(&[], file.frames);
        self.begin("messages_total", "RIP and SAP messages read.")
            .add(&[], file.messages);
        self.begin("sessions", "Sessions in each state.");
        for state in SessionState::iter() {
            let sessions = file
                .sessions
                .iter()
                .filter(|session| session.state == state);
            self.add(&[&label("state", state.name())], sessions.count());
        }
        self.begin(
            "sessions_without_series",
            "Sessions that are only counted: clients, and those past the limit.",
        )
        .add(&[], file.sessions.len() - shown);
        self.begin(
            "sessions_forgotten_total",
            "Sessions that were forgotten at a limit.",
        )
        .add(&[], standing.forgotten);
    }

    fn add_findings(&mut self, open: &[&OpenFinding]) {
        let mut counts: BTreeMap<_, u64> = BTreeMap::new();
        for OpenFinding {
            finding,
            is_lasting,
            ..
        } in open
        {
            *counts
                .entry((finding.rule.name, finding.severity, is_lasting))
                .or_default() += 1;
        }
        self.begin(
            "open_findings",
            "Open findings. One that is not lasting is about something that is past.",
        );
        for ((rule, severity, is_lasting), count) in counts {
            let labels = [
                label("rule", rule),
                label("severity", severity),
                label("lasting", is_lasting),
            ];
            self.add(&[&labels.join(",")], count);
        }
    }

    fn add_exchanges(&mut self, sessions: &[Shown<'_>]) {
        self.begin("session_state", "1 for the state that the session is in.");
        for Shown {
            session, labels, ..
        } in sessions
        {
            self.add(&[labels, &label("state", session.state.name())], 1);
        }
        self.begin(
            "updates_total",
            "Responses sent in both directions, with their resends.",
        );
        for Shown {
            session, labels, ..
        } in sessions
        {
            self.add(&[labels], session.responses);
        }
        self.begin("resends_total", "Responses that were resends.");
        for Shown {
            session, labels, ..
        } in sessions
        {
            self.add(&[labels], session.resends);
        }
        self.begin(
            "ack_time_seconds",
            "The time from a response to its ack, since the session began.",
        );
        for Shown {
            session, labels, ..
        } in sessions
        {
            let Some(times) = session.ack_time else {
                continue;
            };
            for (name, time) in [
                ("min", times.min),
                ("median", times.median),
                ("max", times.max),
            ] {
                self.add(&[labels, &label("statistic", name)], time.as_seconds());
            }
        }
    }

    fn add_routes(&mut self, sessions: &[Shown<'_>], tracker: &Tracker) {
        self.begin(
            "routes_held",
            "Reachable routes or services that were learned from one router of the session.",
        );
        for Shown {
            labels, streams, ..
        } in sessions
        {
            // Both routers may have one name, and a series must not come twice.
            let mut counts: BTreeMap<_, usize> = BTreeMap::new();
            for &id in streams {
                let held = tracker
                    .routes(id)
                    .filter(|route| route.state != RouteState::HoldDown);
                *counts.entry(label("from", tracker.sender(id))).or_default() += held.count();
            }
            for (from, count) in counts {
                self.add(&[labels, &from], count);
            }
        }
    }

    fn add_circuits(&mut self, sessions: &[Shown<'_>], tracker: &Tracker) {
        self.begin(
            "circuit_state",
            "1 for the state of the session's circuit: up, hung-up or down.",
        );
        for Shown {
            labels, streams, ..
        } in sessions
        {
            let Some(&id) = streams
                .iter()
                .find(|&&id| tracker.lines_of(id).next().is_some())
            else {
                continue;
            };
            let state = if tracker.present_outage(id).is_some() {
                "down"
            } else if tracker.lines_of(id).any(|line| line.call().is_some()) {
                "up"
            } else {
                "hung-up"
            };
            self.add(&[labels, &label("state", state)], 1);
        }
    }
}
