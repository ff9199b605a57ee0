use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Ack, AckMatch, Event, Fact, FactKind, ResponseNumber};

pub(super) static RULE: Rule = Rule {
    name: "unexpected-ack",
    severity: Severity::Warning,
    summary: "An ack matches no response",
    meaning: "An ack has a number that its peer has not sent lately. Acks are not judged until a response from \
        that peer has been seen, since the capture may have started late.",
    causes: &[
        "The capture missed the response. Where that is certain, it is a `capture-loss`.",
        "The acknowledger echoes the number wrongly, perhaps byte-swapped.",
    ],
    advice: "Compare the numbers in `trig-rip dump`, and check tcpdump's count of dropped packets.",
    references: &["RFC 2091 section 5.1", "RFC 1582 section 3"],
    applies: Applies::ToAcks,
    check: Check::Event(&[FactKind::Ack], check),
};

fn check(event: &Event, out: &mut Reporter<'_>) {
    let Fact::Ack(Ack {
        sequence,
        fragment,
        matched: AckMatch::Nothing,
        ..
    }) = event.fact
    else {
        return;
    };
    let part = fragment.map_or(String::new(), |number| format!("fragment {number} of "));
    let (sender, peer) = (out.sender(), out.peer());
    let message =
        format!("{peer} acknowledged {part}update {sequence}, which {sender} was not seen to send");
    let number = ResponseNumber { sequence, fragment };
    out.report_packet(event.at, number, Text::new(message));
}
