use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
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
};
