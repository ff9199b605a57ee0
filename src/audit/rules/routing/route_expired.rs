use crate::audit::lost_routes::offered_in_none_of;
use crate::audit::{Applies, Check, Detector, PerStream, Reporter, Rule, Severity, Text, detector};
use crate::session::{Event, Fact, FactKind, Offered, Stamp};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "route-expired",
    severity: Severity::Note,
    summary: "Routes expired, with no withdrawal",
    meaning: "A flush starts the database timer on all of its sender's routes, and some were not announced \
        again before it ran out. Or a plain router left them out of three whole updates, and neither a summary \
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
            FactKind::LeftOut,
        ],
        detector::<RouteExpired>,
    ),
};

/// Remembers the first sending of the flush whose database timer is running.
#[derive(Clone, Default)]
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
            Fact::LeftOut(routes) => report_left_out(routes, event.at, out),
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

fn report_left_out(routes: &[Offered], now: Stamp, out: &mut Reporter<'_>) {
    let tracker = out.tracker;
    let sender = tracker.stream(out.stream);
    let latest = sender.latest();
    let period = tracker.period_of(out.stream, latest.frame);
    let Some(period) = period.filter(|_| tracker.sends_updates(out.stream)) else {
        return;
    };
    let is_dropped = |route: &&Offered| {
        let mut summaries = tracker
            .destination(route.destination)
            .summaries()
            .filter_map(|summary| tracker.destination_id(&summary));
        let is_still_sent = |summary| sender.advertised_at(summary) > Some(route.advertised);
        // The updates still have a route that the link loses, which `lost-updates` reports.
        let in_transit = tracker.stream(out.stream).lost_routes();
        route.frame >= period.first_frame
            && !in_transit.is_some_and(|lost| lost.is_losing(route.destination))
            && !summaries.any(is_still_sent)
    };
    let dropped = routes
        .iter()
        .filter(is_dropped)
        .map(|route| route.destination);
    // Split horizon leaves out a route that is learned on this link, whomever its next hop sends it to.
    let lost = offered_in_none_of(
        tracker.other_routers(out.stream),
        dropped,
        now.steady,
        tracker,
    );
    let Some(first) = routes
        .iter()
        .find(|route| lost.first() == Some(&route.destination))
    else {
        return;
    };
    let count = counted(lost.len(), out.noun());
    let message = format!(
        "{} stopped advertising {count}, with no withdrawal",
        out.sender()
    );
    let detail = format!(
        "its updates have gone on without {} since frame {}",
        out.first_few(lost.iter().copied()),
        first.frame
    );
    let text = Text::new(message)
        .detail(detail)
        .related([first.frame])
        .about(lost.into_iter());
    out.report(latest, text);
}
