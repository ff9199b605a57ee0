use foldhash::{HashMap, HashSet};

use crate::audit::{
    Applies, Check, Detector, Location, PerStream, Reporter, Rule, Severity, Text, Verdict,
    detector,
};
use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::replay::Outcome;
use crate::session::{DestinationId, Event, Fact, FactKind, Forgotten, MetricChange, StreamId};
use crate::wire::Metric;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "route-flap",
    severity: Severity::Warning,
    summary: "A route is withdrawn and comes back, again and again",
    meaning: "One destination was withdrawn and came back four times or more, with less than 15 minutes between. Each \
        change goes to every router, and on a demand circuit it costs a call. It is reported once, at the first \
        withdrawal, for the router that is nearest to the destination: the one with the lowest metric, or else the \
        first to bring it back. It is listed with every session that carries the changes.",
    causes: &[
        "An interface or a link behind that router goes up and down.",
        "Two routing protocols redistribute the route into each other.",
    ],
    advice: "Follow it with `trig-rip reach`, and look at that router's interfaces. A summary route hides the flapping.",
    references: &["RFC 2453 section 3.10.1"],
    applies: Applies::WhenSelected,
    check: Check::Detector(&[FactKind::MetricsChanged], detector::<RouteFlap>),
};

const RETURNS_TO_REPORT: u32 = 4;
const LONGEST_CYCLE: Span = Span::seconds(15 * 60);

#[derive(Clone, Default)]
struct RouteFlap {
    latest: PerStream<HashMap<DestinationId, Returns>>,
    /// Each destination that flaps, as the router nearest to it shows it.
    nearest: HashMap<DestinationId, Flap>,
}

/// The returns of one route, each soon after the one before.
#[derive(Clone, Copy)]
struct Returns {
    count: u32,
    /// An earlier run of returns was long enough to count as a flap.
    has_flapped: bool,
    first_withdrawal: FrameId,
    withdrawn_at: Timestamp,
    first: Timestamp,
    latest: Timestamp,
    latest_frame: FrameId,
}

#[derive(Clone)]
struct Flap {
    stream: StreamId,
    /// The frame and time of the first withdrawal.
    began: (FrameId, Timestamp),
    metric: Metric,
    returns: Returns,
    frames: Vec<FrameId>,
}

impl Detector for RouteFlap {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        self.latest.of_event(event);
        let Fact::MetricsChanged(changes) = &event.fact else {
            return;
        };
        // Each neighbour's unicast has its own poisoned routes, and an answer may have none.
        let plain = out.tracker.stream(event.stream).plain();
        let is_comparable =
            event.at.is_to_all() || plain.is_none_or(|sender| sender.has_one_audience());
        let returns = changes
            .iter()
            .filter(|change| is_comparable && change.after.one_hop_further().is_reachable());
        returns.for_each(|change| self.on_change(change, event));
    }

    fn verdicts(&self, outcome: &Outcome) -> Vec<Verdict> {
        if self.nearest.is_empty() {
            return Vec::new();
        }
        let mut busy: HashMap<DestinationId, Vec<StreamId>> = HashMap::default();
        for id in outcome.tracker.ids() {
            let routes = self.latest.get(id).into_iter().flatten();
            // A link that came up late has had fewer of the changes.
            for (&destination, _) in
                routes.filter(|(_, returns)| returns.count > 1 || returns.is_flap())
            {
                busy.entry(destination).or_default().push(id);
            }
        }
        let mut flaps: Vec<_> = self.nearest.iter().collect();
        flaps.sort_by_key(|&(&destination, flap)| (flap.began, destination));
        let verdicts = flaps.into_iter().map(|(&destination, flap)| {
            let routes = self.latest.get(flap.stream);
            let last = routes
                .and_then(|routes| routes.get(&destination))
                .unwrap_or(&flap.returns);
            flap.verdict(
                destination,
                last,
                busy.remove(&destination).unwrap_or_default(),
                outcome,
            )
        });
        verdicts.collect()
    }

    fn forget(&mut self, gone: &Forgotten) {
        for routes in self.latest.values_mut() {
            routes.retain(|&route, _| !gone.has_destination(route));
        }
        self.nearest
            .retain(|&route, flap| !gone.has_destination(route) && gone.keeps(&mut flap.stream));
    }
}

impl Returns {
    fn is_flap(&self) -> bool {
        self.has_flapped || self.count >= RETURNS_TO_REPORT
    }
}

