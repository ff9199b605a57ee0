use foldhash::HashSet;

use crate::audit::{Applies, Check, Detector, PerStream, Reporter, Rule, Severity, Text, detector};
use crate::capture::{FrameId, Span};
use crate::link::Address;
use crate::session::{DestinationId, Event, Expired, Fact, FactKind, LinkId, Silence};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "router-silent",
    severity: Severity::Warning,
    summary: "A router with routes stopped speaking",
    meaning: "A plain router said nothing for the database timer, and for three of its usual intervals, while the capture \
        went on seeing its link. Its routes have expired at every listener. It is reported once for each router.",
    causes: &[
        "The router or its interface is down, or its RIP has stopped.",
        "The interface was made passive, or the router has moved to another address.",
    ],
    advice: "Check that the router is up and runs RIP on this link. If its timers are not the usual ones, give `--database-timer`.",
    references: &["RFC 2453 section 3.8", "RFC 2080 section 2.3"],
    applies: Applies::WhenSelected,
    check: Check::Detector(
        &[FactKind::Ended, FactKind::FellSilent],
        detector::<RouterSilent>,
    ),
};

/// A router may be set to send less often than the database timer allows by default.
const MISSED_UPDATES: i64 = 3;

#[derive(Default)]
struct RouterSilent {
    /// Each stream's longest silence. It is judged at the end, when the usual interval is known.
    longest: PerStream<Option<Box<LongestSilence>>>,
    /// The routers already reported, since an IPX router falls silent in both RIP and SAP.
    reported: HashSet<(LinkId, Address)>,
}

#[derive(Clone)]
struct LongestSilence {
    silence: Silence,
    /// How much of it the capture saw.
    length: Span,
    routes: Vec<DestinationId>,
    ended_in: Option<FrameId>,
}

impl Detector for RouterSilent {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let longest = self.longest.of_event(event);
        match &event.fact {
            Fact::FellSilent(silence, expired) if !expired.is_empty() => {
                let seen = LongestSilence::new(*silence, expired, out);
                if longest
                    .as_ref()
                    .is_none_or(|longest| longest.length < seen.length)
                {
                    *longest = Some(seen.into());
                }
            }
            Fact::Ended => {
                let Some(seen) = longest.take().filter(|seen| seen.is_a_fault(out)) else {
                    return;
                };
                let router = (out.tracker.link_of(out.stream), out.sender());
                if self.reported.insert(router) {
                    out.report(seen.silence.last, seen.text(out));
                }
            }
            _ => {}
        }
    }
}

impl LongestSilence {
    fn new(silence: Silence, expired: &[Expired], out: &Reporter<'_>) -> Self {
        let last = silence.last;
        let period = out.tracker.period_of(out.stream, last.frame);
        let latest = out.tracker.stream(out.stream).latest().frame;
        Self {
            silence,
            length: period.map_or(Span::ZERO, |period| period.after(last).min(silence.length)),
            routes: expired.iter().map(|route| route.destination).collect(),

            ended_in: (latest > last.frame).then_some(latest),
        }
    }

    fn is_a_fault(&self, out: &Reporter<'_>) -> bool {
        let tracker = out.tracker;
        let Some(sender) = tracker.stream(out.stream).plain() else {
            return false;
        };
        // A router on a demand circuit may send a plain update before it hears that its peer is one too.
        let is_on_demand = tracker
            .in_other_dialects(out.stream)
            .any(|other| tracker.stream(other).latest().frame > self.silence.last.frame);
        let interval = sender.usual_interval().unwrap_or_default();
        let least = tracker.timers().database.max(interval * MISSED_UPDATES);
        // A router that updates each neighbour by unicast may only have lost one neighbour.
        let speaks_to_others = self.ended_in.is_none()
            && tracker.of_same_speaker(out.stream).any(|other| {
                tracker.stream(other).latest().steady - self.silence.last.steady >= least
            });
        sender.is_in_view() && !is_on_demand && !speaks_to_others && self.length >= least
    }

    fn text(&self, out: &Reporter<'_>) -> Text {
        let interval = out.tracker.stream(out.stream).usual_interval();
        let usually = interval.map_or(String::new(), |interval| {
            format!("; it had sent an update every {interval}")
        });
        let until = self
            .ended_in
            .map_or(String::new(), |frame| format!(", until frame {frame}"));
        let sender = out.sender();
        let routes = counted(self.routes.len(), out.noun());
        let first_few = out.first_few(self.routes.iter().copied());
        Text::new(format!("{sender} fell silent, and {routes} expired"))
            .detail(format!(
                "nothing for {} while the capture went on seeing the link{until}{usually}",
                self.length
            ))
            .detail(format!("it took with it {first_few}"))
            .about(self.routes.iter().copied())
            .related(self.ended_in)
    }
}
