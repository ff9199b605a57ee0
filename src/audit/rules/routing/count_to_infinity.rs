use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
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
};
