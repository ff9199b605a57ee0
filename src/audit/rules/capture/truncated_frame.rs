use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "truncated-frame",
    severity: Severity::Warning,
    summary: "The snap length cut a message",
    meaning: "The capture kept only the start of a message. Its header is still tracked. The routes that were \
        cut off are unknown, not absent, so the route table is incomplete and some faults cannot be seen.",
    causes: &["The capture was made with a short snap length."],
    advice: "Capture again with `tcpdump -s 0`.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::AFile,
        fault: Fault::ByItself(|packet, _| packet.message.is_truncated()),
        describe: |packet, _| {
            let lost = counted(packet.message.missing, "octet");
            let sender = packet.stamp.src;
            Text::new(format!(
                "the capture cut {lost} off a message from {sender}"
            ))
        },
    },
};
