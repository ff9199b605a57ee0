use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "one-way-capture",
    severity: Severity::Warning,
    summary: "Only one direction was captured",
    meaning: "A router sends acks, so its peer lives, but that peer is never seen. Whether the router's own \
        updates were acknowledged cannot be told, so they are not reported.",
    causes: &[
        "The capture has a direction or source filter.",
        "It is one side of a tap.",
    ],
    advice: "Capture both directions, or read both sides of the tap with `--merge`.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Capture(|outcome, peers| {
        let tracker = &outcome.tracker;
        let explains: Vec<_> = tracker
            .ids()
            .filter(|&id| tracker.is_one_way(id) && tracker.involves(id, peers))
            .collect();
        let Some(&id) = explains.first() else {
            return Vec::new();
        };
        let sender = tracker.sender(id);
        let message = format!("{sender} acknowledges a peer that the capture never shows");
        let sessions = counted(explains.len(), "session");
        let text = Text::new(message).detail(format!("delivery cannot be judged in {sessions}"));
        let location = Location::Message(tracker.stream(id).first, Some(id));
        let verdict = Verdict::new(location, text).counting(explains.len() as u64);
        vec![Verdict {
            explains,
            ..verdict
        }]
    }),
};
