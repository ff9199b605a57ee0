use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Event, Fact, FactKind, MetricChange};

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
    check: Check::Event(&[FactKind::MetricsChanged], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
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
    let is_returned = |change: &MetricChange| {
        let route = from_peer.acknowledged_route(change.destination)?;
        let is_suspect = !change.was_offered || (!has_poisoned && is_recent(change.destination));
        (change.after == route.metric.one_hop_further() && is_suspect).then_some(route.frame)
    };
    let mut better = changes.iter().filter(|change| change.after < change.before);
    if let Some((change, frame)) = better.find_map(|change| Some((change, is_returned(change)?))) {
        let destination = out.destination(change.destination);
        let (sender, peer) = (out.sender(), out.peer());
        let metric = change.after;
        let message =
            format!("{sender} advertised {destination} back to {peer} with metric {metric}");
        let detail = format!("it learned the route, one hop cheaper, in frame {frame}");
        let text = Text::new(message)
            .detail(detail)
            .related([frame])
            .about([change.destination].into_iter());
        out.report(now, text);
    }
}
