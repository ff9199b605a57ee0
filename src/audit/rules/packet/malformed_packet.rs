use crate::audit::wording::title;
use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::session::Discard;

pub(super) static RULE: Rule = Rule {
    name: "malformed-packet",
    severity: Severity::Error,
    summary: "A packet cannot be read to its end",
    meaning: "As its sender sent it, the packet ends inside a header or an entry, has version 0, or has \
        authentication out of place. It changes nothing and needs no ack. A packet that the capture cut \
        short is `truncated-frame`.",
    causes: &[
        "The sender lays the packet out wrongly.",
        "Another protocol uses the port.",
    ],
    advice: "Look at the octets with `trig-rip dump -V -x`.",
    references: &[
        "RFC 2091 section 5",
        "RFC 1582 section 3",
        "RFC 2453 section 3.6",
        "RFC 2080 section 2.1",
    ],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::APacket,
        fault: Fault::Discarded(&[Discard::Malformed]),
        describe: |packet, _| {
            let sender = packet.stamp.src;
            let title = title(packet);
            let mut text = Text::new(format!("{sender} sent a malformed {title} packet"))
                .fault_of(packet.stamp.src);
            if let Some(malformed) = &packet.message.malformed {
                text = text.detail(malformed.to_string());
            }
            text
        },
    },
};
