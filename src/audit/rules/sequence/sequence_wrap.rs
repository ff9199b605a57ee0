use crate::audit::wording::about;
use crate::audit::{Applies, Check, Reporter, Rule, Severity};
use crate::session::{Event, Fact, FactKind};

pub(super) static RULE: Rule = Rule {
    name: "sequence-wrap",
    severity: Severity::Note,
    summary: "The sequence number passed 65535",
    meaning: "The number went forward past 65535: to 0, to 1, or over a gap of at most 256. That is legal, and \
        it is where code that compares numbers goes wrong.",
    causes: &["The sender has sent 65536 updates, or started counting high."],
    advice: "Check that the updates after it are acknowledged and applied.",
    references: &["RFC 2091 section 5.1", "RFC 1582 section 3"],
    applies: Applies::WhenSelected,
    check: Check::Event(&[FactKind::SequenceJumped], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    if let Fact::SequenceJumped(jump) = event.fact
        && jump.to < jump.from
    {
        let (from, to) = (jump.from, jump.to);
        let sender = out.sender();
        let message = format!("{sender} wrapped its sequence number from {from} to {to}");
        out.report(event.at, about(jump, message));
    }
}
