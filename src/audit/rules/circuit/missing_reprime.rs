use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::circuit::Outage;
use crate::replay::Outcome;
use crate::session::{Stream, StreamId, Tracker};
use crate::wire::Dialect;

pub(super) static RULE: Rule = Rule {
    name: "missing-reprime",
    severity: Severity::Warning,
    summary: "The routers did not exchange their tables when a failed circuit came back",
    meaning: "A router whose circuit manager reports a failure and then a success must send a request and a flush. \
        RFC 1582 asks only for the request, and only if the database timer has run out. Neither router did so, by the end of the \
        capture. A router that aged its peer's routes during the failure does not get them back.",
    causes: &[
        "The router is never told that calls fail, as BIRD behind pppd's `demand` is not. It then keeps its routes throughout.",
        "The failure was shorter than the router's over-subscription delay (RFC 2091 section 6.4).",
    ],
    advice: "Compare each router's table with `trig-rip routes`. If routes are missing, restart RIP on that interface.",
    references: &["RFC 2091 sections 4.1 and 4.2", "RFC 1582 section 7.1"],
    applies: Applies::BetweenPeers,
    check: Check::Capture(|outcome, _| {
        let ids = outcome.tracker.ids();
        Vec::from_iter(ids.filter_map(|id| check(id, outcome)))
    }),
};

fn check(id: StreamId, outcome: &Outcome) -> Option<Verdict> {
    let tracker = &outcome.tracker;
    let partner = tracker.partner(id).filter(|&partner| id < partner)?;
    let streams = [id, partner].map(|id| tracker.stream(id));
    let outage = latest_that_needs_it(streams, tracker)?;
    let end = outage.end?;
    let timers = tracker.timers();
    let is_in_view = outcome.end - end.steady >= timers.retransmit
        && !tracker.losses().may_include(end.frame, end.steady, timers);
    if !is_in_view || tracker.present_outage(id).is_some() {
        return None;
    }
    let since = Some(outage.start().frame);
    let has_asked = |stream: &&Stream| stream.activity.requests[0] > since;
    let has_flushed =
        |stream: &Stream| stream.dialect() == Dialect::Demand || stream.latest_flush() > since;
    let mut askers = streams.into_iter().filter(has_asked);
    if askers.clone().any(has_flushed) {
        return None;
    }
    let [one, other] = [id, partner].map(|id| tracker.sender(id));
    let message = match askers.next().map(|asker| tracker.sender(asker.id)) {
        Some(asker) => format!("{asker} sent a request but no flush when its circuit came back"),
        None => format!(
            "neither {one} nor {other} asked for the other's table when their circuit came back"
        ),
    };
    let start = outage.start();
    let detail = format!(
        "it had been down for {}, since frame {}",
        end.steady - start.steady,
        start.frame
    );
    let text = Text::new(message).detail(detail).related([start.frame]);
    Some(Verdict::new(Location::Circuit(end, id), text))
}

/// The latest outage that has ended, and after which the session's dialect asks for an exchange.
fn latest_that_needs_it<'a>(streams: [&Stream; 2], tracker: &'a Tracker) -> Option<&'a Outage> {
    let needs_it = |outage: &&Outage| {
        let Some(end) = outage.end else {
            return false;
        };
        // Routers that first speak after it are judged as at power-on.
        let were_peers = streams
            .iter()
            .all(|stream| stream.first.frame < outage.start().frame);
        let is_long_enough = match streams[0].dialect() {
            Dialect::Triggered => true,
            Dialect::Demand => end.steady - outage.noticed.steady >= tracker.timers().database,
            Dialect::Plain => false,
        };
        were_peers && is_long_enough && !outage.may_be_unnoticed
    };
    let outages = tracker.outages_of(streams[0].id).map(|(_, outage)| outage);
    outages
        .filter(needs_it)
        .max_by_key(|outage| outage.start().frame)
}
