//! What the routes themselves show.

use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;
use crate::words::counted;

pub(crate) static RULES: &[Rule] = &[
    Rule {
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
    },
    Rule {
        name: "count-to-infinity",
        severity: Severity::Warning,
        summary: "Two peers raised a metric in turn",
        meaning: "Two peers raised one destination's metric in turn, four times or more. Each routes through the \
            other until the metric reaches 16, and each round can cost a call.",
        causes: &[
            "Split horizon is off.",
            "There is a loop through a third router.",
        ],
        advice: "Follow the destination with `trig-rip routes --history`, and check split horizon on both.",
        references: &["RFC 2453 section 3.4.2"],
        check: Check::Exchange(|event, parties| {
            let Incident::CountingUp {
                destination,
                metric,
                rises,
            } = &event.incident
            else {
                return None;
            };
            let text = Text::new(format!(
                "{} and {} raised the metric of {destination} in turn",
                parties.sender, parties.peer
            ));
            Some(
                text.detail(format!(
                    "it stood at {metric} after {}",
                    counted(rises.len(), "rise")
                ))
                .related(rises.clone()),
            )
        }),
    },
    Rule {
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
    },
];
