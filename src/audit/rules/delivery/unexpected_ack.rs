use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "unexpected-ack",
    severity: Severity::Warning,
    summary: "An ack matches no response",
    meaning: "An ack has a number that its peer has not sent lately. Acks are not judged until a response from \
        that peer has been seen, since the capture may have started late.",
    causes: &[
        "The capture missed the response.",
        "The acknowledger echoes the number wrongly, perhaps byte-swapped.",
    ],
    advice: "Compare the numbers in `trig-rip dump`, and check tcpdump's count of dropped packets.",
    references: &["RFC 2091 section 5.1", "RFC 1582 section 3"],
    check: Check::Exchange(|event, parties| {
        let Incident::UnexpectedAck { sequence, fragment } = event.incident else {
            return None;
        };
        let fragment = fragment.map_or(String::new(), |number| format!("fragment {number} of "));
        let (sender, peer) = (parties.sender, &parties.peer);
        Some(Text::new(format!(
            "{peer} acknowledged {fragment}update {sequence}, which {sender} was not seen to send"
        )))
    }),
};
