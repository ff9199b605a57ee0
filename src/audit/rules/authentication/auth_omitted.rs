use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "auth-omitted",
    severity: Severity::Warning,
    summary: "A request or ack lacks its sender's authentication",
    meaning: "A router that authenticates its responses sent a request or an ack without authentication. Its \
        peer must discard it.",
    causes: &["The sender adds authentication only to packets that carry routes."],
    advice: "Look for resends from the peer, and report it to the sender's maker.",
    references: &["RFC 2453 section 5.2", "RFC 1582 section 4"],
    check: Check::Event(|event, parties| {
        let Incident::AuthLeftOut { authenticated } = event.incident else {
            return None;
        };
        let text = Text::new(format!(
            "{} left authentication out of a request or ack",
            parties.sender
        ));
        Some(
            text.detail(format!("it authenticates again in frame {authenticated}"))
                .related([authenticated]),
        )
    }),
};
