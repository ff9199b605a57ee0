//! How a sender numbers its updates.

use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::{Incident, Jump};
use crate::words::counted;

fn about(jump: Jump, message: String) -> Option<Text> {
    Some(
        Text::new(message)
            .detail(format!("update {} is frame {}", jump.from, jump.previous))
            .related([jump.previous]),
    )
}

pub(crate) static RULES: &[Rule] = &[
    Rule {
        name: "sequence-wrap",
        severity: Severity::Note,
        summary: "The sequence number passed 65535",
        meaning: "The number went forward past 65535: to 0, to 1, or over a gap of at most 256. That is legal, and \
            it is where code that compares numbers goes wrong.",
        causes: &["The sender has sent 65536 updates, or started counting high."],
        advice: "Check that the updates after it are acknowledged and applied.",
        references: &["RFC 2091 section 5.1", "RFC 1582 section 3"],
        check: Check::Event(|event, parties| {
            let Incident::Wrapped(jump) = event.incident else {
                return None;
            };
            about(
                jump,
                format!(
                    "{} wrapped its sequence number from {} to {}",
                    parties.sender, jump.from, jump.to
                ),
            )
        }),
    },
    Rule {
        name: "sequence-reuse",
        severity: Severity::Error,
        summary: "A recent number came again with other routes",
        meaning: "A recent number came again with routes that it did not have. An ack for the first response now \
            passes for the second, and an RFC 1582 receiver may take the second for a copy.",
        causes: &[
            "The sender rebuilds a resend with new routes and keeps the number.",
            "It does not increment the number.",
        ],
        advice: "Compare the two frames with `trig-rip dump -V`, and report it to the sender's maker.",
        references: &["RFC 2091 section 5.1", "RFC 1582 section 3"],
        check: Check::Event(|event, parties| {
            let Incident::NumberReused { sequence, first } = event.incident else {
                return None;
            };
            let text = Text::new(format!(
                "{} used sequence number {sequence} again for other content",
                parties.sender
            ));
            Some(
                text.detail(format!("first used in frame {first}"))
                    .related([first]),
            )
        }),
    },
    Rule {
        name: "sequence-gap",
        severity: Severity::Note,
        summary: "Sequence numbers were skipped",
        meaning: "The number went forward by more than one. A later response may still fill the gap.",
        causes: &[
            "Responses were lost before the capture point, or by the capture.",
            "The sender has one counter for several peers.",
        ],
        advice: "On a hub, nothing. Otherwise capture nearer the sender, where the loss will show as resends.",
        references: &["RFC 2091 section 5.1", "RFC 1582 section 3"],
        check: Check::Event(|event, parties| {
            let Incident::Skipped(jump) = event.incident else {
                return None;
            };
            let skipped = counted(jump.to.since(jump.from) - 1, "sequence number");
            about(
                jump,
                format!(
                    "{} skipped {skipped} between {} and {}",
                    parties.sender, jump.from, jump.to
                ),
            )
        }),
    },
    Rule {
        name: "sequence-regression",
        severity: Severity::Warning,
        summary: "The sequence number went back without a flush",
        meaning: "An RFC 2091 number went back in a response that is no flush, is no resend and fills no gap. If the \
            sender restarted, its peer keeps the routes from before.",
        causes: &[
            "The sender restarted and sent no flush.",
            "The capture missed the flush.",
            "Two routers share an address.",
        ],
        advice: "Look in the sender's log for a restart, and compare the peer's routes with the sender's.",
        references: &["RFC 2091 section 4.2"],
        check: Check::Event(|event, parties| {
            let Incident::WentBack(jump) = event.incident else {
                return None;
            };
            about(
                jump,
                format!(
                    "{} went back from sequence number {} to {} with no flush",
                    parties.sender, jump.from, jump.to
                ),
            )
        }),
    },
    Rule {
        name: "peer-restart",
        severity: Severity::Note,
        summary: "A router restarted",
        meaning: "An RFC 2091 flush has a number that went back, other than by a wrap of at most 256 steps.",
        causes: &["The router or its RIP process restarted, or the interface was reconfigured."],
        advice: "If nobody restarted it, read its log.",
        references: &["RFC 2091 section 4.2"],
        check: Check::Event(|event, parties| {
            let Incident::Restarted { jump, .. } = event.incident else {
                return None;
            };
            about(
                jump,
                format!(
                    "{} restarted: flush {} follows update {}",
                    parties.sender, jump.to, jump.from
                ),
            )
        }),
    },
];
