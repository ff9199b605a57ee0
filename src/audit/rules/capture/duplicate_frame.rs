use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};

pub(super) static RULE: Rule = Rule {
    name: "duplicate-frame",
    severity: Severity::Note,
    summary: "The capture saw a packet more than once",
    meaning: "The same datagram, IP header included, came again within 5 ms. `dump` lists the copies and the \
        tracker ignores them. The links that they were seen on are taken to be one.",
    causes: &["A mirror port, or `tcpdump -i any` on a bridge, a VLAN or bonded interfaces."],
    advice: "Nothing is needed. To be rid of the copies, capture on one interface.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::ForAllCopies,
        fault: Fault::AfterOthers(|_, analysis| analysis.duplicate_of.is_some()),
        describe: |packet, analysis| {
            let sender = packet.stamp.src;
            let message = format!("the capture saw a packet from {sender} more than once");
            Text::new(message).related(analysis.duplicate_of)
        },
    },
};
