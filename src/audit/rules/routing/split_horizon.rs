use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "split-horizon",
    severity: Severity::Warning,
    summary: "A route went back to the peer that it came from",
    meaning: "A router advertised a route to the peer that it had learned it from, one hop dearer, and had \
        never offered that route before. It must advertise it as unreachable.",
    causes: &[
        "Split horizon is off, as it is by default on some Frame Relay interfaces.",
        "The router has a path of its own that costs the same.",
    ],
    advice: "Turn on split horizon with poisoned reverse, unless the router's own path explains it.",
    references: &["RFC 2091 section 3.3", "RFC 1582 section 2.7"],
    check: Check::Exchange(|event, parties| {
        let Incident::RouteReturned {
            destination,
            metric,
            learned_in,
        } = &event.incident
        else {
            return None;
        };
        let text = Text::new(format!(
            "{} advertised {destination} back to {} with metric {metric}",
            parties.sender, parties.peer
        ));
        Some(
            text.detail(format!(
                "it learned the route, one hop cheaper, in frame {learned_in}"
            ))
            .related([*learned_in]),
        )
    }),
};
