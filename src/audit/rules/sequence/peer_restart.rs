use crate::audit::wording::about;
use crate::audit::{Applies, Check, Reporter, Rule, Severity};
use crate::session::{Event, Fact, FactKind};

pub(super) static RULE: Rule = Rule {
    name: "peer-restart",
    severity: Severity::Note,
    summary: "A router restarted",
    meaning: "An RFC 2091 flush has a number that went back, other than by a wrap of at most 256 steps, \
        and the sender counts on from there. The router has lost its peer's routes, and must be sent them again.",
    causes: &["The router or its RIP process restarted, or the interface was reconfigured."],
    advice: "If nobody restarted it, read its log.",
    references: &["RFC 2091 section 4.2"],
    applies: Applies::WhenSelected,
    check: Check::Event(&[FactKind::Restarted], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    if let Fact::Restarted { flush, jump, .. } = event.fact {
        let (from, to) = (jump.from, jump.to);
        let sender = out.sender();
        let message = format!("{sender} restarted: flush {to} follows update {from}");
        out.report(flush, about(jump, message));
    }
}
