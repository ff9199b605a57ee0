use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::link::Address;
use crate::session::{Analysis, Discard, Packet};

pub(super) static RULE: Rule = Rule {
    name: "off-link-source",
    severity: Severity::Warning,
    summary: "A RIPng response may not be from a neighbour",
    meaning: "A RIPng response must come from a link-local address, and with hop limit 255 if it is multicast. \
        Receivers ignore any other, so it changes no route. It is reported once for each sender, with a count.",
    causes: &[
        "The sender uses a global address, or its default hop limit.",
        "The packet was forwarded from another link.",
    ],
    advice: "Give the sender's interface a link-local address, and check that no router forwards ff02::9.",
    references: &["RFC 2080 section 2.4.2"],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::ASender,
        fault: Fault::Discarded(&[Discard::OffLink]),
        describe,
    },
};

fn describe(packet: &Packet<'_>, _: &Analysis) -> Text {
    let sender = packet.stamp.src;
    let message = match sender {
        Address::V6(address) if address.is_unicast_link_local() => {
            let hops = packet.datagram.envelope.hops;
            format!("{sender} multicast a response with hop limit {hops}, not 255")
        }
        _ => format!(
            "a response came from {}, which is not a link-local address",
            sender.with_number()
        ),
    };
    Text::new(message)
        .fault_of(packet.stamp.src)
        .detail("its receivers must ignore it")
}
