use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::session::Discard;

pub(super) static RULE: Rule = Rule {
    name: "damaged-frame",
    severity: Severity::Warning,
    summary: "The capture flags a frame as damaged",
    meaning: "pcapng records a link-layer error, such as a wrong CRC, for a frame that holds a message. The router \
        never got it, so it changes nothing, and its sender is not blamed for what it seems to say.",
    causes: &["A bad cable, a duplex mismatch or a noisy line."],
    advice: "Look at the interface's error counters.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::AFile,
        fault: Fault::Discarded(&[Discard::Damaged]),
        describe: |packet, _| {
            let sender = packet.stamp.src;
            Text::new(format!("a frame from {sender} was damaged on the link"))
        },
    },
};
