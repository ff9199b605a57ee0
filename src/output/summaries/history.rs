//! The changes to some destinations, in order of time, with their acks and findings.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::ops::ControlFlow;

use foldhash::{HashMap, HashSet};

use super::routes::RouteWriter;
use crate::audit::Finding;
use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::output::json::routes::Route;
use crate::output::json::{self, seconds};
use crate::output::terminal::long_table::LongTable;
use crate::output::terminal::style;
use crate::output::terminal::table::Column::{self, Left, Right};
use crate::output::values::time::{TimeFormat, relative, rfc3339};
use crate::output::{Format, Styling};
use crate::replay::{Observation, Observer, Place};
use crate::session::{
    Event, Fact, HeldRoute, RouteChange, RouteState, SessionId, Sighting, StreamId, Tracker,
};
use crate::wire::{Destination, Dialect, Selection};

/// A response, by its stream and the frame that sent it.
type Sending = (StreamId, FrameId);

#[derive(Clone, Copy)]
struct Entry {
    stream: StreamId,
    change: RouteChange,
    /// The frame that sent the change. It is `None` for a change by a timer.
    sent_in: Option<FrameId>,
    /// The frame at which the tracker made the change, and the change's time on the capture's own clock.
    place: Place,
}

/// The latest changes to the destinations that the tracker watches.
#[derive(Default)]
pub(crate) struct History {
    entries: VecDeque<Entry>,
    /// The ack of each response that made a change in `entries`.
    acks: HashMap<Sending, Option<FrameId>>,
    /// The frame that sent the present message.
    sent_in: FrameId,
    pub forgotten: u64,
}

struct Row {
    stream: StreamId,
    change: RouteChange,
    time: Option<Timestamp>,
    since_start: Option<Span>,
    ack: Option<FrameId>,
    findings: Vec<&'static str>,
}

impl Observer for History {
    fn message(&mut self, observation: &Observation<'_>, _: &Tracker) -> ControlFlow<()> {
        self.sent_in = match observation.packet.sighting {
            Sighting::Received(receipt) => receipt.sent_in,
            _ => observation.packet.stamp.frame,
        };
        ControlFlow::Continue(())
    }

    fn event(&mut self, event: &Event, _: &Tracker) {
        match &event.fact {
            &Fact::Forked { original } => self.copy(original, event.stream),
            &Fact::RouteChanged(change) => self.add(event, change),
            Fact::Ack(ack) => ack
                .matched
                .response()
                .into_iter()
                .for_each(|acked| self.on_ack(acked.frame, event)),
            // A resend may have been acknowledged in its place.
            Fact::Settled(settlement) => {
                let sendings = &settlement.update.sendings;
                let frames = sendings.later.iter().chain([&sendings.first.frame]);
                if frames
                    .clone()
                    .any(|&frame| Some(frame) == settlement.acknowledged)
                {
                    frames.for_each(|&frame| self.on_ack(frame, event));
                }
            }
            _ => {}
        }
    }
}

impl History {
    fn add(&mut self, event: &Event, change: RouteChange) {
        let sent_in = Some(self.sent_in).filter(|_| !change.change.is_by_timer());
        let at = event.at;
        self.push(Entry {
            stream: event.stream,
            change,
            sent_in,
            place: Place {
                frame: at.frame,
                time: at.time.map(|time| time - (at.steady - change.steady)),
            },
        });
    }

    fn push(&mut self, entry: Entry) {
        if self.entries.len() == limits::HISTORY
            && let Some(oldest) = self.entries.pop_front()
        {
            self.forgotten += 1;
            let is_last_of_response = self
                .entries
                .front()
                .is_none_or(|next| (next.stream, next.sent_in) != (oldest.stream, oldest.sent_in));
            oldest
                .sent_in
                .filter(|_| is_last_of_response)
                .into_iter()
                .for_each(|frame| _ = self.acks.remove(&(oldest.stream, frame)));
        }
        self.acks
            .extend(entry.sent_in.map(|frame| ((entry.stream, frame), None)));
        self.entries.push_back(entry);
    }

