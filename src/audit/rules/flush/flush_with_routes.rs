use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "flush-with-routes",
    severity: Severity::Note,
    summary: "The flush after a restart carried routes",
    meaning: "The flush at power-on should be empty. A late ack from before the restart could have the same \
        number, and be taken to acknowledge routes that never arrived.",
    causes: &["The sender starts its table in the flush, as BIRD does."],
    advice: "It is harmless unless a router can restart within the link's round trip.",
    references: &["RFC 2091 section 4.2"],
    check: Check::Event(|event, parties| {
        let Incident::Restarted {
            routes: routes @ 1..,
            ..
        } = event.incident
        else {
            return None;
        };
        Some(Text::new(format!(
            "{} put {} in the flush after its restart",
            parties.sender,
            counted(routes, "route")
        )))
    }),
};
