use foldhash::HashMap;

use crate::audit::{
    Applies, Check, Detector, PacketTest, PerStream, Reporter, Rule, Severity, Text, detector,
};
use crate::capture::{FrameId, Span};
use crate::session::{Analysis, Event, Fact, FactKind, LinkId, Packet, Silence, Withdrawal};
use crate::wire::{Dialect, Protocol, Role};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "peer-shutdown",
    severity: Severity::Note,
    summary: "A router withdrew all that it had, and fell silent",
    meaning: "A plain router or server sent every route or service as unreachable, and then missed an update or left \
        queries unanswered. That is how one shuts down in good order.",
    causes: &[
        "It was shut down, or RIP was taken off the interface.",
        "It has lost all its other links.",
    ],
    advice: "If it should be running, start it again. Queries that follow come from clients that look for it.",
    references: &["RFC 2453 section 3.8"],
    applies: Applies::WhenSelected,
    check: Check::Detector(&[FactKind::WithdrewAll], detector::<PeerShutdown>),
};

/// Counts the SAP queries on each link.
#[derive(Default)]
struct PeerShutdown {
    queries: HashMap<LinkId, u64>,
    /// The link's count of queries at each of a stream's last two messages, newest first.
    /// Two are kept, since a silence is stated only after the message that ends it.
    queries_so_far: PerStream<[(FrameId, u64); 2]>,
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
            let so_far = self.queries_so_far.of(out.stream);
            *so_far = [(packet.stamp.frame, *queries), so_far[0]];
        }
    }

    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        if let Fact::WithdrewAll(withdrawal, silence) = event.fact {
            let last_two = *self.queries_so_far.of(event.stream);
            let so_far = last_two
                .iter()
                .find(|&&(frame, _)| frame == silence.last.frame);
            let queries = self.queries.get(&out.tracker.link_of(event.stream));
            let since = so_far
                .zip(queries)
                .map_or(0, |((_, before), now)| now - before);
            check(withdrawal, silence, since, out);
        }
    }
}

fn check(withdrawal: Withdrawal, silence: Silence, queries: u64, out: &mut Reporter<'_>) {
    let tracker = out.tracker;
    let period = tracker.period_of(out.stream, silence.last.frame);
    let seen = period.map_or(Span::ZERO, |period| {
        period.after(silence.last).min(silence.length)
    });
    let interval = tracker.stream(out.stream).usual_interval();
    // Updates are jittered by a sixth (RFC 2453 section 3.8).
    let has_missed_update = interval
        .map_or(seen >= tracker.timers().between_updates(), |interval| {
            seen * 4 >= interval * 5
        });
    let goes_on = tracker.stream(out.stream).latest().frame > silence.last.frame;
    if !has_missed_update && (queries == 0 || goes_on || seen == Span::ZERO) {
        return;
    }
    let sender = out.sender();
    let routes = counted(withdrawal.routes, out.noun());
    let mut text = Text::new(format!(
        "{sender} withdrew all that it had, and fell silent"
    ))
    .detail(format!("{routes} withdrawn, and then nothing for {seen}"))
    .related([silence.last.frame]);
    if queries > 0 {
        let noun = if queries == 1 { "query" } else { "queries" };
        text = text.detail(format!("{queries} SAP {noun} followed on the link"));
    }
    out.report(withdrawal.first, text);
}
