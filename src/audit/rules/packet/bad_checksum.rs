use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::link::Checksum;

pub(super) static RULE: Rule = Rule {
    name: "bad-checksum",
    severity: Severity::Warning,
    summary: "An IPv4 or UDP checksum is wrong",
    meaning: "It is looked for only with `--verify-checksums`, since offloading leaves wrong sums in the packets \
        that the capturing host sends. The packet is tracked all the same.",
    causes: &[
        "Checksum offloading on the capturing host.",
        "Corruption on the link.",
    ],
    advice: "Capture at the receiver, or turn offloading off with `ethtool -K DEVICE tx off`.",
    references: &["RFC 768"],
    applies: Applies::WithChecksums,
    check: Check::Packet {
        once: Once::APacket,
        fault: Fault::ByItself(|packet, _| packet.datagram.envelope.wrong_checksum.is_some()),
        describe: |packet, _| {
            let is_udp = packet.datagram.envelope.wrong_checksum == Some(Checksum::Udp);
            let sender = packet.stamp.src;
            let checksum = if is_udp { "UDP" } else { "IPv4 header" };
            Text::new(format!(
                "a packet from {sender} has a wrong {checksum} checksum"
            ))
        },
    },
};
