use crate::audit::wording::about;
use crate::audit::{Applies, Check, Reporter, Rule, Severity};
use crate::session::{Event, Fact, FactKind};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "sequence-gap",
    severity: Severity::Note,
    summary: "Sequence numbers were skipped",
    meaning: "The number went forward by more than one. A later response may still fill the gap. A gap just after a \
        call is seen to connect does not count.",
    causes: &[
        "Responses were lost before the capture point, or by the capture.",
        "The sender has one counter for several peers.",
    ],
    advice: "On a hub, nothing. Otherwise capture nearer the sender, where the loss will show as resends.",
    references: &["RFC 2091 section 5.1", "RFC 1582 section 3"],
    applies: Applies::WhenSelected,
    check: Check::Event(&[FactKind::SequenceJumped], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    if let Fact::SequenceJumped(jump) = event.fact
        && jump.skipped() > 0
        && !is_by_call_setup(event, out)
    {
        out.report_common(event.at, jump.skipped().into(), |out| {
            let skipped = counted(jump.skipped(), "sequence number");
            let (from, to) = (jump.from, jump.to);
            let sender = out.sender();
            let message = format!("{sender} skipped {skipped} between {from} and {to}");
            about(jump, message)
        });
    }
}

/// The resends that a router makes while it waits for a call never reach the line, and use up their numbers.
fn is_by_call_setup(event: &Event, out: &Reporter<'_>) -> bool {
    let connected = out.tracker.call_connected(out.stream);
    connected.is_some_and(|connected| event.at.steady - connected <= out.tracker.timers().silence())
}
