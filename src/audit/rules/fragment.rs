//! RFC 1582's fragments.

use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(crate) static RULES: &[Rule] = &[
    Rule {
        name: "bad-fragment",
        severity: Severity::Error,
        summary: "A fragment's number or count is impossible",
        meaning: "A fragment is numbered 0 or beyond its count, or the count changes within an update. The receiver \
            cannot place it, so it changes nothing and is owed no ack.",
        causes: &[
            "The sender counts from 0, or swaps the two octets.",
            "Its table needs more than 255 fragments.",
        ],
        advice: "Report it to the sender's maker. Triggered RIP has no limit on a table's size.",
        references: &["RFC 1582 section 3"],
        check: Check::Event(|event, parties| {
            let Incident::BadFragment {
                sequence,
                fragment,
                fragments,
                earlier,
            } = event.incident
            else {
                return None;
            };
            let text = Text::new(format!(
                "{} numbered a fragment {fragment} of {fragments} in update {sequence}",
                parties.sender
            ));
            Some(match earlier {
                Some((frame, count)) => text
                    .detail(format!(
                        "frame {frame} gave that update {count} as its count"
                    ))
                    .related([frame]),
                None => text.detail("fragments are numbered from 1 to their count"),
            })
        }),
    },
    Rule {
        name: "reassembly-timeout",
        severity: Severity::Warning,
        summary: "An update's fragments took too long",
        meaning: "The fragments took longer than the reassembly timer, which is four retransmit timers, but the \
            update or a newer one arrived in the end.",
        causes: &[
            "One fragment was lost several times.",
            "The line is too slow for the table.",
        ],
        advice: "Look for loss on the link, and check that both routers have the same timers.",
        references: &["RFC 1582 section 7.3"],
        check: Check::Event(|event, parties| {
            let Incident::SlowReassembly {
                sequence,
                took,
                made_up_by,
            } = event.incident
            else {
                return None;
            };
            let text = Text::new(format!(
                "update {sequence} from {} was not whole within the reassembly timer",
                parties.sender
            ));
            Some(
                text.detail(format!("made up for after {took}, in frame {made_up_by}"))
                    .related([made_up_by]),
            )
        }),
    },
    Rule {
        name: "incomplete-update",
        severity: Severity::Error,
        summary: "An update was never whole",
        meaning: "The reassembly timer ran out and nothing made up for it. A receiver applies only whole updates, so \
            it still has the old table.",
        causes: &[
            "The sender left a fragment out, or the link drops packets of its size.",
            "The receiver did not ask again when its timer ran out, or the sender did not resend every fragment.",
        ],
        advice: "Check the link's MTU, and look for the receiver's request in `trig-rip flow`.",
        references: &["RFC 1582 section 2.8"],
        check: Check::Event(|event, parties| {
            let Incident::Incomplete {
                sequence,
                seen,
                fragments,
            } = event.incident
            else {
                return None;
            };
            let (sender, peer) = (parties.sender, &parties.peer);
            Some(
                Text::new(format!(
                    "{peer} never had all of update {sequence} from {sender}"
                ))
                .detail(if seen < fragments.into() {
                    format!("{seen} of its {fragments} fragments appeared, so the old table stays")
                } else {
                    "it had to drop some fragments before the rest came, so the old table stays"
                        .into()
                }),
            )
        }),
    },
];
