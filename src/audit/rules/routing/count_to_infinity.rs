use foldhash::HashMap;

use crate::audit::detector::{Detector, PerStream, Reporter, detector};
use crate::audit::rule::{Applies, Check};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::capture::FrameNumber;
use crate::session::{DestinationId, Event, Fact, MetricChange, RouteState, Stamp, Stream};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "count-to-infinity",
    severity: Severity::Warning,
    summary: "Two peers raised a metric in turn",
    meaning: "Two peers raised one destination's metric in turn, four times or more. Each routes through the \
        other until the metric reaches 16, and each round can cost a call.",
    causes: &[
        "Split horizon is off.",
        "There is a loop through a third router.",
    ],
    advice: "Follow the destination with `trig-rip routes --history`, and check split horizon on both.",
    references: &["RFC 2453 section 3.4.2"],
    applies: Applies::BetweenPeers,
    check: Check::Detector(detector::<CountToInfinity>),
};

const RISES_TO_REPORT: usize = 4;

/// Remembers the metrics that two peers are raising in turn, under the stream that raised each last.
#[derive(Default)]
struct CountToInfinity(PerStream<HashMap<DestinationId, Box<Rises>>>);

#[derive(Clone)]
struct Rises {
    first: Stamp,
    frames: Vec<FrameNumber>,
}

impl Detector for CountToInfinity {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        self.0.of_event(event);
        if let Fact::MetricsChanged(changes) = &event.fact
            && let Some(from_peer) = out.tracker.reverse(event.stream)
        {
            changes
                .iter()
                .for_each(|change| self.on_change(change, from_peer, event.at, out));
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
        self.0.of(out.stream).remove(&change.destination);
        let so_far = self.0.of(from_peer.id).remove(&change.destination);
        let is_above_peers =
            peers_route.state != RouteState::HoldDown && change.after > peers_route.metric;
        if change.after < change.before || !is_above_peers {
            return;
        }
        let mut rises = so_far.unwrap_or_else(|| {
            Box::new(Rises {
                first: now,
                frames: Vec::new(),
            })
        });
        rises.frames.push(now.frame);
        if rises.frames.len() == RISES_TO_REPORT {
            let destination = out.tracker.destination(change.destination);
            let text = Text::new(format!(
                "{} and {} raised the metric of {destination} in turn",
                out.sender(),
                out.peer()
            ))
            .detail(format!(
                "it stood at {} after {}",
                change.after,
                counted(RISES_TO_REPORT, "rise")
            ))
            .related(rises.frames.clone());
            out.report(rises.first, text);
        }
        self.0.of(out.stream).insert(change.destination, rises);
    }
}
