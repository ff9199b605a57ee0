use foldhash::HashMap;

use crate::audit::{Applies, Check, Detector, PerStream, Reporter, Rule, Severity, Text, detector};
use crate::capture::{FrameId, Timestamp};
use crate::link::Address;
use crate::session::{
    DestinationId, Event, Fact, FactKind, Forgotten, LinkId, MetricChange, RouteState, Stamp,
    Stream,
};
use crate::wire::Metric;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "count-to-infinity",
    severity: Severity::Warning,
    summary: "Two peers raised a metric in turn",
    meaning: "Two peers, or plain routers on one link, raised one destination's metric in turn, four times or more, \
        and the turn came round to one of them again. Each routes through the other until the metric reaches 16, and each round can cost a call.",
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
#[derive(Clone, Default)]
struct CountToInfinity {
    between_peers: PerStream<HashMap<DestinationId, Box<Rises>>>,
    /// A plain speaker has no single peer, so its rises are kept by link.
    on_links: HashMap<(LinkId, DestinationId), Box<Turns>>,
}

/// The plain routers that have raised a metric in turn. Each rise is above the last, so there are 16 at most.
#[derive(Clone)]
struct Turns {
    routers: Vec<Address>,
    /// The metric and the time of the latest rise.
    metric: Metric,
    time: Timestamp,
    /// A router has had a second turn. Without that, each may only be passing on one change from elsewhere.
    has_come_round: bool,
    is_reported: bool,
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

    fn forget(&mut self, gone: &Forgotten) {
        for routes in self.between_peers.values_mut() {
            routes.retain(|&route, _| !gone.has_destination(route));
        }
        self.on_links
            .retain(|&(link, route), _| !gone.has_link(link) && !gone.has_destination(route));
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
        rises.frames.push(now.frame);
        if rises.frames.len() == RISES_TO_REPORT {
            rises.report(change, &out.peer(), out);
        }
        rising.of(out.stream).insert(destination, rises);
    }

    fn on_plain_change(&mut self, change: &MetricChange, now: Stamp, out: &mut Reporter<'_>) {
        let key = (out.tracker.link_of(out.stream), change.destination);
        let before = self.on_links.remove(&key);
        if change.after < change.before {
            return;
        }
        let sender = out.sender();
        let is_recent =
            |turns: &Turns| now.steady - turns.time <= out.tracker.timers().between_updates();
        let turns = match before.filter(|turns| is_recent(turns)) {
            Some(turns) if turns.is_repeated_by(sender, change.after) => turns,
            Some(mut turns) if turns.is_continued_by(sender, change.after) => {
                turns.add(change, now, out);
                turns
            }
            _ if change.after.is_reachable() => {
                let mut turns = Box::new(Turns::new(now));
                turns.add(change, now, out);
                turns
            }
            _ => return,
        };
        self.on_links.insert(key, turns);
    }
}

impl Turns {
    fn new(first: Stamp) -> Self {
        Self {
            routers: Vec::new(),
            metric: Metric::INFINITY,
            time: first.steady,
            has_come_round: false,
            is_reported: false,
            rises: Rises::new(first),
        }
    }

    /// Whether this is the latest rise again: as sent to a further neighbour, or by a router that only follows the others.
    fn is_repeated_by(&self, router: Address, metric: Metric) -> bool {
        metric == self.metric
            && (self.routers.last() == Some(&router) || !self.routers.contains(&router))
    }

    fn is_continued_by(&self, router: Address, metric: Metric) -> bool {
        metric > self.metric && self.routers.last() != Some(&router)
    }

    fn add(&mut self, change: &MetricChange, now: Stamp, out: &mut Reporter<'_>) {
        let sender = out.sender();
        self.has_come_round |= change.after.is_reachable() && self.routers.contains(&sender);
        self.rises.frames.push(now.frame);
        let is_counting = self.has_come_round && self.rises.frames.len() >= RISES_TO_REPORT;
        if let Some(other) = self.routers.last()
            && is_counting
            && !self.is_reported
        {
            self.is_reported = true;
            self.rises.report(change, &other.to_string(), out);
        }
        self.routers.push(sender);
        self.metric = change.after;
        self.time = now.steady;
    }
}

impl Rises {
    fn new(first: Stamp) -> Self {
        let frames = Vec::new();
        Self { first, frames }
    }

    /// `other` is the router that made the rise before the latest.
    fn report(&self, latest: &MetricChange, other: &str, out: &mut Reporter<'_>) {
        let sender = out.sender();
        let name = out.destination(latest.destination);
        let message = format!("{sender} and {other} raised the metric of {name} in turn");
        let rises = counted(self.frames.len(), "rise");
        let text = Text::new(message)
            .detail(format!("it stood at {} after {rises}", latest.after))
            .related(self.frames.clone())
            .about([latest.destination].into_iter());
        out.report(self.first, text);
    }
}
