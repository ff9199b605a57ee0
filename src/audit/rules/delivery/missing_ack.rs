use crate::audit::rule::{Check, Text};
use crate::audit::wording::{history, update};
use crate::audit::{Rule, Severity};
use crate::session::Incident;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "missing-ack",
    severity: Severity::Error,
    summary: "An update was never acknowledged",
    meaning: "A route or a flush was still owed when the capture ended, a retransmit timer or more after it \
        was first sent, or it stayed owed until its sender should give up (ten resends in RFC 1582). Nothing \
        is repeated on a demand circuit, so the peer may hold a wrong route for good.",
    causes: &[
        "The peer is down, or the link fails in one direction.",
        "A firewall drops commands that it does not know.",
        "The peer discards the update: a wrong key, version or subnet.",
        "The sender moved on without resending.",
    ],
    advice: "Capture at the peer to learn whether the update or its ack is lost, and read the peer's log.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    check: Check::Exchange(|event, parties| {
        let Incident::Undelivered { owed, settled_by } = &event.incident else {
            return None;
        };
        let (sender, peer, update) = (parties.sender, &parties.peer, update(owed));
        let (history, routes) = (history(&owed.sendings), counted(owed.routes, "route"));
        let text = match settled_by {
            None if owed.routes == 0 => {
                Text::new(format!("{peer} never acknowledged {update} from {sender}"))
                    .detail(history)
            }
            None => Text::new(format!("{peer} never acknowledged {update} from {sender}"))
                .detail(format!("{history}; {routes} undelivered")),
            Some(frame) => Text::new(format!(
                "{peer} did not acknowledge {update} from {sender} in time"
            ))
            .detail(format!(
                "{history}; settled only in frame {frame}, after the time to give up"
            )),
        };
        Some(
            text.related(owed.sendings.later.clone())
                .related(*settled_by),
        )
    }),
};
