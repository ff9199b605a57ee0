use crate::audit::diagnosis::{Awaiting, Wait};
use crate::audit::wording::history;
use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Event, Fact, FactKind, Request};

pub(super) static RULE: Rule = Rule {
    name: "missing-flush",
    severity: Severity::Error,
    summary: "A request got responses, but no flush",
    meaning: "Only a response with the flush flag answers a request. Without one the requester asks for ever, \
        and keeps the routes that its peer has lost.",
    causes: &[
        "The peer answers with its table and leaves the flag clear.",
        "The peer never hears the request.",
    ],
    advice: "Capture at the peer. If the request arrives there, report it to the peer's maker.",
    references: &["RFC 2091 section 4.2"],
    applies: Applies::BetweenPeers,
    check: Check::Event(&[FactKind::Answered, FactKind::Open], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    let Some(Request {
        sendings,
        response_without_flush: Some(response),
        ..
    }) = event.overdue_request()
    else {
        return;
    };
    let late_answer = matches!(event.fact, Fact::Answered(_)).then_some(event.at.frame);
    let (sender, peer) = (out.sender(), out.peer());
    let message = format!("{peer} sent responses after the request from {sender}, but no flush");
    let history = history(sendings);
    let detail = format!("the request was {history}; the first response is frame {response}");
    let text = Text::new(message)
        .fault_of(out.receiver())
        .detail(detail)
        .related(sendings.later.clone())
        .related([*response])
        .related(late_answer)
        .after(Wait::new(Awaiting::Answer, sendings));
    out.report(sendings.first, text);
}
