use foldhash::HashSet;

use crate::audit::detector::{Detector, PerStream, Reporter, detector};
use crate::audit::rule::{Applies, Check};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::capture::FrameNumber;
use crate::session::{DestinationId, Event, Fact, MetricChange, RouteState, Stream};
use crate::wire::Dialect;

pub(super) static RULE: Rule = Rule {
    name: "split-horizon",
    severity: Severity::Warning,
    summary: "A route went back to the peer that it came from",
    meaning: "A router advertised a route to the peer that it had learned it from, one hop dearer, and had \
        never offered that route before. It must advertise it as unreachable.",
    causes: &[
        "Split horizon is off, as it is by default on some Frame Relay interfaces.",
        "The router has a path of its own that costs the same.",
    ],
    advice: "Turn on split horizon with poisoned reverse, unless the router's own path explains it.",
    references: &["RFC 2091 section 3.3", "RFC 1582 section 2.7"],
    applies: Applies::BetweenPeers,
    check: Check::Detector(detector::<SplitHorizon>),
};

/// Remembers the destinations that each sender has offered as reachable.
#[derive(Default)]
struct SplitHorizon(PerStream<HashSet<DestinationId>>);

impl Detector for SplitHorizon {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let offered = self.0.of_event(event);
        let Fact::MetricsChanged(changes) = &event.fact else {
            return;
        };
        if out.tracker.stream(event.stream).dialect() == Dialect::Plain {
            return;
        }
        let added = || {
            changes
                .iter()
                .filter(|change| !change.before.is_reachable())
        };
        let returned = added()
            .filter(|change| !offered.contains(&change.destination))
            .find_map(|change| {
                Some((
                    change,
                    learned_in(change, out.tracker.reverse(event.stream)?)?,
                ))
            });
        offered.extend(added().map(|change| change.destination));
        if let Some((change, frame)) = returned {
            let destination = out.tracker.destination(change.destination);
            let text = Text::new(format!(
                "{} advertised {destination} back to {} with metric {}",
                out.sender(),
                out.peer(),
                change.after
            ))
            .detail(format!(
                "it learned the route, one hop cheaper, in frame {frame}"
            ))
            .related([frame]);
            out.report(event.at, text);
        }
    }
}

/// The frame in which the peer advertised the same route, one hop cheaper.
fn learned_in(change: &MetricChange, from_peer: &Stream) -> Option<FrameNumber> {
    let route = from_peer.route(change.destination)?;
    // Until its ack, the two routes may only have crossed on the link.
    let was_learned = route.state != RouteState::HoldDown
        && from_peer.unacknowledged_since(change.destination).is_none();
    (was_learned && change.after == route.metric.one_hop_further()).then_some(route.frame)
}
