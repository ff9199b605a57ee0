use crate::audit::detector::{Detector, PerStream, Reporter, detector};
use crate::audit::rule::{Applies, Check};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::session::{
    DestinationId, Event, Fact, FactKind, HeldRoute, MetricChange, RouteEntry, RouteState, Stamp,
    Stream,
};
use crate::wire::Dialect;

pub(super) static RULE: Rule = Rule {
    name: "split-horizon",
    severity: Severity::Warning,
    summary: "A route went back to the peer that it came from",
    meaning: "A router advertised a route to the peer that it had learned it from, one hop dearer. It must \
        advertise it as unreachable. If it had offered that route before, this is reported only of a router that \
        has never poisoned a route, and that changed this one as soon as it had heard its peer's.",
    causes: &[
        "Split horizon is off, as it is by default on some Frame Relay interfaces.",
        "The router has a path of its own that costs the same.",
    ],
    advice: "Turn on split horizon with poisoned reverse, unless the router's own path explains it.",
    references: &["RFC 2091 section 3.3", "RFC 1582 section 2.7"],
    applies: Applies::BetweenPeers,
    check: Check::Detector {
        reads: &[FactKind::MetricsChanged, FactKind::Response],
        new: detector::<SplitHorizon>,
    },
};

#[derive(Default)]
struct SplitHorizon(PerStream<Memory>);

#[derive(Clone, Default)]
struct Memory {
    /// It has advertised one of its peer's routes as unreachable, so it does apply the rule.
    has_poisoned: bool,
}

impl Detector for SplitHorizon {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let memory = self.0.of_event(event);
        let from_peer = out.tracker.reverse(event.stream);
        match &event.fact {
            Fact::Response(response) if !memory.has_poisoned => {
                let is_poison = |route: &RouteEntry| {
                    !route.attributes.metric().is_reachable()
                        && from_peer
                            .and_then(|stream| learned(route.destination, stream))
                            .is_some()
                };
                memory.has_poisoned = response.content.routes.iter().any(is_poison);
            }
            Fact::MetricsChanged(changes)
                if out.tracker.stream(event.stream).dialect() != Dialect::Plain =>
            {
                if let Some(from_peer) = from_peer {
                    memory.check(changes, from_peer, event.at, out);
                }
            }
            _ => {}
        }
    }
}

impl Memory {
    fn check(
        &self,
        changes: &[MetricChange],
        from_peer: &Stream,
        now: Stamp,
        out: &mut Reporter<'_>,
    ) {
        // RFC 2091 section 3.3's example: it had a route of its own, and has just learned a better one from its peer.
        let promptly = out.tracker.timers().retransmit * 2;
        let is_recent = |destination| {
            from_peer
                .advertised_at(destination)
                .is_some_and(|time| now.steady - time < promptly)
        };
        let is_returned = |change: &MetricChange| {
            let route = learned(change.destination, from_peer)?;
            let is_suspect =
                !change.was_offered || (!self.has_poisoned && is_recent(change.destination));
            (change.after == route.metric.one_hop_further() && is_suspect).then_some(route.frame)
        };
        let mut better = changes.iter().filter(|change| change.after < change.before);
        if let Some((change, frame)) =
            better.find_map(|change| Some((change, is_returned(change)?)))
        {
            let destination = out.destination(change.destination);
            let text = Text::new(format!(
                "{} advertised {destination} back to {} with metric {}",
                out.sender(),
                out.peer(),
                change.after
            ))
            .detail(format!(
                "it learned the route, one hop cheaper, in frame {frame}"
            ))
            .related([frame])
            .about([change.destination].into_iter());
            out.report(now, text);
        }
    }
}

/// The route that the sender has from its peer. Until its ack, two routes may only have crossed on the link.
fn learned(destination: DestinationId, from_peer: &Stream) -> Option<HeldRoute<DestinationId>> {
    let route = from_peer.route(destination)?;
    (route.state != RouteState::HoldDown && from_peer.unacknowledged_since(destination).is_none())
        .then_some(route)
}
