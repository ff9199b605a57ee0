use crate::audit::{Applies, Check, Detector, PerStream, Reporter, Rule, Severity, Text, detector};
use crate::capture::FrameId;
use crate::session::{Event, Fact, FactKind};

pub(super) static RULE: Rule = Rule {
    name: "early-update",
    severity: Severity::Warning,
    summary: "Routes followed a flush before its ack",
    meaning: "A sender should wait for a flush's ack before it sends its table. If the flush is lost and resent, \
        it arrives after the routes and starts them aging.",
    causes: &[
        "The sender treats the flush like any other packet in flight.",
        "The capture missed the ack.",
    ],
    advice: "Look for `route-expired` on the same link, and report it to the sender's maker.",
    references: &["RFC 2091 section 4.2"],
    applies: Applies::ToAcks,
    check: Check::Detector(&[FactKind::Response], detector::<EarlyUpdate>),
};

/// Remembers the flush that was last reported, since a whole table may follow it.
#[derive(Clone, Default)]
struct EarlyUpdate(PerStream<Option<FrameId>>);

impl Detector for EarlyUpdate {
    fn on_event(&mut self, event: &Event, out: &mut Reporter<'_>) {
        let reported = self.0.of_event(event);
        let Fact::Response(response) = &event.fact else {
            return;
        };
        let Some(flush) = response.unacknowledged_flush else {
            return;
        };
        let has_new_routes = !response.flush && !response.kind.is_resend() && response.routes > 0;
        // At power-on there may be no peer to wait for.
        let is_peer_up = out
            .tracker
            .reverse(event.stream)
            .is_some_and(|reverse| reverse.first_heard.is_some());
        if has_new_routes && is_peer_up && *reported != Some(flush) {
            *reported = Some(flush);
            let (sender, peer) = (out.sender(), out.peer());
            let sequence = response.sequence;
            let message =
                format!("{sender} sent update {sequence} before {peer} had acknowledged its flush");
            let text = Text::new(message)
                .fault_of(out.sender())
                .detail(format!("the flush is frame {flush}"))
                .related([flush]);
            out.report(event.at, text);
        }
    }
}
