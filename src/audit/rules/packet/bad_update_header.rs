use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::session::Discard;
use crate::wire::Header;

pub(super) static RULE: Rule = Rule {
    name: "bad-update-header",
    severity: Severity::Error,
    summary: "The update version is not 1, or flush is above 1",
    meaning: "The receiver must discard the packet in silence, so it changes nothing and needs no ack.",
    causes: &["The sender puts RIP's version in the update header, or leaves the header out."],
    advice: "Look at the octets with `trig-rip dump -V -x`, and report it to the sender's maker.",
    references: &["RFC 2091 section 5.1"],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::APacket,
        fault: Fault::Discarded(&[Discard::BadUpdateHeader]),
        describe: |packet, _| {
            let fault = match packet.message.header {
                Some(Header::Update(header)) if header.version == 1 => {
                    format!("flush {}, which must be 0 or 1", header.flush)
                }
                _ => format!(
                    "update version {}, which must be 1",
                    packet.message.update_version().unwrap_or_default()
                ),
            };
            Text::new(format!("{} sent {fault}", packet.stamp.src))
                .fault_of(packet.stamp.src)
                .detail("the peer must discard the packet")
        },
    },
};
