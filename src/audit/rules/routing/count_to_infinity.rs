use foldhash::HashMap;

use crate::audit::{Applies, Check, Detector, PerStream, Reporter, Rule, Severity, Text, detector};
use crate::capture::{FrameId, Timestamp};
use crate::session::{
    DestinationId, Event, Fact, FactKind, LinkId, MetricChange, RouteState, Stamp, Stream, StreamId,
};
use crate::wire::Metric;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "count-to-infinity",
    severity: Severity::Warning,
    summary: "Two peers raised a metric in turn",
    meaning: "Two peers, or plain routers on one link, raised one destination's metric in turn, four times or more. \
        Each routes through the other until the metric reaches 16, and each round can cost a call.",
    causes: &[
        "Split horizon is off.",
        "There is a loop through a third router.",
    ],
    advice: "Follow the destination with `trig-rip routes --history`, and check split horizon on both.",
    references: &["RFC 2453 section 3.4.2"],
    applies: Applies::BetweenPeers,
    check: Check::Detector(&[FactKind::MetricsChanged], detector::<CountToInfinity>),
};

const RISES_TO_REPORT: usize = 4;

/// Remembers the metrics that two peers are raising in turn, under the stream that raised each last.
#[derive(Default)]
struct CountToInfinity {
    between_peers: PerStream<HashMap<DestinationId, Box<Rises>>>,
    /// A plain speaker has no single peer, so its rises are kept by link.
    on_links: HashMap<(LinkId, DestinationId), Box<LatestRise>>,
}

struct LatestRise {
    stream: StreamId,
    metric: Metric,
    time: Timestamp,
    rises: Rises,
}

#[derive(Clone)]
struct Rises {
    first: Stamp,
    frames: Vec<FrameId>,
}

impl Detector for CountToInfinity {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        self.between_peers.of_event(event);
        let Fact::MetricsChanged(changes) = &event.fact else {
            return;
        };
        match out.tracker.reverse(event.stream) {
            Some(from_peer) if from_peer.first_update.is_some() => {
                for change in changes {
                    self.on_change(change, from_peer, event.at, out);
                }
            }
            None if out.tracker.stream(event.stream).plain().is_some() => {
                for change in changes {
                    self.on_plain_change(change, event.at, out);
                }
            }
            _ => {}
        }
    }
}

impl CountToInfinity {
    fn on_change(
        &mut self,
        change: &MetricChange,
        from_peer: &Stream,
        now: Stamp,
        out: &mut Reporter<'_>,
    ) {
        let Some(peers_route) = from_peer.route(change.destination) else {
            return;
        };
        let (rising, destination) = (&mut self.between_peers, change.destination);
        rising.of(out.stream).remove(&destination);
        let so_far = rising.of(from_peer.id).remove(&destination);
        let is_above_peers =
            peers_route.state != RouteState::HoldDown && change.after > peers_route.metric;
        if change.after < change.before || !is_above_peers {
            return;
        }
        let mut rises = so_far.unwrap_or_else(|| Rises::new(now).into());
        rises.add(change, now, |out| out.peer(), out);
        rising.of(out.stream).insert(destination, rises);
    }

    fn on_plain_change(&mut self, change: &MetricChange, now: Stamp, out: &mut Reporter<'_>) {
        let key = (out.tracker.link_of(out.stream), change.destination);
        let before = self.on_links.remove(&key);
        if change.after < change.before {
            return;
        }
        let is_in_turn = |before: &LatestRise| {
            before.stream != out.stream
                && before.metric < change.after
                && now.steady - before.time <= out.tracker.timers().between_updates()
        };
        let before = before.filter(|before| is_in_turn(before));
        if before.is_none() && !change.after.is_reachable() {
            return;
        }
        let other = before.as_ref().map_or(out.stream, |before| before.stream);
        let mut rises = before.map_or(Rises::new(now), |before| before.rises);
        let name_other = |out: &Reporter<'_>| out.tracker.sender(other).to_string();
        rises.add(change, now, name_other, out);
        let latest = LatestRise {
            stream: out.stream,
            metric: change.after,
            time: now.steady,
            rises,
        };
        self.on_links.insert(key, latest.into());
    }
}

impl Rises {
    fn new(first: Stamp) -> Self {
        let frames = Vec::new();
        Self { first, frames }
    }

    /// `other` is the router that made the rise before.
    fn add(
        &mut self,
        change: &MetricChange,
        now: Stamp,
        other: impl FnOnce(&Reporter<'_>) -> String,
        out: &mut Reporter<'_>,
    ) {
        self.frames.push(now.frame);
        if self.frames.len() == RISES_TO_REPORT {
            let sender = out.sender();
            let other = other(out);
            let name = out.destination(change.destination);
            let message = format!("{sender} and {other} raised the metric of {name} in turn");
            let rises = counted(RISES_TO_REPORT, "rise");
            let text = Text::new(message)
                .detail(format!("it stood at {} after {rises}", change.after))
                .related(self.frames.clone())
                .about([change.destination].into_iter());
            out.report(self.first, text);
        }
    }
}
