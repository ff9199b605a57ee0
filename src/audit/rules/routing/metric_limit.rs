use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::audit::{Applies, Check, Detector, PerStream, Reporter, Rule, Severity, Text, detector};
use crate::capture::{FrameId, Span, Timestamp};
use crate::session::{DestinationId, Event, Fact, FactKind, Forgotten, Stamp};
use crate::wire::Metric;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "metric-limit",
    severity: Severity::Note,
    summary: "A route is advertised at 15, so no receiver can use it",
    meaning: "An IP receiver adds its own cost to a metric, and 16 is unreachable. It is reported once for each sender, \
        and not for a metric that only passes 15 on its way to 16. IPX counts the hop as it sends, so 15 is usable there.",
    causes: &[
        "The destination is 15 hops away.",
        "An offset list or a redistribution adds too much to the metric.",
    ],
    advice: "If the route is meant to go further, lower the costs along its path.",
    references: &["RFC 2453 section 3.9.2", "RFC 2080 section 2.4.2"],
    applies: Applies::WhenSelected,
    check: Check::Detector(
        &[FactKind::Ended, FactKind::MetricsChanged],
        detector::<MetricLimit>,
    ),
};

const HIGHEST: Metric = Metric(Metric::INFINITY.0 - 1);
/// A count to infinity goes on from 15 to 16 within this time.
const LASTING: Span = Span::seconds(45);

/// Remembers the routes that are at 15, and those that have been for long.
#[derive(Clone, Default)]
struct MetricLimit(PerStream<HashMap<DestinationId, AtLimit>>);

/// The message since which a route has been at 15. Its addresses are left out, since there may be many such routes.
#[derive(Clone, Copy)]
struct AtLimit {
    frame: FrameId,
    time: Option<Timestamp>,
    steady: Timestamp,
    has_lasted: bool,
    /// When it got another metric, unless it is at 15 now.
    left: Option<Timestamp>,
}

impl Detector for MetricLimit {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let routes = self.0.of_event(event);
        match &event.fact {
            Fact::MetricsChanged(changes) if !out.tracker.protocol(event.stream).is_ipx() => {
                for change in changes {
                    if change.after == HIGHEST {
                        let route = routes.entry(change.destination).or_insert(AtLimit {
                            frame: event.at.frame,
                            time: event.at.time,
                            steady: event.at.steady,
                            has_lasted: false,
                            left: None,
                        });
                        route.left = None;
                    } else if change.before == HIGHEST
                        && let Entry::Occupied(mut route) = routes.entry(change.destination)
                    {
                        route.get_mut().has_lasted |=
                            event.at.steady - route.get().steady >= LASTING;
                        route.get_mut().left = event.at.time;
                        if !route.get().has_lasted {
                            route.remove();
                        }
                    }
                }
            }
            Fact::Ended => report(std::mem::take(routes).into_iter().collect(), out),
            _ => {}
        }
    }

    fn forget(&mut self, gone: &Forgotten) {
        for routes in self.0.values_mut() {
            routes.retain(|&route, _| !gone.has_destination(route));
        }
    }
}

fn report(mut routes: Vec<(DestinationId, AtLimit)>, out: &mut Reporter<'_>) {
    routes.sort_by_key(|&(destination, route)| (route.frame, destination));
    let Some(&(_, first)) = routes.first() else {
        return;
    };
    let since = Stamp {
        frame: first.frame,
        time: first.time,
        steady: first.steady,
        ..out.tracker.stream(out.stream).latest()
    };
    let destinations = || routes.iter().map(|&(destination, _)| destination);
    let sender = out.sender();
    let count = counted(routes.len(), "route");
    let message =
        format!("{sender} advertises {count} at metric {HIGHEST}, which no receiver can use");
    let detail = format!(
        "{}, from frame {}",
        out.first_few(destinations()),
        since.frame
    );
    let left: Option<Vec<_>> = routes.iter().map(|(_, route)| route.left).collect();
    let text = Text::new(message).detail(detail).about(destinations());
    out.report(since, text.over_at(left.into_iter().flatten().max()));
}
