//! What each router held.

use std::fmt::Display;
use std::io::{self, Write};

use crate::audit::Policy;
use crate::capture::FrameId;
use crate::output::json::routes::Route;
use crate::output::json::{Source, Text};
use crate::output::terminal::long_table::LongTable;
use crate::output::terminal::style;
use crate::output::terminal::table::Column::{Left, Right};
use crate::output::values::time::{TimeFormat, rfc3339};
use crate::output::{Format, Styling, json};
use crate::replay::{Bounds, Outcome, Place, RecordedTimes};
use crate::session::{HeldRoute, RouteState, StreamId, Tracker};
use crate::wire::{Destination, Dialect};
use crate::words::counted;

/// One sender's routes as its receiver holds them, by destination.
pub(crate) fn sorted(tracker: &Tracker, id: StreamId) -> Vec<HeldRoute<&Destination>> {
    let mut routes: Vec<_> = tracker.routes(id).collect();
    routes.sort_unstable_by_key(|route| route.destination);
    routes
}

/// The title of a table, as in "192.0.2.6 holds 3 routes from 192.0.2.5, and may hold 2 more".
pub(crate) fn title(tracker: &Tracker, id: StreamId, routes: &[HeldRoute<&Destination>]) -> String {
    let unconfirmed = routes
        .iter()
        .filter(|route| route.state == RouteState::Unconfirmed)
        .count();
    let perhaps = match unconfirmed {
        0 => String::new(),
        more => format!(", and may hold {more} more"),
    };
    let held = counted(routes.len() - unconfirmed, "route");
    let held = match tracker.stream(id).table_known_since() {
        Some(_) => held,
        None if routes.is_empty() => "unknown routes".into(),
        None => format!("at least {held}"),
    };
    let holder = match tracker.receiver(id) {
        Some(receiver) => format!("{receiver} holds"),
        None => format!("Listeners to {} hold", tracker.audience(id)),
    };
    format!("{holder} {} from {}{perhaps}", held, tracker.sender(id))
}

/// Since when a table is known, or why it is partial.
pub(crate) fn extent(tracker: &Tracker, id: StreamId) -> String {
    let stream = tracker.stream(id);
    let first = stream.first.frame;
    let extent = match (stream.table_known_since(), stream.dialect()) {
        (Some(frame), Dialect::Triggered) => format!("Known since the flush in frame {frame}"),
        (Some(frame), Dialect::Demand) => {
            format!("Known since an update was whole, in frame {frame}")
        }
        (Some(frame), Dialect::Plain) => format!("Known since frame {frame}"),
        (None, Dialect::Triggered) => format!(
            "Partial: the capture has no flush, so these are only the changes since frame {first}"
        ),
        (None, Dialect::Demand) => "Partial: the capture has no whole update".into(),
        (None, Dialect::Plain) => {
            "May be partial: no route is repeated, so the capture may lack a whole update".into()
        }
    };
    match tracker
        .lan_of(id)
        .and_then(|lan| tracker.losses().latest_hidden_unicast(lan))
    {
        Some(_) => extent + ". A switch may have hidden some updates",
        None => extent,
    }
}

/// What a circuit that is down has done to a table.
pub(crate) fn ageing(tracker: &Tracker, id: StreamId) -> Option<String> {
    let outage = tracker.present_outage(id)?;
    let frame = outage.noticed.frame;
    (tracker.stream(id).dialect() != Dialect::Plain).then(|| {
        format!(
            "The circuit is down, so these age from frame {frame}, as the RFC has it. \
             A router that is not told of the failure keeps them"
        )
    })
}

/// A table that is known to be empty needs no listing. One that is unknown does, or it would pass for empty.
pub(crate) fn is_listed(
    tracker: &Tracker,
    id: StreamId,
    routes: &[HeldRoute<&Destination>],
) -> bool {
    let stream = tracker.stream(id);
    let is_unknown = stream.dialect() != Dialect::Plain && stream.table_known_since().is_none();
    let may_have_aged_out = stream.route_changes() > 0 && ageing(tracker, id).is_some();
    !routes.is_empty() || (is_unknown && stream.stats.acks > 0) || may_have_aged_out
}

pub(crate) struct RouteWriter<'a> {
    pub file: &'a str,
    pub outcome: &'a Outcome,
    pub policy: &'a Policy,
    pub format: Format,
    pub times: &'a RecordedTimes,
    /// `None` leaves the times out of the tables.
    pub time_format: Option<TimeFormat>,
    pub bounds: Bounds,
}

