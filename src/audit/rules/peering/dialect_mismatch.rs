use super::stalled::{once_a_pair, stalled};
use crate::audit::rule::{Applies, Check, Place, Verdict};
use crate::audit::text::Text;
use crate::audit::{Rule, Severity};
use crate::session::StreamId;
use crate::wire::Dialect;

pub(super) static RULE: Rule = Rule {
    name: "dialect-mismatch",
    severity: Severity::Error,
    summary: "The two routers speak different dialects",
    meaning: "A router gets no answer, while its likely peer speaks only plain RIP or the other demand dialect.",
    causes: &[
        "Only one end is configured as a demand circuit.",
        "One end implements RFC 1582 and the other RFC 2091.",
    ],
    advice: "Configure both ends alike: `demand circuit yes` in BIRD, `ip rip triggered` in IOS, \
        `demand-circuit` in Junos.",
    references: &["RFC 2091 section 4", "RFC 1582 section 2.3"],
    applies: Applies::WhenSelected,
    check: Check::Capture(|outcome, _| {
        let tracker = &outcome.tracker;
        // A host that only queries, from another subnet, is a monitoring tool.
        let is_bystander = |id, other| {
            let stream = tracker.stream(other);
            (stream.dialect(), stream.stats.responses) == (Dialect::Plain, 0)
                && tracker.receiver(id).is_none()
                && tracker.sender(id).common_prefix(tracker.sender(other)) < 24
        };
        let is_rival = |id, other| {
            tracker.stream(id).dialect() != tracker.stream(other).dialect()
                && !is_bystander(id, other)
        };
        let verdict = |(id, other): (StreamId, StreamId)| {
            let speaks = |id| {
                format!(
                    "{} speaks {}",
                    tracker.sender(id),
                    dialect_title(tracker.stream(id).dialect())
                )
            };
            let text = Text::new(format!("{}, but {}", speaks(id), speaks(other)));
            let first = tracker.stream(other).first.frame;
            let text = text
                .detail(format!(
                    "neither answers the other; the peer first speaks in frame {first}"
                ))
                .related([first]);
            Verdict {
                place: Place::Message(tracker.stream(id).first, Some(id)),
                text,
                count: None,
                explains: vec![id, other],
            }
        };

        let pairs =
            stalled(tracker).filter(|&id| tracker.partner(id).is_none() && !tracker.is_one_way(id));
        let pairs = pairs.filter_map(|id| {
            Some((
                id,
                tracker
                    .likely_peer(id)
                    .filter(|&other| is_rival(id, other))?,
            ))
        });
        once_a_pair(pairs).map(verdict).collect()
    }),
};

fn dialect_title(dialect: Dialect) -> &'static str {
    match dialect {
        Dialect::Plain => "only the plain protocol",
        Dialect::Demand => "Demand RIP (RFC 1582)",
        Dialect::Triggered => "Triggered RIP (RFC 2091)",
    }
}
