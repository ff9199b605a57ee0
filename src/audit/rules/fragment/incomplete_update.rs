use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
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
                "it had to drop some fragments before the rest came, so the old table stays".into()
            }),
        )
    }),
};
