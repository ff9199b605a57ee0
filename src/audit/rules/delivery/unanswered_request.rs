use crate::audit::diagnosis::{Awaiting, Wait};
use crate::audit::wording::history;
use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Event, Fact, FactKind};

pub(super) static RULE: Rule = Rule {
    name: "unanswered-request",
    severity: Severity::Error,
    summary: "A request was never answered",
    meaning: "A request and its repeats had no answer when the capture ended, a retransmit timer or more after \
        the first, or none until the time to give up. The requester does not have its peer's routes.",
    causes: &[
        "The peer is down, or discards the request.",
        "The peer has nothing to advertise and stays silent, as BIRD does. It must send an empty response.",
    ],
    advice: "Check that the peer runs the same dialect on this link, and that it exports at least one route.",
    references: &["RFC 2091 section 4.1", "RFC 1582 section 2.7"],
    applies: Applies::BetweenPeers,
    check: Check::Event(&[FactKind::Answered, FactKind::Open], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    let Some(request) = event.overdue_request() else {
        return;
    };
    if request.response_without_flush.is_some() {
        return;
    }
    let wait = Wait::new(Awaiting::Answer, &request.sendings);
    let history = history(&request.sendings);
    let (sender, peer) = (out.sender(), out.peer());
    let text = if let Fact::Answered(_) = event.fact {
        let answer = event.at.frame;
        let message = format!("{peer} did not answer the request from {sender} in time");
        let detail =
            format!("{history}; answered only in frame {answer}, after the time to give up");
        let text = Text::new(message)
            .fault_of(out.receiver())
            .detail(detail)
            .related([answer]);
        text.after(wait.ended_too_late())
    } else {
        let message = format!("{peer} never answered the request from {sender}");
        Text::new(message)
            .fault_of(out.receiver())
            .detail(history)
            .after(wait)
    };
    let text = text.related(request.sendings.later.clone());
    out.report(request.sendings.first, text);
}
