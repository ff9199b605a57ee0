use foldhash::HashMap;

use crate::audit::lost_routes::offered_by_no_other;
use crate::audit::{
    Applies, Check, Detector, PacketTest, PerStream, Reporter, Rule, Severity, Text, detector,
};
use crate::capture::Span;
use crate::session::{Analysis, Event, Fact, FactKind, LinkId, Packet};
use crate::wire::{Dialect, Protocol, Role};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "peer-shutdown",
    severity: Severity::Note,
    summary: "A router withdrew all that it had, and fell silent",
    meaning: "A plain router or server sent every route or service as unreachable, and then missed an update or left \
        queries unanswered, and did not come back. That is how one shuts down in good order.",
    causes: &[
        "It was shut down, or RIP was taken off the interface.",
        "It has lost all its other links.",
    ],
    advice: "If it should be running, start it again. Queries that follow come from clients that look for it.",
    references: &["RFC 2453 section 3.8"],
    applies: Applies::WhenSelected,
    check: Check::Detector(&[FactKind::Ended], detector::<PeerShutdown>),
};

/// A server that is silent for less time than this may only be restarting.
const RESTART: Span = Span::seconds(5);

/// Counts the SAP queries on each link.
#[derive(Default)]
struct PeerShutdown {
    queries: HashMap<LinkId, u64>,
    /// Each stream's link at its latest message, and that link's count of queries then.
    queries_so_far: PerStream<Option<(LinkId, u64)>>,
}

impl Detector for PeerShutdown {
    fn first_message(&self) -> Option<PacketTest> {
        Some(|packet, _| packet.message.protocol == Protocol::IpxSap)
    }

    fn on_message(&mut self, packet: &Packet<'_>, _: &Analysis, out: &mut Reporter<'_>) {
        let message = &packet.message;
        if message.protocol == Protocol::IpxSap {
            let link = out.tracker.link_of(out.stream);
            let queries = self.queries.entry(link).or_default();
            *queries += u64::from(message.meaning == Some((Dialect::Plain, Role::Request)));
            *self.queries_so_far.of(out.stream) = Some((link, *queries));
        }
    }

    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let so_far = *self.queries_so_far.of_event(event);
        if let Fact::Ended = event.fact {
            // The stream's link may since have been joined to another, whose count began elsewhere.
            let since = so_far.map_or(0, |(link, before)| self.queries[&link] - before);
            check(event, since, out);
        }
    }
}

fn check(end: &Event, queries: u64, out: &mut Reporter<'_>) {
    let tracker = out.tracker;
    let Some((withdrawal, silence)) = tracker.last_withdrawal(out.stream) else {
        return;
    };
    let has_left_queries = queries > 0 && silence.length >= RESTART;
    if !has_left_queries && !tracker.has_shut_down(out.stream) {
        return;
    }
    let sender = out.sender();
    let routes = counted(withdrawal.routes, out.noun());
    let withdrawn = tracker
        .stream(out.stream)
        .withdrawn_since(withdrawal.first.frame);
    let lost = offered_by_no_other(withdrawn, out.stream, end.at.steady, tracker);
    let mut text = Text::new(format!(
        "{sender} withdrew all that it had, and fell silent"
    ))
    .detail(format!(
        "{routes} withdrawn, and then nothing for {}",
        silence.length
    ))
    .related([silence.last.frame]);
    if !lost.is_empty() {
        let names = out.first_few(lost.iter().copied());
        text = text.detail(format!("no other router offers {names}"));
    }
    if queries > 0 {
        let noun = if queries == 1 { "query" } else { "queries" };
        text = text.detail(format!("{queries} SAP {noun} followed on the link"));
    }
    out.report(withdrawal.first, text.about(lost.into_iter()));
}
