use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Event, Fact, FactKind};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "flush-with-routes",
    severity: Severity::Note,
    summary: "The flush after a restart had routes in it",
    meaning: "The flush at power-on should be empty. A late ack from before the restart could have the same \
        number, and be taken to acknowledge routes that never arrived.",
    causes: &["The sender starts its table in the flush, as BIRD does."],
    advice: "It is harmless unless a router can restart within the link's round trip.",
    references: &["RFC 2091 section 4.2"],
    applies: Applies::WhenSelected,
    check: Check::Event(&[FactKind::Restarted], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    if let Fact::Restarted { flush, routes, .. } = event.fact
        && routes > 0
    {
        let routes = counted(routes, "route");
        let sender = out.sender();
        let message = format!("{sender} put {routes} in the flush after its restart");
        out.report(flush, Text::new(message).fault_of(out.sender()));
    }
}
