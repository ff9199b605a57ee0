use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "auth-replay",
    severity: Severity::Warning,
    summary: "The authentication counter went down",
    meaning: "The counter in the authentication entry went down, other than at a restart. The receiver must \
        discard such a packet. Equal values are legal.",
    causes: &[
        "The sender resends a stored packet with its old counter.",
        "The sender's clock stepped back.",
        "Someone replayed the packet.",
    ],
    advice: "Compare the frame's link-layer source with the router's, and check the router's clock.",
    references: &["RFC 4822 section 2.3.2"],
    check: Check::Event(|event, parties| {
        let Incident::AuthCounterFell { from, to, previous } = event.incident else {
            return None;
        };
        let text = Text::new(format!(
            "the authentication counter of {} fell from {from} to {to}",
            parties.sender
        ));
        Some(
            text.detail(format!("the higher value is in frame {previous}"))
                .related([previous]),
        )
    }),
};
