use crate::audit::rule::Check;
use crate::audit::wording::about;
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "sequence-regression",
    severity: Severity::Warning,
    summary: "The sequence number went back without a flush",
    meaning: "An RFC 2091 number went back in a response that is no flush, is no resend and fills no gap. If the \
        sender restarted, its peer keeps the routes from before.",
    causes: &[
        "The sender restarted and sent no flush.",
        "The capture missed the flush.",
        "Two routers share an address.",
    ],
    advice: "Look in the sender's log for a restart, and compare the peer's routes with the sender's.",
    references: &["RFC 2091 section 4.2"],
    check: Check::Event(|event, parties| {
        let Incident::WentBack(jump) = event.incident else {
            return None;
        };
        about(
            jump,
            format!(
                "{} went back from sequence number {} to {} with no flush",
                parties.sender, jump.from, jump.to
            ),
        )
    }),
};
