use crate::audit::{Applies, Check, Detector, PerStream, Reporter, Rule, Severity, Text, detector};
use crate::limits;
use crate::session::{Event, Expired, Fact, FactKind, RouteState, Stamp, StreamId};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "route-expired",
    severity: Severity::Note,
    summary: "Routes expired, with no withdrawal",
    meaning: "A flush starts the database timer on all of its sender's routes, and some were not announced \
        again before it ran out. Or a plain router went on sending updates without them, and neither a summary \
        nor another router on the link took their place.",
    causes: &[
        "The sender restarted with fewer routes, or shut down.",
        "It did not send its whole table after the flush.",
        "A plain router has a new output filter, or lost the routes and sent no triggered update.",
    ],
    advice: "If the routes should still be there, compare `trig-rip routes` with the sender's table.",
    references: &[
        "RFC 2091 section 6.1",
        "RFC 2453 section 3.8",
        "RFC 2080 section 2.3",
    ],
    applies: Applies::WhenSelected,
    check: Check::Detector(
        &[
            FactKind::DatabaseTimerRanOut,
            FactKind::Response,
            FactKind::TimedOut,
        ],
        detector::<RouteExpired>,
    ),
};

/// Remembers the first sending of the flush whose database timer is running.
#[derive(Default)]
struct RouteExpired(PerStream<Option<Box<Stamp>>>);

impl Detector for RouteExpired {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let flush = self.0.of_event(event);
        match &event.fact {
            Fact::Response(response) if response.flush => {
                let is_resend =
                    response.kind.is_resend() || response.unacknowledged_flush.is_some();
                if flush.is_none() || !is_resend {
                    *flush = Some(event.at.into());
                }
            }
            Fact::TimedOut(expired) => report_timed_out(expired, out),
            Fact::DatabaseTimerRanOut(expired) => {
                let Some((flush, &example)) = flush.take().zip(expired.first()) else {
                    return;
                };
                let example = out.destination(example);
                let routes = counted(expired.len(), "route");
                let sender = out.sender();
                let detail = format!("{example} was not announced again within the database timer");
                let text = Text::new(format!("{routes} from {sender} expired after its flush"))
                    .detail(detail);
                out.report(*flush, text.about(expired.iter().copied()));
            }
            _ => {}
        }
    }
}

fn report_timed_out(expired: &[Expired], out: &mut Reporter<'_>) {
    let tracker = out.tracker;
    let latest = tracker.stream(out.stream).latest();
    let Some(period) = tracker.period_of(out.stream, latest.frame) else {
        return;
    };
    let offers = |stream: StreamId, destination| {
        let route = tracker.stream(stream).route(destination);
        route.is_some_and(|route| route.state != RouteState::HoldDown)
    };
    let on_link = tracker.on_same_link(out.stream);
    let is_lost = |route: &&Expired| {
        let mut neighbours = on_link.iter().take(limits::OTHER_ROUTERS);
        let mut summaries = tracker
            .destination(route.destination)
            .summaries()
            .filter_map(|summary| tracker.destination_id(&summary));
        route.frame >= period.first_frame
            && !neighbours.any(|&other| other != out.stream && offers(other, route.destination))
            && !summaries.any(|summary| offers(out.stream, summary))
    };
    let lost: Vec<_> = expired.iter().filter(is_lost).collect();
    let Some(first) = lost.first() else { return };
    let routes = counted(lost.len(), out.noun());
    let sender = out.sender();
    let message = format!("{routes} from {sender} expired, with no withdrawal");
    let frame = first.frame;
    let detail = format!(
        "its updates have gone on without {} since frame {frame}",
        out.first_few(lost.iter().map(|route| route.destination))
    );
    let text = Text::new(message)
        .detail(detail)
        .related([first.frame])
        .about(lost.iter().map(|route| route.destination));
    out.report(latest, text);
}