    /// A further router has acknowledged a multicast, so it is taken to have heard what the first one did.
    fn copy(&mut self, original: StreamId, stream: StreamId) {
        let entries = self.entries.iter().filter(|entry| entry.stream == original);
        for entry in Vec::from_iter(entries.copied()) {
            self.push(Entry { stream, ..entry });
        }
    }

    fn on_ack(&mut self, response: FrameId, event: &Event) {
        if let Some(ack) = self.acks.get_mut(&(event.stream, response)) {
            ack.get_or_insert(event.at.frame);
        }
    }

    pub(crate) fn write(
        &self,
        out: &mut dyn Write,
        writer: &RouteWriter<'_>,
        selection: &Selection,
        findings: &[Finding],
    ) -> io::Result<()> {
        let rows = self.rows(writer, findings);
        match writer.format {
            Format::Json => rows
                .into_iter()
                .try_for_each(|row| json::line(out, &row.into_json(writer))),
            Format::Text(_) if rows.is_empty() && !writer.bounds.is_whole() => {
                writeln!(out, "No route to {selection} changed in that time.")
            }
            Format::Text(_) if rows.is_empty() => writeln!(
                out,
                "No route to {selection} was ever advertised as reachable."
            ),
            Format::Text(styling) => write_table(out, &rows, writer, styling),
        }
    }

    fn ack(&self, stream: StreamId, sent_in: Option<FrameId>) -> Option<FrameId> {
        *self.acks.get(&(stream, sent_in?))?
    }

    /// The entries, as far as acks bear them out. Each route ends in the state that its receiver's table gives it.
    fn confirmed_entries(&self, tracker: &Tracker) -> Vec<Entry> {
        let mut has_ended = HashSet::default();
        let mut entries = Vec::new();
        // What a retired stream had is in its successor too.
        for mut entry in self
            .entries
            .iter()
            .rev()
            .filter(|entry| tracker.successor(entry.stream) == entry.stream)
            .copied()
        {
            let stream = tracker.stream(entry.stream);
            let route = (entry.stream, entry.change.destination);
            let is_unconfirmed = if has_ended.contains(&route) {
                let needs_ack = entry.sent_in.is_some() && stream.dialect() != Dialect::Plain;
                needs_ack
                    && self.ack(entry.stream, entry.sent_in).is_none()
                    && !stream.was_taken(entry.change.frame)
            } else {
                let is_unconfirmed = stream
                    .confirmed_route(entry.change.destination)
                    .is_some_and(|held| held.state == RouteState::Unconfirmed);
                // If a withdrawal never arrived, no timer has run since.
                if is_unconfirmed && entry.sent_in.is_none() {
                    continue;
                }
                has_ended.insert(route);
                is_unconfirmed
            };
            if is_unconfirmed {
                entry.change.state = Some(RouteState::Unconfirmed);
            }
            entries.push(entry);
        }
        entries.reverse();
        entries
    }

    fn rows(&self, writer: &RouteWriter<'_>, findings: &[Finding]) -> Vec<Row> {
        let tracker = &writer.outcome.tracker;
        let findings = FindingsByFrame::new(findings);
        let start = writer.outcome.steady_start;
        // A timer's change follows from the last response that touched the route.
        let mut last_sent_in = HashMap::default();
        let mut rows = Vec::new();
        for Entry {
            stream,
            change,
            sent_in,
            place,
        } in self.confirmed_entries(tracker)
        {
            if !writer.policy.includes(stream, tracker) {
                continue;
            }
            let ack = self.ack(stream, sent_in);
            let frames = last_sent_in
                .entry((stream, change.destination))
                .or_insert([change.frame; 2]);
            if let Some(sent_in) = sent_in {
                *frames = [sent_in, change.frame];
            }
            if !writer.bounds.contains(place) {
                continue;
            }
            rows.push(Row {
                stream,
                change,
                time: place.time,
                since_start: start.map(|start| change.steady - start),
                ack,
                findings: findings.rules_about(
                    *frames,
                    tracker.session_of(stream),
                    tracker.destination(change.destination),
                ),
            });
        }
        rows.sort_by_key(|row| row.change.steady);
        rows
    }
}

