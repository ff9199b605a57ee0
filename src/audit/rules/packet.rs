//! Faults that one packet shows by itself.

use crate::audit::rule::{Check, Once, Text};
use crate::audit::{Rule, Severity};
use crate::link::Checksum;
use crate::session::{Analysis, Discard, Packet};
use crate::wire::{Dialect, Entry, Header, Message, Protocol, Role};
use crate::words::counted;

pub(crate) static RULES: &[Rule] = &[
    Rule {
        name: "malformed-packet",
        severity: Severity::Error,
        summary: "A packet cannot be read to its end",
        meaning: "As its sender sent it, the packet ends inside a header or an entry, has version 0, or has \
            authentication out of place. It changes nothing and is owed no ack. A packet that the capture cut \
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
        check: Check::Packet {
            once: Once::APacket,
            is_guilty: |_, analysis| analysis.inspection.discard == Some(Discard::Malformed),
            describe: |packet, _| {
                let text = Text::new(format!(
                    "{} sent a malformed {} packet",
                    packet.stamp.src,
                    title(packet)
                ));
                packet
                    .message
                    .malformed
                    .iter()
                    .fold(text, |text, malformed| text.detail(malformed.to_string()))
            },
        },
    },
    Rule {
        name: "bad-update-header",
        severity: Severity::Error,
        summary: "The update version is not 1, or flush is above 1",
        meaning: "The receiver must discard the packet in silence, so it changes nothing and is owed no ack.",
        causes: &["The sender puts RIP's version in the update header, or leaves the header out."],
        advice: "Look at the octets with `trig-rip dump -V -x`, and report it to the sender's maker.",
        references: &["RFC 2091 section 5.1"],
        check: Check::Packet {
            once: Once::APacket,
            is_guilty: |_, analysis| analysis.inspection.discard == Some(Discard::BadUpdateHeader),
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
                    .detail("the peer must discard the packet")
            },
        },
    },
    Rule {
        name: "too-many-entries",
        severity: Severity::Error,
        summary: "A packet has more entries than its protocol allows",
        meaning: "A packet of either demand dialect has more than 25 entries (RIP), 50 (IPX RIP) or 8 (SAP). It is \
            tracked all the same, but a receiver may cut or drop it.",
        causes: &["The sender fills packets to the MTU."],
        advice: "Limit the sender's packet size; in BIRD, leave `tx length` at its default.",
        references: &["RFC 2091 section 5", "RFC 1582 section 2.8"],
        check: Check::Packet {
            once: Once::APacket,
            is_guilty: |packet, analysis| {
                let message = &packet.message;
                message
                    .protocol
                    .most_entries()
                    .is_some_and(|most| message.entry_count() > most)
                    && message.dialect() != Some(Dialect::Plain)
                    && analysis.inspection.discard.is_none()
            },
            describe: |packet, _| {
                let (count, most) = (
                    packet.message.entry_count(),
                    packet.message.protocol.most_entries().unwrap_or_default(),
                );
                Text::new(format!(
                    "{} sent {count} entries in one packet, and {} allows {most}",
                    packet.stamp.src,
                    title(packet)
                ))
            },
        },
    },
    Rule {
        name: "bad-route",
        severity: Severity::Error,
        summary: "A response has an entry that must be ignored",
        meaning: "An entry has a metric outside 1 to 16 (IPX: over 16 hops), an unknown family, an address that is \
            loopback, multicast, in network 0 or link-local IPv6, or a mask with holes. The other entries still apply.",
        causes: &[
            "The sender does not stop its metrics at 16.",
            "It redistributes routes without a filter.",
        ],
        advice: "Find the entry with `trig-rip dump -V`, and filter it on the sender.",
        references: &["RFC 2453 section 3.9.2", "RFC 2080 section 2.4.2"],
        check: Check::Packet {
            once: Once::APacket,
            is_guilty: |_, analysis| analysis.inspection.bad_routes > 0,
            describe: bad_routes,
        },
    },
    Rule {
        name: "nonzero-next-hop",
        severity: Severity::Error,
        summary: "A triggered RIPv2 route has a next hop",
        meaning: "Triggered RIP cannot advertise a route on behalf of another router, so the next hop must be zero.",
        causes: &["The sender builds entries as it would for a LAN."],
        advice: "Make the sender the next hop of the routes that it exports on this link.",
        references: &["RFC 2091 section 5.3"],
        check: Check::Packet {
            once: Once::APacket,
            is_guilty: |packet, analysis| {
                analysis.inspection.has_next_hop
                    && packet.message.meaning == Some((Dialect::Triggered, Role::Response))
                    && packet.message.version != Some(1)
            },
            describe: |packet, _| {
                let example = packet.message.entries().find_map(|entry| match entry {
                    Entry::Rip(entry) if !entry.next_hop.is_unspecified() => {
                        Some(format!("{} via {}", entry.address, entry.next_hop))
                    }
                    _ => None,
                });
                Text::new(format!(
                    "{} advertised {} in a triggered response",
                    packet.stamp.src,
                    example.unwrap_or_default()
                ))
            },
        },
    },
    Rule {
        name: "nonzero-reserved",
        severity: Severity::Warning,
        summary: "A field that must be zero is not",
        meaning: "A must-be-zero field is not zero. Some receivers ignore the field, and some the whole packet.",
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
        check: Check::Packet {
            once: Once::APacket,
            is_guilty: |packet, analysis| nonzero_field(&packet.message, analysis).is_some(),
            describe: |packet, analysis| {
                let field = nonzero_field(&packet.message, analysis).unwrap_or_default();
                Text::new(format!("{} did not zero {field}", packet.stamp.src))
            },
        },
    },
    Rule {
        name: "unknown-command",
        severity: Severity::Warning,
        summary: "A packet has a command that no dialect defines",
        meaning: "The command or operation belongs to neither the plain protocol nor a demand dialect. Command 6 \
            with routes and no header counts too: that is the old, unrelated poll entry.",
        causes: &["A vendor's extension, or another protocol on the port."],
        advice: "Look at the octets with `trig-rip dump -x`.",
        references: &[
            "RFC 2091 section 4",
            "RFC 2453 section 3.6",
            "RFC 2080 section 2.1",
        ],
        check: Check::Packet {
            once: Once::APacket,
            is_guilty: |_, analysis| {
                matches!(
                    analysis.inspection.discard,
                    Some(Discard::UnknownCommand | Discard::PollEntry)
                )
            },
            describe: |packet, analysis| {
                let (sender, command) = (
                    packet.stamp.src,
                    packet.message.command().unwrap_or_default(),
                );
                Text::new(match analysis.inspection.discard {
                    Some(Discard::PollEntry) => {
                        format!(
                            "{sender} sent command {command} with routes, as the obsolete poll entry"
                        )
                    }
                    _ => format!(
                        "{sender} sent command {command}, which {} does not have",
                        title(packet)
                    ),
                })
            },
        },
    },
    Rule {
        name: "bad-source-port",
        severity: Severity::Warning,
        summary: "A response is not from the RIP port",
        meaning: "A receiver must ignore a response that is not from the RIP port, so it changes nothing.",
        causes: &["A NAT rewrites the port.", "The routers use another port."],
        advice: "Keep RIP out of NAT, or name the routers' port with `--port`.",
        references: &["RFC 2453 section 3.9.2", "RFC 2080 section 2.4.2"],
        check: Check::Packet {
            once: Once::APacket,
            is_guilty: |_, analysis| analysis.inspection.discard == Some(Discard::SourcePort),
            describe: |packet, _| {
                let (port, own) = (
                    packet.datagram.envelope.ports.src,
                    packet.message.protocol.port(),
                );
                Text::new(format!(
                    "{} sent a response from port {port}, not {own}",
                    packet.stamp.src
                ))
            },
        },
    },
    Rule {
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
        check: Check::Packet {
            once: Once::APacket,
            is_guilty: |packet, _| packet.datagram.envelope.wrong_checksum.is_some(),
            describe: |packet, _| {
                let is_udp = packet.datagram.envelope.wrong_checksum == Some(Checksum::Udp);
                Text::new(format!(
                    "a packet from {} has a wrong {} checksum",
                    packet.stamp.src,
                    if is_udp { "UDP" } else { "IPv4 header" }
                ))
            },
        },
    },
];

