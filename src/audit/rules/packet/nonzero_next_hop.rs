use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::wire::{Dialect, Entry, Role};

pub(super) static RULE: Rule = Rule {
    name: "nonzero-next-hop",
    severity: Severity::Error,
    summary: "A triggered RIPv2 route has a next hop",
    meaning: "Triggered RIP cannot advertise a route on behalf of another router, so the next hop must be zero.",
    causes: &["The sender builds entries as it would for a LAN."],
    advice: "Make the sender the next hop of the routes that it exports on this link.",
    references: &["RFC 2091 section 5.3"],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::APacket,
        fault: Fault::ByItself(|packet, analysis| {
            analysis.inspection.has_next_hop
                && packet.message.meaning == Some((Dialect::Triggered, Role::Response))
                && packet.message.version != Some(1)
        }),
        describe: |packet, _| {
            let example = packet.message.entries().find_map(|entry| match entry {
                Entry::Rip(entry) if !entry.next_hop.is_unspecified() => {
                    Some(format!("{} via {}", entry.address, entry.next_hop))
                }
                _ => None,
            });
            let sender = packet.stamp.src;
            let example = example.unwrap_or_default();
            let message = format!("{sender} advertised {example} in a triggered response");
            Text::new(message).fault_of(packet.stamp.src)
        },
    },
};
