use crate::audit::rule::{Check, Text};
use crate::audit::wording::{history, update};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "retransmission",
    severity: Severity::Warning,
    summary: "An update got through only when it was resent",
    meaning: "No ack came, the update was resent, and that got through. What a router sends at power-on, \
        before its peer has been heard, does not count.",
    causes: &[
        "The link lost the update or its ack.",
        "The call took longer to set up than the retransmit timer.",
    ],
    advice: "A few are normal. If there are many, look at the link's error counters and queues.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    check: Check::Exchange(|event, parties| {
        let Incident::Recovered { owed, ack } = &event.incident else {
            return None;
        };
        let text = Text::new(format!(
            "{} had to resend {} to {}",
            parties.sender,
            update(owed),
            parties.peer
        ))
        .detail(format!(
            "{}; acknowledged in frame {ack}",
            history(&owed.sendings)
        ));
        Some(
            text.related(owed.sendings.later.clone())
                .related([owed.sendings.first.frame, *ack]),
        )
    }),
};
