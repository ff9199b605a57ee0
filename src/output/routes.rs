//! What each router held, and the history of one destination.

use std::collections::VecDeque;
use std::io::{self, Write};

use super::json::routes::Route;
use super::json::{self, Text, seconds};
use super::text::relative;
use super::{Look, style};
use crate::limits;
use crate::link::Address;
use crate::replay::{Observer, Outcome};
use crate::session::{Event, Fact, HeldRoute, RouteChange, RouteState, StreamId, Tracker};
use crate::wire::Destination;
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
    /// `None` for JSON.
    pub look: Option<Look>,
}

impl RouteWriter<'_> {
    fn json<'a>(&'a self, id: StreamId, route: HeldRoute<&'a Destination>) -> Route<'a> {
        let tracker = &self.outcome.tracker;
        Route {
            file: self.file,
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
        let mut tables = streams
            .into_iter()
            .map(|id| (id, sorted(tracker, id)))
            .filter(|(_, routes)| !routes.is_empty())
            .peekable();
        let Some(look) = self.look else {
            return tables.try_for_each(|(id, routes)| {
                routes
                    .into_iter()
                    .try_for_each(|route| json::line(out, &self.json(id, route)))
            });
        };
        if tables.peek().is_none() {
            writeln!(out, "No routes are held.")?;
        }
        while let Some((id, routes)) = tables.next() {
            let (protocol, session) = (
                tracker.protocol(id).title(tracker.stream(id).version),
                tracker.session_of(id),
            );
            writeln!(
                out,
                "{} ({protocol}, session {session})",
                look.paint(style::STRONG, title(tracker, id, routes.len()))
            )?;
            let width = routes
                .iter()
                .map(|route| route.destination.to_string().len())
                .fold("Destination".len(), usize::max);
            writeln!(
                out,
                "  {:width$}  Metric  {:11}  Frame",
                "Destination", "State"
            )?;
            for HeldRoute {
                destination,
                metric,
                state,
                frame,
            } in routes
            {
                writeln!(
                    out,
                    "  {:width$}  {metric:6}  {:11}  {frame:5}",
                    destination.to_string(),
                    state.name()
                )?;
            }
            tables.peek().map_or(Ok(()), |_| writeln!(out))?;
        }
        Ok(())
    }

    pub(crate) fn write_history(
        &self,
        out: &mut dyn Write,
        destination: &Destination,
        history: History,
    ) -> io::Result<()> {
        let tracker = &self.outcome.tracker;
        let mut changes: Vec<_> = history
            .changes
            .into_iter()
            .filter(|&(id, _)| tracker.involves(id, self.peers))
            .collect();
        changes.sort_by_key(|(_, change)| change.steady);
        let time =
            |change: &RouteChange| self.outcome.steady_start.map(|start| change.steady - start);
        let Some(look) = self.look else {
            return changes.iter().try_for_each(
                |&(
                    id,
                    ref change @ RouteChange {
                        metric,
                        state,
                        frame,
                        ..
                    },
                )| {
                    let route = self.json(
                        id,
                        HeldRoute {
                            destination,
                            metric,
                            state: RouteState::Permanent,
                            frame,
                        },
                    );
                    json::line(
                        out,
                        &Route {
                            state,
                            change: Some(change.change),
                            time_relative: seconds(time(change)),
                            ..route
                        },
                    )
                },
            );
        };
        if changes.is_empty() {
            return writeln!(out, "{destination} was never advertised as reachable.");
        }
        let width = changes
            .iter()
            .map(|&(id, _)| tracker.sender(id).to_string().len())
            .fold("From".len(), usize::max);
        let heading = format!(
            "{:>11}  Frame  {:width$}  Session  Change     Metric  State",
            "Time", "From"
        );
        writeln!(out, "{}", look.paint(style::STRONG, heading))?;
        changes.iter().try_for_each(|(id, change @ RouteChange { metric, frame, .. })| {
            let (time, sender, session) =
                (relative(time(change)), tracker.sender(*id).to_string(), tracker.session_of(*id));
            let (what, state) = (change.change.name(), change.state.map_or("-", RouteState::name));
            let frame = if change.change.is_by_timer() { "-".into() } else { frame.to_string() };
            writeln!(out, "{time:>11}  {frame:>5}  {sender:width$}  {session:7}  {what:9}  {metric:6}  {state}")
        })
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
