use foldhash::HashSet;

use crate::audit::{
    Applies, Check, Detector, Location, Reporter, Rule, Severity, Text, Verdict, detector,
};
use crate::capture::FrameId;
use crate::network::OtherLinks;
use crate::replay::Outcome;
use crate::session::{
    DestinationId, Event, Fact, FactKind, Forgotten, MetricChange, Stamp, StreamId, Tracker,
};
use crate::wire::Metric;

pub(super) static RULE: Rule = Rule {
    name: "split-horizon",
    severity: Severity::Warning,
    summary: "A route went back to the peer that it came from",
    meaning: "A router advertised a route to the peer that it had learned it from, one hop dearer. It must \
        advertise it as unreachable. If it had offered that route before, this is reported only of a router that \
        has never poisoned a route, and that changed this one as soon as it had heard its peer's. It is not \
        reported if the router has learned the route on another link too, as on a backup link, or if the capture \
        begins too late to tell.",
    causes: &[
        "Split horizon is off, as it is by default on some Frame Relay interfaces.",
        "The router has another path that costs the same, on a link that was not captured.",
    ],
    advice: "Turn on split horizon with poisoned reverse, unless the router's own path explains it.",
    references: &["RFC 2091 section 3.3", "RFC 1582 section 2.7"],
    applies: Applies::BetweenPeers,
    check: Check::Detector(&[FactKind::MetricsChanged], detector::<SplitHorizon>),
};

#[derive(Clone, Default)]
struct SplitHorizon {
    suspects: Vec<Suspect>,
    /// Each route of a stream is kept once, so there are no more than the tables have rows.
    known: HashSet<(StreamId, DestinationId)>,
}

/// A response that sent routes back. Whether its sender has another link is known only later.
#[derive(Clone)]
struct Suspect {
    stream: StreamId,
    at: Stamp,
    routes: Vec<Returned>,
}

#[derive(Clone)]
struct Returned {
    destination: DestinationId,
    metric: Metric,
    learned_in: FrameId,
}

impl Detector for SplitHorizon {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let (Fact::MetricsChanged(changes), Some(from_peer)) =
            (&event.fact, out.tracker.reverse(event.stream))
        else {
            return;
        };
        if from_peer.first_update.is_none() {
            return;
        }
        let now = event.at;
        let has_poisoned = out.tracker.stream(event.stream).has_poisoned;
        // RFC 2091 section 3.3's example: it had a route of its own, and has just learned a better one from its peer.
        let promptly = out.tracker.timers().retransmit * 2;
        let is_recent = |destination| {
            from_peer
                .advertised_at(destination)
                .is_some_and(|time| now.steady - time < promptly)
        };
        let as_returned = |change: &MetricChange| {
            let route = from_peer.acknowledged_route(change.destination)?;
            let is_new = !change.lowest.is_reachable();
            let is_suspect = is_new || (!has_poisoned && is_recent(change.destination));
            (change.after == route.metric.one_hop_further() && is_suspect).then_some(Returned {
                destination: change.destination,
                metric: change.after,
                learned_in: route.frame,
            })
        };
        let routes: Vec<_> = changes
            .iter()
            .filter(|change| change.after < change.before)
            .filter_map(as_returned)
            .filter(|route| self.known.insert((event.stream, route.destination)))
            .collect();
        if !routes.is_empty() {
            self.suspects.push(Suspect {
                stream: event.stream,
                at: now,
                routes,
            });
        }
    }

    fn verdicts(&self, outcome: &Outcome) -> Vec<Verdict> {
        let tracker = &outcome.tracker;
        let mut other_links = OtherLinks::new(&outcome.routers, tracker);
        let verdicts = self.suspects.iter().filter_map(|suspect| {
            let stream = tracker.successor(suspect.stream);
            let mut routes = suspect.routes.iter();
            let route = routes.find(|route| {
                !other_links.explain(stream, route.destination, route.metric, suspect.at.steady)
            })?;
            let location = Location::Message(suspect.at, Some(stream));
            Some(Verdict::new(location, route.text(stream, tracker)).until(suspect.at))
        });
        verdicts.collect()
    }

    fn forget(&mut self, gone: &Forgotten) {
        self.known
            .retain(|&(stream, route)| !gone.has_stream(stream) && !gone.has_destination(route));
        self.suspects.retain_mut(|suspect| {
            suspect
                .routes
                .retain(|route| !gone.has_destination(route.destination));
            !suspect.routes.is_empty() && gone.keeps(&mut suspect.stream)
        });
    }
}

impl Returned {
    fn text(&self, stream: StreamId, tracker: &Tracker) -> Text {
        let destination = tracker.name_of(self.destination, stream);
        let (sender, peer) = (tracker.sender(stream), tracker.audience(stream));
        let (metric, frame) = (self.metric, self.learned_in);
        let message =
            format!("{sender} advertised {destination} back to {peer} with metric {metric}");
        Text::new(message)
            .fault_of(sender)
            .detail(format!(
                "it learned the route, one hop cheaper, in frame {frame}"
            ))
            .related([frame])
            .about([self.destination].into_iter())
    }
}
