use foldhash::{HashMap, HashSet};

use crate::audit::lost_routes::offered_by_no_other;
use crate::audit::wording::{noun, only_one_ipx_protocol};
use crate::audit::{
    Applies, Check, Detector, PacketTest, PerStream, Reporter, Rule, Severity, Text, detector,
};
use crate::capture::{Span, Timestamp};
use crate::session::{
    Analysis, DestinationId, Event, Fact, FactKind, Forgotten, LinkId, Packet, Silence, StreamId,
    Tracker, Withdrawal,
};
use crate::wire::{Dialect, Protocol, Role};
use crate::words::{counted, first_few};

pub(super) static RULE: Rule = Rule {
    name: "peer-shutdown",
    severity: Severity::Note,
    summary: "A router withdrew all that it had, and fell silent",
    meaning: "A plain router or server sent every route or service as unreachable, and then missed an update or left \
        queries unanswered, and did not come back. That is how one shuts down in good order. An IPX router may do so in only one of RIP and SAP.",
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

#[derive(Clone, Default)]
struct PeerShutdown {
    /// The count of SAP queries on each link.
    queries: HashMap<LinkId, u64>,
    /// Each stream's link at its latest message, and that link's count of queries then.
    queries_so_far: PerStream<Option<(LinkId, u64)>>,
    /// An IPX router's RIP and SAP streams share one finding.
    reported: HashSet<StreamId>,
}

/// How one stream ended.
struct Shutdown {
    stream: StreamId,
    withdrawal: Withdrawal,
    silence: Silence,
    /// The SAP queries that followed on the link.
    queries: u64,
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
        self.queries_so_far.of_event(event);
        if let Fact::Ended = event.fact
            && !self.reported.contains(&out.stream)
        {
            self.judge(event.at.steady, out);
        }
    }

    fn forget(&mut self, gone: &Forgotten) {
        self.queries.retain(|&link, _| !gone.has_link(link));
        for so_far in self.queries_so_far.values_mut() {
            so_far.take_if(|(link, _)| gone.has_link(*link));
        }
    }
}

impl PeerShutdown {
    fn judge(&mut self, end: Timestamp, out: &mut Reporter<'_>) {
        let tracker = out.tracker;
        let Some(shutdown) = self.shutdown_of(out.stream, tracker) else {
            return;
        };
        let other_protocol = tracker.in_other_ipx_protocol(out.stream);
        let also = other_protocol.and_then(|other| self.shutdown_of(other, tracker));
        let goes_on = |other| {
            let sender = tracker.stream(other).plain();
            let latest = sender.and_then(|sender| sender.latest_update());
            latest.is_some_and(|latest| latest.steady - shutdown.silence.last.steady > RESTART)
        };
        let sender = out.sender();
        let message = if also.is_none() && other_protocol.is_some_and(goes_on) {
            let what = only_one_ipx_protocol(tracker.protocol(out.stream));
            format!(
                "{sender} withdrew all its {}s, and stopped {what}",
                out.noun()
            )
        } else {
            format!("{sender} withdrew all that it had, and fell silent")
        };
        let first = shutdown.withdrawal.first;
        let mut text = Text::new(message);
        let mut all_lost = Vec::new();
        for shutdown in std::iter::once(shutdown).chain(also) {
            self.reported.insert(shutdown.stream);
            let lost = shutdown.lost(end, tracker);
            text = shutdown.add_details(text, &lost, tracker);
            all_lost.extend(lost);
        }
        out.report(first, text.about(all_lost.into_iter()));
    }

    fn shutdown_of(&self, stream: StreamId, tracker: &Tracker) -> Option<Shutdown> {
        let (withdrawal, silence) = tracker.last_withdrawal(stream)?;
        // The stream's link may since have been joined to another, whose count began elsewhere.
        let so_far = self.queries_so_far.get(stream).copied().flatten();
        let queries = so_far.map_or(0, |(link, before)| self.queries[&link] - before);
        let has_left_queries = queries > 0 && silence.length >= RESTART;
        // Until a stream has ended, its last withdrawal may be of only some of its routes.
        let mut left = tracker
            .stream(stream)
            .offered_at(silence.last.steady, tracker.timers());
        let is_shutdown =
            left.next().is_none() && (has_left_queries || tracker.has_shut_down(stream));
        is_shutdown.then_some(Shutdown {
            stream,
            withdrawal,
            silence,
            queries,
        })
    }
}

impl Shutdown {
    fn lost(&self, end: Timestamp, tracker: &Tracker) -> Vec<DestinationId> {
        let sender = tracker.stream(self.stream);
        let withdrawn = sender.withdrawn_since(self.withdrawal.first.frame);
        offered_by_no_other(withdrawn, self.stream, end, tracker)
    }

    fn add_details(&self, text: Text, lost: &[DestinationId], tracker: &Tracker) -> Text {
        let routes = counted(self.withdrawal.routes, noun(tracker.protocol(self.stream)));
        let length = self.silence.length;
        let mut text = text
            .detail(format!("{routes} withdrawn, and then nothing for {length}"))
            .related([self.silence.last.frame]);
        if !lost.is_empty() {
            let names = lost
                .iter()
                .map(|&route| tracker.name_of(route, self.stream));
            let names = first_few(names, lost.len());
            text = text.detail(format!("no other router offers {names}"));
        }
        match self.queries {
            0 => text,
            1 => text.detail("1 SAP query followed on the link"),
            queries => text.detail(format!("{queries} SAP queries followed on the link")),
        }
    }
}