fn title(packet: &Packet<'_>) -> &'static str {
    packet.message.protocol.title(packet.message.version)
}

fn bad_routes(packet: &Packet<'_>, analysis: &Analysis) -> Text {
    const MOST_NAMED: usize = 3;
    let message = &packet.message;
    let count = counted(analysis.inspection.bad_routes, "route");
    let faults = message
        .entries()
        .zip(1..)
        .filter_map(|(entry, position): (Entry, u32)| {
            let fault = entry.advert(message.version.unwrap_or_default())?.err()?;
            let subject = match entry {
                Entry::Rip(entry) => entry.address.to_string(),
                Entry::Ripng(entry) => entry.address.to_string(),
                Entry::IpxRip(entry) => entry.network.to_string(),
                Entry::IpxSap(entry) => entry.name.to_string(),
            };
            Some(format!("entry {position}, {subject}: {fault}"))
        });
    faults.take(MOST_NAMED).fold(
        Text::new(format!(
            "{} advertised {count} that must be ignored",
            packet.stamp.src
        )),
        Text::detail,
    )
}

fn nonzero_field(message: &Message<'_>, analysis: &Analysis) -> Option<&'static str> {
    let (inspection, (dialect, role)) = (&analysis.inspection, message.meaning?);
    let is_v1 = (message.protocol, message.version) == (Protocol::Rip, Some(1));
    // Plain RIPv2 once had a routing domain here, and RFC 2453 only calls it unused.
    let may_have_domain = message.protocol == Protocol::Rip && !is_v1 && dialect == Dialect::Plain;
    let auth_reserved = message
        .auth
        .as_ref()
        .and_then(|auth| auth.cryptographic())
        .map_or(&[][..], |auth| auth.reserved);
    match (role, message.header) {
        _ if inspection.discard.is_some() => None,
        _ if message.reserved.is_some_and(|reserved| reserved != 0) && !may_have_domain => {
            Some("the two octets after the version")
        }
        _ if is_v1 && (inspection.has_tag_or_mask || inspection.has_next_hop) => {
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