impl RouteFlap {
    fn on_change(&mut self, change: &MetricChange, event: &Event) {
        let now = event.at;
        let Some(withdrawal) = change.withdrawn_in.filter(|&frame| frame < now.frame) else {
            return;
        };
        let first = Returns {
            count: 0,
            has_flapped: false,
            first_withdrawal: withdrawal,
            withdrawn_at: change.since,
            first: now.steady,
            latest: now.steady,
            latest_frame: FrameId::default(),
        };
        let returns = self
            .latest
            .of(event.stream)
            .entry(change.destination)
            .or_insert(first);
        if now.steady - returns.latest > LONGEST_CYCLE {
            *returns = Returns {
                has_flapped: returns.is_flap(),
                ..first
            };
        }
        // An update may list a destination twice, once for each next hop.
        let is_new = returns.latest_frame < withdrawal;
        returns.count = returns.count.saturating_add(is_new.into());
        returns.latest = now.steady;
        returns.latest_frame = now.frame;
        if returns.count < RETURNS_TO_REPORT {
            return;
        }
        let own = || Flap {
            stream: event.stream,
            began: (returns.first_withdrawal, returns.withdrawn_at),
            metric: change.after,
            returns: *returns,
            frames: vec![returns.first_withdrawal],
        };
        let flap = self.nearest.entry(change.destination).or_insert_with(own);
        if flap.stream != event.stream && change.after < flap.metric {
            *flap = own();
        }
        if flap.stream == event.stream && returns.count >= flap.returns.count {
            flap.returns = *returns;
            flap.frames.truncate(limits::RELATED_FRAMES - 2);
            flap.frames.extend([withdrawal, now.frame]);
        }
    }
}

impl Flap {
    /// `last` is the latest run of returns, and `busy` has the streams that have carried the changes.
    fn verdict(
        &self,
        destination: DestinationId,
        last: &Returns,
        busy: Vec<StreamId>,
        outcome: &Outcome,
    ) -> Verdict {
        let tracker = &outcome.tracker;
        let id = tracker.successor(self.stream);
        let Returns {
            count,
            first_withdrawal,
            first,
            latest,
            latest_frame,
            ..
        } = self.returns;
        let sender = tracker.sender(id);
        let name = tracker.name_of(destination, id);
        let message = format!("{sender} keeps withdrawing {name} and bringing it back");
        let time = latest - first;
        let mut text = Text::new(message)
            .lasting(time)
            .detail(format!(
                "it came back {count} times in {time} (frames {first_withdrawal}-{latest_frame})"
            ))
            .related(self.frames.iter().copied())
            .about([destination].into_iter());
        let source = self.source(destination, outcome);
        if let Some(source) = source {
            let origin = tracker.sender(source);
            text = text.detail(format!(
                "it learns the route from {origin}, which does not keep withdrawing it: look at the link between them"
            ));
        }
        text = text.fault_of(source.is_none().then_some(sender));
        let on_demand = busy
            .iter()
            .filter(|&&id| tracker.stream(id).plain().is_none());
        let circuits: HashSet<_> = on_demand.map(|&id| tracker.session_of(id)).collect();
        text = match circuits.len() {
            0 => text,
            1 => text.detail("each change is sent, so it keeps the circuit up"),
            count => text.detail(format!(
                "each change is passed on, so it keeps {} up",
                counted(count, "circuit")
            )),
        };
        let (frame, steady) = self.began;
        let stamp = tracker.stream(id).stamp_at(frame, steady);
        let last = tracker.stream(id).stamp_at(last.latest_frame, last.latest);
        Verdict::new(Location::Message(stamp, Some(id)), text)
            .until(last)
            .also_in(busy.into_iter().chain(source))
    }

    /// The stream in which the router learns the route, if it is not the origin.
    fn source(&self, destination: DestinationId, outcome: &Outcome) -> Option<StreamId> {
        let (routers, tracker) = (&outcome.routers, &outcome.tracker);
        let id = tracker.successor(self.stream);
        let own = tracker.stream(id).offer(destination)?.lowest;
        let lowest = |id| Some((tracker.stream(id).offer(destination)?.lowest, id));
        let (metric, source) = routers
            .heard_by(routers.sender(id)?)
            .filter_map(lowest)
            .min()?;
        (metric < own).then_some(source)
    }
}
