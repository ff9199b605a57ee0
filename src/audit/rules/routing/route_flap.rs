use foldhash::HashMap;

use crate::audit::{Applies, Check, Detector, PerStream, Reporter, Rule, Severity, Text, detector};
use crate::capture::{FrameId, Span, Timestamp};
use crate::limits;
use crate::session::{DestinationId, Event, Fact, FactKind, MetricChange, Stamp, StreamId};
use crate::wire::Metric;

pub(super) static RULE: Rule = Rule {
    name: "route-flap",
    severity: Severity::Warning,
    summary: "A route is withdrawn and comes back, again and again",
    meaning: "One destination was withdrawn and came back four times or more, with less than 15 minutes between. Each \
        change goes to every router, and on a demand circuit it costs a call. It is reported once, for the router \
        that is nearest to the destination: the one with the lowest metric, or else the first to bring it back.",
    causes: &[
        "An interface or a link behind that router goes up and down.",
        "Two routing protocols redistribute the route into each other.",
    ],
    advice: "Follow it with `trig-rip routes --history`, and look at that router's interfaces. A summary route hides the flapping.",
    references: &["RFC 2453 section 3.10.1"],
    applies: Applies::WhenSelected,
    check: Check::Detector(
        &[FactKind::Ended, FactKind::MetricsChanged],
        detector::<RouteFlap>,
    ),
};

const RETURNS_TO_REPORT: u32 = 4;
const LONGEST_CYCLE: Span = Span::seconds(15 * 60);

#[derive(Default)]
struct RouteFlap {
    latest: PerStream<HashMap<DestinationId, Returns>>,
    /// Each destination that flaps, as the router nearest to it shows it.
    nearest: HashMap<DestinationId, Flap>,
    /// The flaps of `nearest`, sorted by stream once the capture has ended.
    by_stream: HashMap<StreamId, Vec<(DestinationId, Flap)>>,
}

/// The returns of one route, each soon after the one before.
#[derive(Clone, Copy)]
struct Returns {
    count: u32,
    first_withdrawal: FrameId,
    first: Timestamp,
    latest: Timestamp,
    latest_frame: FrameId,
}

struct Flap {
    stream: StreamId,
    /// The response that brought the route back often enough to count as a flap.
    at: Stamp,
    metric: Metric,
    returns: Returns,
    frames: Vec<FrameId>,
}

impl Detector for RouteFlap {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        self.latest.of_event(event);
        match &event.fact {
            Fact::MetricsChanged(changes) => {
                // Each neighbour's unicast has its own poisoned routes, and an answer may have none.
                let plain = out.tracker.stream(event.stream).plain();
                let is_comparable =
                    event.at.is_to_all() || plain.is_none_or(|sender| sender.has_one_audience());
                let returns = changes.iter().filter(|change| {
                    is_comparable && change.after.one_hop_further().is_reachable()
                });
                returns.for_each(|change| self.on_change(change, event));
            }
            Fact::Ended => self.report(out),
            _ => {}
        }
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
            first_withdrawal: withdrawal,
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
            *returns = first;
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
            at: now,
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

    fn report(&mut self, out: &mut Reporter<'_>) {
        for (destination, flap) in std::mem::take(&mut self.nearest) {
            self.by_stream
                .entry(out.tracker.successor(flap.stream))
                .or_default()
                .push((destination, flap));
        }
        let mut flaps = self.by_stream.remove(&out.stream).unwrap_or_default();
        flaps.sort_by_key(|(destination, flap)| (flap.at.frame, *destination));
        for (destination, flap) in flaps {
            let Returns {
                count,
                first_withdrawal,
                first,
                latest,
                latest_frame,
            } = flap.returns;
            let sender = out.sender();
            let name = out.destination(destination);
            let message = format!("{sender} keeps withdrawing {name} and bringing it back");
            let time = latest - first;
            let mut text = Text::new(message)
            .detail(format!("it came back {count} times in {time} (frames {first_withdrawal}-{latest_frame})"))
            .related(flap.frames)
            .about([destination].into_iter());
            if out.tracker.stream(out.stream).plain().is_none() {
                text = text.detail("each change is sent, so it keeps the circuit up");
            }
            out.report(flap.at, text);
        }
    }
}
