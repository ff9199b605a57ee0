use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::session::{Analysis, Discard};
use crate::wire::{Dialect, Header, Message, Protocol, Role};

pub(super) static RULE: Rule = Rule {
    name: "nonzero-reserved",
    severity: Severity::Warning,
    summary: "A field that must be zero is not",
    meaning: "A must-be-zero field is not zero. A RIPv1 receiver must ignore the whole packet if the field is one of \
        RFC 1058's, so it changes no route. Other receivers may ignore just the field.",
    causes: &[
        "The sender does not clear its buffer.",
        "It sends RIPv2 entries under version 1.",
    ],
    advice: "Check that the peer accepts the packet, and report it to the sender's maker.",
    references: &[
        "RFC 2091 section 5",
        "RFC 1582 section 3",
        "RFC 2453 section 3.6",
        "RFC 2080 section 2.1",
    ],
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::APacket,
        fault: Fault::ByItself(|packet, analysis| {
            nonzero_field(&packet.message, analysis).is_some()
        }),
        describe: |packet, analysis| {
            let field = nonzero_field(&packet.message, analysis).unwrap_or_default();
            Text::new(format!("{} did not zero {field}", packet.stamp.src))
                .fault_of(packet.stamp.src)
        },
    },
};

fn nonzero_field(message: &Message<'_>, analysis: &Analysis) -> Option<&'static str> {
    let inspection = &analysis.inspection;
    let (dialect, role) = message.meaning?;
    let is_v1 = (message.protocol, message.version) == (Protocol::Rip, Some(1));
    // Plain RIPv2 once had a routing domain here, and RFC 2453 only calls it unused.
    let may_have_domain = message.protocol == Protocol::Rip && !is_v1 && dialect == Dialect::Plain;
    let auth = message.auth.as_ref().and_then(|auth| auth.cryptographic());
    let auth_reserved = auth.map_or(&[][..], |auth| auth.reserved);
    match (role, message.header) {
        _ if !matches!(inspection.discard, None | Some(Discard::Version1NotZero)) => None,
        _ if message.reserved.is_some_and(|reserved| reserved != 0) && !may_have_domain => {
            Some("the two octets after the version")
        }
        _ if inspection.discard == Some(Discard::Version1NotZero) => {
            Some("the unused fields of a RIPv1 entry")
        }
        _ if auth_reserved.iter().any(|&octet| octet != 0) => {
            Some("the end of the authentication entry")
        }
        (Role::Request, Some(Header::Update(header)))
            if (header.flush, header.sequence.0) != (0, 0) =>
        {
            Some("the end of a request's update header")
        }
        (Role::Request, Some(Header::Fragment(header)))
            if (header.sequence.0, header.fragment, header.fragments) != (0, 0, 0) =>
        {
            Some("the sequence and fragment numbers of a request")
        }
        (Role::Acknowledge, Some(Header::Fragment(header))) if header.fragments != 0 => {
            Some("the number of fragments in an ack")
        }
        _ => None,
    }
}
