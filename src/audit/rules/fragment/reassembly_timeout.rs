use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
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
};
