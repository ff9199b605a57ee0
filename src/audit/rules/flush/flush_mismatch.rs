use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "flush-mismatch",
    severity: Severity::Error,
    summary: "An ack's flush flag differs from its response's",
    meaning: "An ack must echo both the number and the flush flag. It still counts as the ack here, but a \
        strict sender ignores it and resends until it gives up.",
    causes: &[
        "The acknowledger does not copy the flag.",
        "The ack is for a response from before a restart.",
    ],
    advice: "Report it to the acknowledger's maker, with the two frames.",
    references: &["RFC 2091 section 5.1"],
    check: Check::Exchange(|event, parties| {
        let Incident::FlushMismatch {
            sequence,
            response,
            flush,
        } = event.incident
        else {
            return None;
        };
        let (sender, peer) = (parties.sender, &parties.peer);
        let (update, in_ack, in_response) = if flush {
            ("flush", "clear", "set")
        } else {
            ("update", "set", "clear")
        };
        let text = Text::new(format!(
            "{peer} acknowledged {update} {sequence} from {sender} with the flush flag {in_ack}"
        ));
        Some(
            text.detail(format!(
                "the response, frame {response}, has it {in_response}"
            ))
            .related([response]),
        )
    }),
};
