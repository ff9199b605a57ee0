use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Event, Fact, FactKind, ResponseKind};

pub(super) static RULE: Rule = Rule {
    name: "sequence-reuse",
    severity: Severity::Error,
    summary: "A recent number came again with other routes",
    meaning: "A recent number came again with routes that it did not have. An ack for the first response now \
        passes for the second, and an RFC 1582 receiver may take the second for a copy.",
    causes: &[
        "The sender rebuilds a resend with new routes and keeps the number.",
        "It does not increment the number.",
    ],
    advice: "Compare the two frames with `trig-rip dump -V`, and report it to the sender's maker.",
    references: &["RFC 2091 section 5.1", "RFC 1582 section 3"],
    applies: Applies::WhenSelected,
    check: Check::Event(&[FactKind::Response], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    if let Fact::Response(response) = &event.fact
        && let ResponseKind::Reuse { first } = response.kind
    {
        let sender = out.sender();
        let sequence = response.sequence;
        let message = format!("{sender} used sequence number {sequence} again for other content");
        let text = Text::new(message)
            .fault_of(out.sender())
            .detail(format!("first used in frame {first}"))
            .related([first]);
        out.report(event.at, text);
    }
}
