use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "spurious-retransmission",
    severity: Severity::Warning,
    summary: "An update was resent after its ack",
    meaning: "An update was sent again, unchanged, after the capture saw its ack. RFC 1582 fragments that a \
        request asked for again do not count.",
    causes: &[
        "The ack was lost between the capture point and the sender.",
        "The sender rejects the ack.",
    ],
    advice: "Capture on the sender. If the ack arrives there, read the sender's log.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    check: Check::Exchange(|event, parties| {
        let Incident::ResentAfterAck {
            sequence,
            first,
            ack,
        } = event.incident
        else {
            return None;
        };
        let text = Text::new(format!(
            "{} resent update {sequence} after {} had acknowledged it",
            parties.sender, parties.peer
        ));
        Some(
            text.detail(format!(
                "first sent in frame {first}, acknowledged in frame {ack}"
            ))
            .related([first, ack]),
        )
    }),
};
