use crate::audit::wording::title;
use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::wire::Dialect;

pub(super) static RULE: Rule = Rule {
    name: "too-many-entries",
    severity: Severity::Error,
    summary: "A packet has more entries than its protocol allows",
    meaning: "A packet has more than 25 entries (RIP), or in either demand dialect 50 (IPX RIP) or 8 (SAP). Plain \
        IPX sizes are configurable. It is tracked all the same, but a receiver may cut or drop it.",
    causes: &["The sender fills packets to the MTU."],
    advice: "Limit the sender's packet size; in BIRD, leave `tx length` at its default.",
    references: &[
        "RFC 2091 section 5",
        "RFC 1582 section 2.8",
        "RFC 2453 section 3.6",
    ],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::APacket,
        fault: Fault::ByItself(|packet, analysis| {
            let message = &packet.message;
            let most = message.protocol.most_entries();
            most.is_some_and(|most| message.entry_count() > most)
                && (message.dialect() != Some(Dialect::Plain) || !message.protocol.is_ipx())
                && analysis.inspection.discard.is_none()
        }),
        describe: |packet, _| {
            let count = packet.message.entry_count();
            let most = packet.message.protocol.most_entries().unwrap_or_default();
            let sender = packet.stamp.src;
            let title = title(packet);
            let message =
                format!("{sender} sent {count} entries in one packet, and {title} allows {most}");
            Text::new(message).fault_of(packet.stamp.src)
        },
    },
};
