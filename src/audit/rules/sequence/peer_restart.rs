use crate::audit::rule::Check;
use crate::audit::wording::about;
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "peer-restart",
    severity: Severity::Note,
    summary: "A router restarted",
    meaning: "An RFC 2091 flush has a number that went back, other than by a wrap of at most 256 steps.",
    causes: &["The router or its RIP process restarted, or the interface was reconfigured."],
    advice: "If nobody restarted it, read its log.",
    references: &["RFC 2091 section 4.2"],
    check: Check::Event(|event, parties| {
        let Incident::Restarted { jump, .. } = event.incident else {
            return None;
        };
        about(
            jump,
            format!(
                "{} restarted: flush {} follows update {}",
                parties.sender, jump.to, jump.from
            ),
        )
    }),
};
