use crate::audit::rule::{Check, Text};
use crate::audit::wording::history;
use crate::audit::{Rule, Severity};
use crate::session::Incident;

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
    check: Check::Exchange(|event, parties| {
        let Incident::Unanswered {
            sendings,
            unflushed: Some(response),
            answered_by,
        } = &event.incident
        else {
            return None;
        };
        let (sender, peer) = (parties.sender, &parties.peer);
        let text = Text::new(format!(
            "{peer} sent responses after the request from {sender}, but no flush"
        ))
        .detail(format!(
            "the request was {}; the first response is frame {response}",
            history(sendings)
        ));
        Some(
            text.related(sendings.later.clone())
                .related([*response])
                .related(*answered_by),
        )
    }),
};
