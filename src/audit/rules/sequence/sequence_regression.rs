use crate::audit::wording::about;
use crate::audit::{Applies, Check, Reporter, Rule, Severity};
use crate::session::{Event, Fact, FactKind, ResponseKind};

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
    applies: Applies::WhenSelected,
    check: Check::Event(&[FactKind::Response], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    if let Fact::Response(response) = &event.fact
        && let ResponseKind::Regression(jump) = response.kind
    {
        let (from, to) = (jump.from, jump.to);
        let sender = out.sender();
        let message =
            format!("{sender} went back from sequence number {from} to {to} with no flush");
        out.report(event.at, about(jump, message));
    }
}
