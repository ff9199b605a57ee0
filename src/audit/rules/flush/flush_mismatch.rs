use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Ack, AckMatch, Event, Fact, FactKind};

pub(super) static RULE: Rule = Rule {
    name: "flush-mismatch",
    severity: Severity::Error,
    summary: "An ack's flush flag differs from its response's",
    meaning: "An ack must echo both the number and the flush flag. It still counts as the ack here, but a \
        strict sender ignores it and resends until it gives up.",
    causes: &["The acknowledger does not copy the flag."],
    advice: "Report it to the acknowledger's maker, with the two frames.",
    references: &["RFC 2091 section 5.1"],
    applies: Applies::ToAcks,
    check: Check::Event(&[FactKind::Ack], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    let Fact::Ack(Ack {
        sequence,
        flush,
        matched: AckMatch::Response(response),
        fits_earlier_response: false,
        ..
    }) = event.fact
    else {
        return;
    };
    if flush == response.flush {
        return;
    }
    let update = if response.flush { "flush" } else { "update" };
    let state = |flag| if flag { "set" } else { "clear" };
    let (sender, peer) = (out.sender(), out.peer());
    let flag = state(flush);
    let message =
        format!("{peer} acknowledged {update} {sequence} from {sender} with the flush flag {flag}");
    let frame = response.frame;
    let original = state(response.flush);
    let detail = format!("the response, frame {frame}, has it {original}");
    let text = Text::new(message)
        .fault_of(out.receiver())
        .detail(detail)
        .related([response.frame]);
    out.report_packet(event.at, sequence.into(), text);
}
