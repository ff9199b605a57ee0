use crate::audit::wording::title;
use crate::audit::{Applies, Check, Fault, Once, Rule, Severity, Text};
use crate::session::Discard;

pub(super) static RULE: Rule = Rule {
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
    applies: Applies::WhenSelected,
    check: Check::Packet {
        once: Once::APacket,
        fault: Fault::Discarded(&[Discard::UnknownCommand, Discard::PollEntry]),
        describe: |packet, analysis| {
            let sender = packet.stamp.src;
            let command = packet.message.command().unwrap_or_default();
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
};
