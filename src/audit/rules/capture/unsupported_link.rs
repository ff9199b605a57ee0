use crate::audit::{Applies, Check, Location, Rule, Severity, Text, Verdict};
use crate::words::counted;

pub(super) static RULE: Rule = Rule {
    name: "unsupported-link",
    severity: Severity::Warning,
    summary: "Some frames could not be looked into",
    meaning: "Some frames have a link type that trig-rip does not read, or are compressed, encrypted or FRF.12 \
        fragments. Any RIP in them was not seen.",
    causes: &[
        "The capture is of a radio, a USB bus or the like.",
        "PPP negotiated compression.",
    ],
    advice: "Capture on the routed interface itself, or with `tcpdump -i any`.",
    references: &[],
    applies: Applies::WhenSelected,
    check: Check::Capture(|outcome, _| {
        let Some(first) = outcome.unread.values().min_by_key(|unread| unread.first) else {
            return Vec::new();
        };
        let kinds: Vec<_> = outcome
            .unread
            .iter()
            .map(|(kind, unread)| format!("{} of {kind}", counted(unread.count, "frame")))
            .collect();
        let text = Text::new(format!("cannot read {}", kinds.join(", ")));
        let frames = outcome.unread.values().map(|unread| unread.count).sum();
        vec![Verdict::new(Location::Frame(first.first, first.time), text).counting(frames)]
    }),
};
