use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Awaited, Event, Fact, FactKind, Open};

pub(super) static RULE: Rule = Rule {
    name: "incomplete-update",
    severity: Severity::Error,
    summary: "An update was never whole",
    meaning: "The reassembly timer ran out and nothing made up for it. A receiver applies only whole updates, so \
        it still has the old table.",
    causes: &[
        "The sender left a fragment out, or the link drops packets of its size.",
        "The receiver did not ask again when its timer ran out, or the sender did not resend every fragment.",
    ],
    advice: "Check the link's MTU, and look for the receiver's request in `trig-rip flow`.",
    references: &["RFC 1582 section 2.8"],
    applies: Applies::WhenSelected,
    check: Check::Event(&[FactKind::Open], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    let Fact::Open(Open {
        awaited:
            Awaited::Fragments {
                first,
                sequence,
                seen,
                count,
            },
        is_overdue: true,
    }) = event.fact
    else {
        return;
    };
    let detail = if seen < count.into() {
        format!("{seen} of its {count} fragments appeared, so the old table stays")
    } else {
        "it had to drop some fragments before the rest came, so the old table stays".into()
    };
    let (sender, peer) = (out.sender(), out.peer());
    let message = format!("{peer} never had all of update {sequence} from {sender}");
    out.report(first, Text::new(message).detail(detail));
}
