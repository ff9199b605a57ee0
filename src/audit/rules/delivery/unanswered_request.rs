use crate::audit::rule::{Check, Text};
use crate::audit::wording::history;
use crate::audit::{Rule, Severity};
use crate::session::Incident;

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
    check: Check::Exchange(|event, parties| {
        let Incident::Unanswered {
            sendings,
            unflushed: None,
            answered_by,
        } = &event.incident
        else {
            return None;
        };
        let (sender, peer, history) = (parties.sender, &parties.peer, history(sendings));
        let text = match answered_by {
            None => Text::new(format!("{peer} never answered the request from {sender}"))
                .detail(history),
            Some(frame) => Text::new(format!(
                "{peer} did not answer the request from {sender} in time"
            ))
            .detail(format!(
                "{history}; answered only in frame {frame}, after the time to give up"
            )),
        };
        Some(text.related(sendings.later.clone()).related(*answered_by))
    }),
};
