use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::session::{Analysis, Packet};
use crate::wire::Entry;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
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
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::APacket,
        fault: Fault::ByItself(|_, analysis| analysis.inspection.bad_routes > 0),
        describe: bad_routes,
    },
};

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
    let sender = packet.stamp.src;
    let headline = format!("{sender} advertised {count} that must be ignored");
    faults
        .take(MOST_NAMED)
        .fold(Text::new(headline).fault_of(packet.stamp.src), Text::detail)
}