impl RouteWriter<'_> {
    /// The frame that last advertised a route, with the time of that or of the start of its hold-down.
    fn place(&self, id: StreamId, route: &HeldRoute<&Destination>) -> Place {
        let tracker = &self.outcome.tracker;
        let destination = tracker.destination_id(route.destination);
        let steady = destination.and_then(|destination| tracker.stream(id).updated_at(destination));
        Place {
            frame: route.frame,
            time: steady.and_then(|steady| self.times.at(steady, route.frame)),
        }
    }

    fn is_shown(&self, id: StreamId, route: &HeldRoute<&Destination>) -> bool {
        self.bounds.is_whole() || self.bounds.contains(self.place(id, route))
    }

    pub(super) fn json<'a>(&'a self, id: StreamId, route: HeldRoute<&'a Destination>) -> Route<'a> {
        let tracker = &self.outcome.tracker;
        let known_since = tracker.stream(id).table_known_since();
        Route {
            file: self
                .outcome
                .both_ends
                .as_ref()
                .and_then(|ends| ends.file_of(route.frame))
                .unwrap_or(self.file),
            session: tracker.session_of(id),
            protocol: tracker.protocol(id),
            from: Text(tracker.sender(id)),
            from_name: tracker.sender(id).name(),
            to: Text(tracker.audience(id)),
            to_name: tracker.audience(id).name(),
            destination: Text(route.destination),
            metric: route.metric,
            state: Some(route.state),
            frame: route.frame,
            source: Source::of(route.frame),
            ack_source: None,
            known_since_source: known_since.and_then(Source::of),
            partial: known_since.is_none(),
            known_since_frame: known_since,
            circuit_down_frame: tracker
                .present_outage(id)
                .map(|outage| outage.noticed.frame),
            change: None,
            time: self.place(id, &route).time.map(rfc3339),
            time_relative: None,
            ack_frame: None,
            findings: None,
        }
    }

    pub(crate) fn write_tables(&self, out: &mut dyn Write) -> io::Result<()> {
        let tracker = &self.outcome.tracker;
        let mut streams: Vec<_> = tracker
            .ids()
            .filter(|&id| self.policy.includes(id, tracker))
            .collect();
        streams.sort_by_key(|&id| tracker.session_of(id));
        let tables = streams
            .into_iter()
            .map(|id| (id, sorted(tracker, id)))
            .filter(|(id, routes)| is_listed(tracker, *id, routes))
            .filter(|(id, routes)| {
                self.bounds.is_whole() || routes.iter().any(|route| self.is_shown(*id, route))
            });
        let mut is_first = true;
        for (id, routes) in tables {
            match self.format {
                Format::Json => {
                    for route in routes.into_iter().filter(|route| self.is_shown(id, route)) {
                        json::line(out, &self.json(id, route))?;
                    }
                }
                Format::Text(styling) => {
                    if !is_first {
                        writeln!(out)?;
                    }
                    self.write_table(out, id, &routes, styling)?;
                }
            }
            is_first = false;
        }
        if is_first && matches!(self.format, Format::Text(_)) {
            let when = if self.bounds.is_whole() {
                ""
            } else {
                " that were last advertised in that time"
            };
            writeln!(out, "No routes are held{when}.")?;
        }
        Ok(())
    }

    fn write_table(
        &self,
        out: &mut dyn Write,
        id: StreamId,
        routes: &[HeldRoute<&Destination>],
        styling: Styling,
    ) -> io::Result<()> {
        let tracker = &self.outcome.tracker;
        let title = styling.paint(style::STRONG, title(tracker, id, routes));
        let protocol = tracker.protocol(id).title(tracker.stream(id).version());
        let session = tracker.session_of(id);
        writeln!(out, "{title} ({protocol}, session {session})")?;
        writeln!(out, "  {}", extent(tracker, id))?;
        if let Some(ageing) = ageing(tracker, id) {
            writeln!(out, "  {ageing}")?;
        }
        if routes.is_empty() {
            return Ok(());
        }
        let name = |route: &HeldRoute<&Destination>| {
            route.destination.as_sent_in(tracker.stream(id).version())
        };
        let mut table = LongTable::new([
            Left("Destination"),
            Right("Metric"),
            Left("State"),
            Right("Frame"),
            Right(if self.time_format.is_some() {
                "Time"
            } else {
                ""
            }),
        ]);
        // Only the destinations and the names of merged files are measured, so that the other columns are alike in every table.
        let longest_state = RouteState::Unconfirmed.name();
        let cited = |frame: FrameId| frame.source().map_or(String::new(), |_| frame.to_string());
        let widest_time = " ".repeat(self.time_format.map_or(0, TimeFormat::width));
        let shown = routes.iter().filter(|route| self.is_shown(id, route));
        for route in shown.clone() {
            table.fit(&[
                &*name(route),
                "",
                longest_state,
                &cited(route.frame),
                &widest_time,
            ]);
        }
        writeln!(out, "  {}", table.heading())?;
        for route in shown.clone() {
            let time = self.time_format.map_or(String::new(), |format| {
                format.in_report(self.place(id, route).time, self.outcome.start)
            });
            let cells: [&dyn Display; 5] = [
                &name(route),
                &route.metric,
                &route.state.name(),
                &route.frame,
                &time,
            ];
            writeln!(out, "  {}", table.line(&cells))?;
        }
        let others = routes.len() - shown.count();
        if others > 0 {
            writeln!(out, "  and {others} from outside --since and --until")?;
        }
        Ok(())
    }
}
