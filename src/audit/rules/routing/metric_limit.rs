use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::audit::detector::{Detector, PerStream, Reporter, detector};
use crate::audit::rule::{Applies, Check};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::capture::{FrameId, Span, Timestamp};
use crate::session::{DestinationId, Event, Fact, FactKind, Stamp};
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
    check: Check::Detector {
        reads: &[FactKind::Ended, FactKind::MetricsChanged],
        new: detector::<MetricLimit>,
    },
};

const HIGHEST: Metric = Metric(Metric::INFINITY.0 - 1);
/// A count to infinity has gone on to 16 by then.
const LASTING: Span = Span::seconds(45);

#[derive(Default)]
struct MetricLimit(PerStream<Option<Box<Memory>>>);

#[derive(Clone)]
struct Memory {
    /// The first response that had a route at 15.
    first: Stamp,
    routes: IndexMap<DestinationId, AtLimit, RandomState>,
}

#[derive(Clone, Copy)]
struct AtLimit {
    frame: FrameId,
    since: Timestamp,
    has_lasted: bool,
}

impl Detector for MetricLimit {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let memory = self.0.of_event(event);
        let now = event.at;
        match &event.fact {
            Fact::MetricsChanged(changes) if !out.tracker.protocol(event.stream).is_ipx() => {
                for change in changes.iter().filter(|change| change.after == HIGHEST) {
                    let memory = memory.get_or_insert_with(|| {
                        Box::new(Memory {
                            first: now,
                            routes: IndexMap::default(),
                        })
                    });
                    let route = memory.routes.entry(change.destination).or_insert(AtLimit {
                        frame: now.frame,
                        since: now.steady,
                        has_lasted: false,
                    });
                    route.has_lasted |= (LASTING..out.tracker.timers().database)
                        .contains(&(now.steady - route.since));
                }
            }
            Fact::Ended => memory
                .take()
                .into_iter()
                .for_each(|memory| memory.report(out)),
            _ => {}
        }
    }
}

impl Memory {
    fn report(&self, out: &mut Reporter<'_>) {
        let stream = out.tracker.stream(out.stream);
        let lasting: Vec<_> = self
            .routes
            .iter()
            .filter(|&(&destination, route)| {
                route.has_lasted || stream.last_advertised(destination) == Some(HIGHEST)
            })
            .collect();
        let destinations = || lasting.iter().map(|&(&destination, _)| destination);
        let Some((_, first)) = lasting.first() else {
            return;
        };
        let text = Text::new(format!(
            "{} advertises {} at metric {HIGHEST}, which no receiver can use",
            out.sender(),
            counted(lasting.len(), "route")
        ))
        .detail(format!(
            "{}, from frame {}",
            out.first_few(destinations()),
            first.frame
        ))
        .related([first.frame])
        .about(destinations());
        out.report(self.first, text);
    }
}
