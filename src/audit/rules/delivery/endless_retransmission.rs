use crate::audit::rule::{Check, Text};
use crate::audit::{Rule, Severity};
use crate::session::Incident;

pub(super) static RULE: Rule = Rule {
    name: "endless-retransmission",
    severity: Severity::Note,
    summary: "A sender kept resending after it should have given up",
    meaning: "An update was still being resent a retransmit timer after the time to give up. The sender should \
        by then mark its peer's routes unreachable and only poll. Each resend can cost a call.",
    causes: &[
        "The sender has no limit, as BIRD has none.",
        "Its limit is longer than `--give-up`.",
    ],
    advice: "Mend the `missing-ack` that goes with this. Set `--give-up` to the router's own limit.",
    references: &["RFC 2091 section 6.3", "RFC 1582 section 7.2"],
    check: Check::Exchange(|event, parties| {
        let Incident::ResentAfterGivingUp { sequence, latest } = event.incident else {
            return None;
        };
        let text = Text::new(format!(
            "{} kept resending update {sequence} after the time to give up",
            parties.sender
        ));
        Some(
            text.detail(format!("last resent in frame {latest}"))
                .related([latest]),
        )
    }),
};
