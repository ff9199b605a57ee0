use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::{Incident, Unsettled};

pub(super) static RULE: Rule = Rule {
    name: "pending-at-end",
    severity: Severity::Note,
    summary: "The capture ends too soon to tell",
    meaning: "An update was still owed or incomplete, or a request unanswered, when the capture ended, and its \
        timer had not yet run out. The last of two routers to shut down also leaves its empty flush pending.",
    causes: &["The capture was stopped in the middle of an exchange."],
    advice: "Let the capture run for some seconds after the last change.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    check: Check::Exchange(|event, parties| {
        let Incident::Pending(what) = event.incident else {
            return None;
        };
        let (sender, peer) = (parties.sender, &parties.peer);
        Some(Text::new(match what {
            Unsettled::Update(sequence) => {
                format!(
                    "the capture ends before {peer} acknowledges update {sequence} from {sender}"
                )
            }
            Unsettled::Request => {
                format!("the capture ends before {peer} answers the request from {sender}")
            }
            Unsettled::Fragments(sequence) => {
                format!("the capture ends before {sender} has sent all of update {sequence}")
            }
            Unsettled::Farewell(sequence) => {
                format!("{sender} fell silent with flush {sequence}, as {peer} had before it")
            }
        }))
    }),
};
