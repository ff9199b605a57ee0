use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "early-update",
    severity: Severity::Warning,
    summary: "Routes followed a flush before its ack",
    meaning: "A sender should wait for a flush's ack before it sends its table. If the flush is lost and resent, \
        it arrives after the routes and starts them aging.",
    causes: &[
        "The sender treats the flush like any other packet in flight.",
        "The capture missed the ack.",
    ],
    advice: "Look for `route-expired` on the same link, and report it to the sender's maker.",
    references: &["RFC 2091 section 4.2"],
    check: Check::Exchange(|event, parties| {
        let Incident::EarlyUpdate { sequence, flush } = event.incident else {
            return None;
        };
        let text = Text::new(format!(
            "{} sent update {sequence} before {} had acknowledged its flush",
            parties.sender, parties.peer
        ));
        Some(
            text.detail(format!("the flush is frame {flush}"))
                .related([flush]),
        )
    }),
};