struct FindingsByFrame<'a>(HashMap<FrameId, Vec<&'a Finding>>);

impl<'a> FindingsByFrame<'a> {
    fn new(findings: &'a [Finding]) -> Self {
        let mut by_frame: HashMap<_, Vec<_>> = HashMap::default();
        for finding in findings {
            for &frame in finding.related.iter().chain(&finding.frame) {
                by_frame.entry(frame).or_default().push(finding);
            }
        }
        Self(by_frame)
    }

    /// Leaves out a finding that names all its destinations, if this is none of them.
    fn rules_about(
        &self,
        frames: [FrameId; 2],
        session: SessionId,
        destination: &Destination,
    ) -> Vec<&'static str> {
        let may_be_about_it = |finding: &Finding| {
            finding.destinations.is_empty()
                || finding.destinations.len() < finding.destination_count
                || finding.destinations.contains(destination)
        };
        let mut rules: Vec<_> = frames
            .iter()
            .filter_map(|frame| self.0.get(frame))
            .flatten()
            .filter(|finding| finding.session == Some(session) && may_be_about_it(finding))
            .map(|finding| finding.rule.name)
            .collect();
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}

impl Row {
    fn into_json<'a>(self, writer: &'a RouteWriter<'_>) -> Route<'a> {
        let change = self.change;
        let route = HeldRoute {
            destination: writer.outcome.tracker.destination(change.destination),
            metric: change.metric,
            state: RouteState::Permanent,
            frame: change.frame,
        };
        Route {
            state: change.state,
            change: Some(change.change),
            time: self.time.map(rfc3339),
            time_relative: seconds(self.since_start),
            ack_frame: self.ack,
            ack_source: self.ack.and_then(json::Source::of),
            findings: Some(self.findings),
            ..writer.json(self.stream, route)
        }
    }

    fn cells(&self, writer: &RouteWriter<'_>) -> [String; COLUMNS.len()] {
        let tracker = &writer.outcome.tracker;
        let change = self.change;
        let frame = |frame: Option<FrameId>| frame.map_or("-".into(), |frame| frame.to_string());
        [
            match writer.time_format {
                None | Some(TimeFormat::Relative) => relative(self.since_start),
                Some(format) => format.in_report(self.time, None),
            },
            frame(Some(change.frame).filter(|_| !change.change.is_by_timer())),
            tracker.sender(self.stream).to_string(),
            tracker.audience(self.stream).to_string(),
            tracker.name_of(change.destination, self.stream),
            change.change.name().into(),
            change.metric.to_string(),
            change.state.map_or("-", RouteState::name).into(),
            frame(self.ack),
            self.findings.join(", "),
        ]
    }
}

const COLUMNS: [Column; 10] = [
    Right("Time"),
    Right("Frame"),
    Left("From"),
    Left("To"),
    Left("Destination"),
    Left("Change"),
    Right("Metric"),
    Left("State"),
    Right("Ack"),
    Left("Findings"),
];

fn write_table(
    out: &mut dyn Write,
    rows: &[Row],
    writer: &RouteWriter<'_>,
    styling: Styling,
) -> io::Result<()> {
    let mut table = LongTable::new(COLUMNS);
    for row in rows {
        table.fit(&row.cells(writer));
    }
    writeln!(out, "{}", styling.paint(style::STRONG, table.heading()))?;
    for row in rows {
        writeln!(out, "{}", table.line(&row.cells(writer)))?;
    }
    Ok(())
}
