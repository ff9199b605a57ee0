use crate::audit::rule::Check;
use crate::audit::wording::about;
use crate::audit::{Rule, Severity};
use crate::session::Incident;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "sequence-gap",
    severity: Severity::Note,
    summary: "Sequence numbers were skipped",
    meaning: "The number went forward by more than one. A later response may still fill the gap.",
    causes: &[
        "Responses were lost before the capture point, or by the capture.",
        "The sender has one counter for several peers.",
    ],
    advice: "On a hub, nothing. Otherwise capture nearer the sender, where the loss will show as resends.",
    references: &["RFC 2091 section 5.1", "RFC 1582 section 3"],
    check: Check::Event(|event, parties| {
        let Incident::Skipped(jump) = event.incident else {
            return None;
        };
        let skipped = counted(jump.to.since(jump.from) - 1, "sequence number");
        about(
            jump,
            format!(
                "{} skipped {skipped} between {} and {}",
                parties.sender, jump.from, jump.to
            ),
        )
    }),
};
