use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::session::{Analysis, Packet};

pub(super) static RULE: Rule = Rule {
    name: "auth-replay",
    severity: Severity::Warning,
    summary: "The authentication counter went down",
    meaning: "The counter in the authentication entry went down, and not to 0. The receiver must discard such a \
        packet, so it changes no route. Equal values are legal. It is reported once for each sender, with a count.",
    causes: &[
        "The sender restarted, and did not begin its count at 0.",
        "The sender resends a stored packet with its old counter, or its clock stepped back.",
        "The link reorders packets, or someone replayed one.",
    ],
    advice: "Compare the frame's link-layer source with the router's, and check the router's clock.",
    references: &["RFC 4822 section 2.3.2"],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::ASender,
        fault: Fault::AfterOthers(|_, analysis| analysis.inspection.counter_fall.is_some()),
        describe,
    },
};

fn describe(packet: &Packet<'_>, analysis: &Analysis) -> Text {
    let Some(fall) = analysis.inspection.counter_fall else {
        return Text::default();
    };
    let (from, to) = (fall.from, fall.to);
    let sender = packet.stamp.src;
    Text::new(format!(
        "the authentication counter of {sender} fell from {from} to {to}"
    ))
    .detail(format!("the higher value is in frame {}", fall.previous))
    .related([fall.previous])
}
