use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "sequence-reuse",
    severity: Severity::Error,
    summary: "A recent number came again with other routes",
    meaning: "A recent number came again with routes that it did not have. An ack for the first response now \
        passes for the second, and an RFC 1582 receiver may take the second for a copy.",
    causes: &[
        "The sender rebuilds a resend with new routes and keeps the number.",
        "It does not increment the number.",
    ],
    advice: "Compare the two frames with `trig-rip dump -V`, and report it to the sender's maker.",
    references: &["RFC 2091 section 5.1", "RFC 1582 section 3"],
    check: Check::Event(|event, parties| {
        let Incident::NumberReused { sequence, first } = event.incident else {
            return None;
        };
        let text = Text::new(format!(
            "{} used sequence number {sequence} again for other content",
            parties.sender
        ));
        Some(
            text.detail(format!("first used in frame {first}"))
                .related([first]),
        )
    }),
};
