use crate::audit::{Applies, Check, Reporter, Rule, Severity, Text};
use crate::session::{Event, Fact, FactKind, ResponseKind};

pub(super) static RULE: Rule = Rule {
    name: "spurious-retransmission",
    severity: Severity::Warning,
    summary: "An update was resent after its ack",
    meaning: "An update was sent again, unchanged, after the capture saw its ack. RFC 1582 fragments that a \
        request asked for again do not count.",
    causes: &[
        "The ack was lost between the capture point and the sender.",
        "The sender rejects the ack.",
    ],
    advice: "Capture on the sender. If the ack arrives there, read the sender's log.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    applies: Applies::BetweenPeers,
    check: Check::Event(&[FactKind::RenumberedAfterAck, FactKind::Response], check),
};

/// A healthy router also says the same thing again now and then, when a route changes in ways that RIP cannot show.
const RENUMBERED_TO_BE_SURE: u32 = 4;

fn check(event: &Event, out: &mut Reporter<'_>) {
    let (sequence, first, ack, at) = match event.fact {
        Fact::Response(ref response) => match response.kind {
            ResponseKind::ResendAfterAck {
                first,
                ack,
                times: 1,
            } => (response.sequence, first, ack, event.at),
            _ => return,
        },
        Fact::RenumberedAfterAck(copy) if copy.times == RENUMBERED_TO_BE_SURE => {
            (copy.sequence, copy.first, copy.ack, copy.first_resend)
        }
        _ => return,
    };
    let (sender, peer) = (out.sender(), out.peer());
    let message = format!("{sender} resent update {sequence} after {peer} had acknowledged it");
    let detail = format!("first sent in frame {first}, acknowledged in frame {ack}");
    let text = Text::new(message).detail(detail).related([first, ack]);
    out.report(at, text);
}
