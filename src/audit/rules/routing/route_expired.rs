use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "route-expired",
    severity: Severity::Note,
    summary: "Routes were not announced again after a flush",
    meaning: "A flush starts the database timer on all of its sender's routes, and some were not announced \
        again before it ran out.",
    causes: &[
        "The sender restarted with fewer routes, or shut down.",
        "It did not send its whole table after the flush.",
    ],
    advice: "If the routes should still be there, compare `trig-rip routes` with the sender's table.",
    references: &["RFC 2091 section 6.1"],
    check: Check::Event(|event, parties| {
        let Incident::RoutesExpired { count, example } = &event.incident else {
            return None;
        };
        let text = Text::new(format!(
            "{} from {} expired after its flush",
            counted(*count, "route"),
            parties.sender
        ));
        Some(text.detail(format!(
            "{example} was not announced again within the database timer"
        )))
    }),
};
