//! What each router held, and the history of one destination.

use std::collections::VecDeque;
use std::io::{self, Write};

use super::json::routes::Route;
use super::json::{self, Text, seconds};
use super::text::relative;
use super::{Format, Look, style};
use crate::capture::Span;
use crate::limits;
use crate::link::Address;
use crate::replay::{Observer, Outcome};
use crate::session::{Event, Fact, HeldRoute, RouteChange, RouteState, StreamId, Tracker};
use crate::wire::{Destination, Selection};
use crate::words::counted;

/// One sender's routes as its receiver holds them, by destination.
pub(crate) fn sorted(tracker: &Tracker, id: StreamId) -> Vec<HeldRoute<&Destination>> {
    let mut routes: Vec<_> = tracker.routes(id).collect();
    routes.sort_unstable_by_key(|route| route.destination);
    routes
}

/// "192.0.2.6 holds 3 routes from 192.0.2.5".
pub(crate) fn title(tracker: &Tracker, id: StreamId, routes: usize) -> String {
    let holder = match tracker.receiver(id) {
        Some(receiver) => format!("{receiver} holds"),
        None => format!("Listeners to {} hold", tracker.audience(id)),
    };
    format!(
        "{holder} {} from {}",
        counted(routes, "route"),
        tracker.sender(id)
    )
}

pub(crate) struct RouteWriter<'a> {
    pub file: &'a str,
    pub outcome: &'a Outcome,
    pub peers: &'a [Address],
    pub format: Format,
}

impl RouteWriter<'_> {
    fn json<'a>(&'a self, id: StreamId, route: HeldRoute<&'a Destination>) -> Route<'a> {
        let tracker = &self.outcome.tracker;
        Route {
            file: self
                .outcome
                .ends
                .as_ref()
                .and_then(|ends| ends.file_of(route.frame))
                .unwrap_or(self.file),
            session: tracker.session_of(id),
            protocol: tracker.protocol(id),
            from: Text(tracker.sender(id)),
            to: Text(tracker.audience(id)),
            destination: Text(route.destination),
            metric: route.metric,
            state: Some(route.state),
            frame: route.frame,
            change: None,
            time_relative: None,
        }
    }

    pub(crate) fn write_tables(&self, out: &mut dyn Write) -> io::Result<()> {
        let tracker = &self.outcome.tracker;
        let mut streams: Vec<_> = tracker
            .ids()
            .filter(|&id| tracker.involves(id, self.peers))
            .collect();
        streams.sort_by_key(|&id| tracker.session_of(id));
        let tables = streams
            .into_iter()
            .map(|id| (id, sorted(tracker, id)))
            .filter(|(_, routes)| !routes.is_empty());
        let mut is_first = true;
        for (id, routes) in tables {
            match self.format {
                Format::Json => {
                    for route in routes {
                        json::line(out, &self.json(id, route))?;
                    }
                }
                Format::Text(look) => {
                    if !is_first {
                        writeln!(out)?;
                    }
                    self.write_table(out, id, &routes, look)?;
                }
            }
            is_first = false;
        }
        if is_first && matches!(self.format, Format::Text(_)) {
            writeln!(out, "No routes are held.")?;
        }
        Ok(())
    }

    fn write_table(
        &self,
        out: &mut dyn Write,
        id: StreamId,
        routes: &[HeldRoute<&Destination>],
        look: Look,
    ) -> io::Result<()> {
        let tracker = &self.outcome.tracker;
        let title = look.paint(style::STRONG, title(tracker, id, routes.len()));
        let protocol = tracker.protocol(id).title(tracker.stream(id).version);
        let session = tracker.session_of(id);
        writeln!(out, "{title} ({protocol}, session {session})")?;
        let name = |route: &HeldRoute<&Destination>| {
            route.destination.as_sent_in(tracker.stream(id).version)
        };
        let width = routes
            .iter()
            .map(|route| name(route).len())
            .fold("Destination".len(), usize::max);
        writeln!(
            out,
            "  {:width$}  Metric  {:11}  Frame",
            "Destination", "State"
        )?;
        for route in routes {
            writeln!(
                out,
                "  {:width$}  {:6}  {:11}  {:>5}",
                name(route),
                route.metric,
                route.state.name(),
                route.frame
            )?;
        }
        Ok(())
    }

    pub(crate) fn write_history(
        &self,
        out: &mut dyn Write,
        selection: &Selection,
        history: History,
    ) -> io::Result<()> {
        let tracker = &self.outcome.tracker;
        let mut changes: Vec<_> = history
            .changes
            .into_iter()
            .filter(|&(id, _)| tracker.involves(id, self.peers))
            .collect();
        changes.sort_by_key(|(_, change)| change.steady);
        match self.format {
            Format::Json => changes.iter().try_for_each(|(id, change)| {
                json::line(
                    out,
                    &self.change_json(*id, tracker.destination(change.destination), change),
                )
            }),
            Format::Text(_) if changes.is_empty() => {
                writeln!(
                    out,
                    "No route to {selection} was ever advertised as reachable."
                )
            }
            Format::Text(look) => self.write_changes(out, &changes, look),
        }
    }

    /// Since the capture's first frame.
    fn time_of(&self, change: &RouteChange) -> Option<Span> {
        self.outcome.steady_start.map(|start| change.steady - start)
    }

    fn change_json<'a>(
        &'a self,
        id: StreamId,
        destination: &'a Destination,
        change: &RouteChange,
    ) -> Route<'a> {
        let route = HeldRoute {
            destination,
            metric: change.metric,
            state: RouteState::Permanent,
            frame: change.frame,
        };
        Route {
            state: change.state,
            change: Some(change.change),
            time_relative: seconds(self.time_of(change)),
            ..self.json(id, route)
        }
    }

    fn write_changes(
        &self,
        out: &mut dyn Write,
        changes: &[(StreamId, RouteChange)],
        look: Look,
    ) -> io::Result<()> {
        let tracker = &self.outcome.tracker;
        let width = changes
            .iter()
            .map(|&(id, _)| tracker.sender(id).to_string().len())
            .fold("From".len(), usize::max);
        let heading = format!(
            "{:>11}  Frame  {:width$}  Session  Change     Metric  State",
            "Time", "From"
        );
        writeln!(out, "{}", look.paint(style::STRONG, heading))?;
        for (id, change) in changes {
            let time = relative(self.time_of(change));
            let frame = if change.change.is_by_timer() {
                "-".into()
            } else {
                change.frame.to_string()
            };
            let sender = tracker.sender(*id).to_string();
            let session = tracker.session_of(*id);
            let what = change.change.name();
            let metric = change.metric;
            let state = change.state.map_or("-", RouteState::name);
            writeln!(
                out,
                "{time:>11}  {frame:>5}  {sender:width$}  {session:7}  {what:9}  {metric:6}  {state}"
            )?;
        }
        Ok(())
    }
}

/// The latest changes to the destination that the tracker watches.
#[derive(Default)]
pub(crate) struct History {
    changes: VecDeque<(StreamId, RouteChange)>,
    pub forgotten: u64,
}

impl Observer for History {
    fn event(&mut self, event: &Event, _: &Tracker) {
        if let Fact::RouteChanged(change) = event.fact {
            if self.changes.len() == limits::HISTORY {
                self.changes.pop_front();
                self.forgotten += 1;
            }
            self.changes.push_back((event.stream, change));
        }
    }
}
