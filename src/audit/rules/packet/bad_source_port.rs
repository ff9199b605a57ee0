use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::session::Discard;

pub(super) static RULE: Rule = Rule {
    name: "bad-source-port",
    severity: Severity::Warning,
    summary: "A response is not from the RIP port",
    meaning: "A receiver must ignore a response that is not from the RIP port, so it changes nothing.",
    causes: &["A NAT rewrites the port.", "The routers use another port."],
    advice: "Keep RIP out of NAT, or name the routers' port with `--port`.",
    references: &["RFC 2453 section 3.9.2", "RFC 2080 section 2.4.2"],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::APacket,
        fault: Fault::Discarded(&[Discard::SourcePort]),
        describe: |packet, _| {
            let port = packet.datagram.envelope.ports.src;
            let own = packet.message.protocol.port();
            let sender = packet.stamp.src;
            Text::new(format!(
                "{sender} sent a response from port {port}, not {own}"
            ))
            .fault_of(packet.stamp.src)
        },
    },
};
